package divide

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"testing"

	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/routine/workspace"
	"github.com/goflame/goflame/internal/testkit"
)

// Each spread gives the pole that lies a fraction x of the way through them.
var spreads = map[string]func(x float64) float64{
	"even":         func(x float64) float64 { return x },
	"graded":       func(x float64) float64 { return math.Pow(1e-15, 1-x) },
	"decaying":     func(x float64) float64 { return math.Pow(1000-999*x, -2) },
	"one cluster":  func(x float64) float64 { return 1 + 1e-12*x },
	"two clusters": func(x float64) float64 { return math.Floor(x+0.7) + 1e-9*x },
	"an outlier":   func(x float64) float64 { return math.Floor(x) + 1e-6*x },
}

// interlaced returns a rotation with a root at any distance from one of the poles beside it. It need not be orthogonal.
func interlaced(rnd *rand.Rand, k int, spread func(float64) float64, squares bool) *rotation {
	list := func() []float64 { return make([]float64, k) }
	r := &rotation{equation: equation{squares, list(), nil, list(), list()}, rows: make([]int, k), z: list(), plus: list(), scales: list()}
	for i := range k {
		r.poles[i], r.z[i], r.scales[i] = spread(float64(i+1)/float64(k)), rnd.NormFloat64(), rnd.ExpFloat64()
	}
	for i := range k {
		r.origins[i], r.offsets[i] = r.poles[i], 0.5
		if i < k-1 {
			if r.offsets[i] = r.gap(i) / 2 * math.Pow(1e-9, rnd.Float64()); rnd.IntN(2) == 0 {
				r.origins[i], r.offsets[i] = r.poles[i+1], -r.offsets[i]
			}
		}
	}
	return r
}

func compressed(r *rotation) multipole {
	size := multipoleSize(len(r.rows))
	room, _ := workspace.New(make([]float64, workspace.Length(size)), size)
	return compress(r, room)
}

// An element passes through two sums over the nodes on each level, and each term may add a roundoff.
func TestMultipoleKeepsEachElementsDigits(t *testing.T) {
	rnd := rand.New(rand.NewPCG(1, 2))
	for name, spread := range spreads {
		for _, k := range append([]int{1, 9}, testkit.UnlessShort([]int{threshold.MultipoleRoots + 1, 750})...) {
			for _, squares := range []bool{false, true} {
				r := interlaced(rnd, k, spread, squares)
				if squares {
					r.z[0], r.plus[0] = 0, -1 // as for left vectors
				}
				m := compressed(r)
				const every = 7
				cols := (k + every - 1) / every
				x, y := strided.Make[float64](m.height(), cols), strided.Make[float64](k, cols)
				testkit.Fill(x, func(int, int) float64 { return math.NaN() })
				testkit.Fill(x.Top(k), func(i, j int) float64 { return float64(1 - min(max(i-every*j, every*j-i), 1)) })
				m.apply(y, x)
				bound := float64(2*nodes*bits.Len(uint(m.leaves))) * roundoff
				for i := range k {
					for j := 0; j < k; j += every {
						gap := r.poles[j] - r.origins[i]
						if squares {
							gap *= r.poles[j] + r.origins[i]
						}
						if got, want := *y.Ptr(i, j/every), r.scales[i]*(r.z[j]/(gap-r.offsets[i])+r.plus[j]); !(math.Abs(got-want) <= bound*math.Abs(want)) {
							t.Fatalf("%s, %d roots, squares %t: element (%d, %d) is %g, not %g", name, k, squares, i, j, got, want)
						}
					}
				}
			}
		}
	}
}

func TestMultipoleIsSmallHoweverThePolesLie(t *testing.T) {
	testkit.SkipIfShort(t)
	const k = 3000
	for name, spread := range spreads {
		if m := compressed(interlaced(rand.New(rand.NewPCG(1, 2)), k, spread, false)); len(m.elements) > k*k/4 {
			t.Errorf("%s: %d elements for each of %d roots", name, len(m.elements)/k, k)
		}
	}
}
