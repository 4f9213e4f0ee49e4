package chase

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/goflame/goflame/internal/routine/workspace"
	"github.com/goflame/goflame/internal/testkit"
)

// The QR iteration would hide a failure of the qd algorithm, so that is called on its own here.
func TestSquaresAgreeWithRotations(t *testing.T) {
	rnd := rand.New(rand.NewPCG(1, 4))
	for name, row := range map[string]func(i, n int) (d, e float64){
		"random":   func(_, _ int) (d, e float64) { return rnd.NormFloat64(), rnd.NormFloat64() },
		"identity": func(_, _ int) (d, e float64) { return -1, 0 },
		"Toeplitz": func(_, _ int) (d, e float64) { return 1e100, 2e100 },
		"cluster":  func(_, _ int) (d, e float64) { return 1, math.Pow(1e-17, rnd.Float64()) },
		"glued":    func(i, _ int) (d, e float64) { return float64(1 + i%5), math.Pow(1e-9, float64(i%5/4)) },
		"valley": func(i, n int) (d, e float64) {
			d = math.Pow(1e40, math.Abs(float64(2*i-n))/float64(n))
			return d, d / 3
		},
		"scattered": func(_, _ int) (d, e float64) { return math.Pow(1e-3, rnd.Float64()), math.Pow(1e-6, rnd.Float64()) },
	} {
		for _, n := range append([]int{1, 2, 3, 20}, testkit.UnlessShort(slices.Repeat([]int{3, 4, 5, 9, 28, 90}, 20))...) {
			d, e := make([]float64, n), make([]float64, n)
			for i := range n {
				d[i], e[i] = row(i, n)
			}
			got := slices.Clone(d)
			room, loan := workspace.New(nil, Size(n))
			done := bySquares(got, e[:n-1], room)
			_, converged := Bidiagonal(d, e[:n-1], matrix{}, matrix{}, Strict, room)
			if loan.Release(); !done || !converged {
				t.Fatalf("%s, order %d: converged by squares %t, by rotations %t", name, n, done, converged)
			}
			slices.Sort(got)
			slices.Sort(d)
			for i, want := range d {
				// LAPACK's threshold, relative to each value.
				if !(math.Abs(got[i]-want) <= 30*float64(n)*roundoff*want) {
					t.Fatalf("%s, order %d: value %d is %g by squares and %g by rotations", name, n, i, got[i], want)
				}
			}
		}
	}
}
