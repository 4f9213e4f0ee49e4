package qr

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/testkit"
)

// Each pivot must be the largest of the columns that are left, however much has cancelled or how small they are.
func TestPivotsAreLargest(t *testing.T) {
	rnd := rand.New(rand.NewPCG(1, 4))
	for name, element := range map[string]func(i, j int) float64{
		"random":        func(_, _ int) float64 { return rnd.NormFloat64() },
		"nearly equal":  func(_, _ int) float64 { return 1 + 1e-9*rnd.NormFloat64() },
		"Hilbert":       func(i, j int) float64 { return 1 / float64(i+j+1) },
		"rows graded":   func(i, _ int) float64 { return math.Ldexp(rnd.NormFloat64(), 900-25*i) },
		"wild columns":  func(_, j int) float64 { return math.Ldexp(rnd.NormFloat64(), j*577%1800-900) },
		"mostly zeroes": func(i, j int) float64 { return float64(max(0, 3-i) * (j % 5)) },
	} {
		for _, shape := range append([][2]int{{21, 19}}, testkit.UnlessShort([][2]int{{70, 45}, {40, 90}})...) {
			m, n := shape[0], shape[1]
			a := strided.Make[float64](m, n)
			testkit.Fill(a, element)
			FactorPivoted(a, slices.Repeat([]int{-1}, n), make([]float64, n), make([]float64, 3*n))
			for j := range n {
				rest := 0.0
				for k := min(j, m-1); k >= 0; k-- {
					// A squared norm is trusted until it has lost half of its digits, at each of up to m steps.
					if rest = math.Hypot(rest, *a.Ptr(k, j)); !(rest <= math.Abs(*a.Ptr(k, k))*(1+float64(m)*cancelled)) {
						t.Fatalf("%s, %d×%d: pivot %d is %g, but column %d has %g left", name, m, n, k, *a.Ptr(k, k), j, rest)
					}
				}
			}
		}
	}
}
