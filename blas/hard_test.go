package blas

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/goflame/goflame/internal/testkit"
)

// A weight returns the factor for element (i, j) of an operand. Products of two
// numbers of size 2 to the power ±limit are still safely normal.
type weight func(name string, i, j, limit int) float64

var weights = map[string]weight{
	"near overflow":  func(_ string, _, _, limit int) float64 { return math.Ldexp(1, limit) },
	"near underflow": func(_ string, _, _, limit int) float64 { return math.Ldexp(1, -limit) },
	"graded":         func(_ string, i, j, limit int) float64 { return math.Ldexp(1, (i%5+j%7-5)*limit/40) },
	"zero columns":   func(_ string, i, j, _ int) float64 { return float64(min(j%3+max(1-(i-j)*(i-j), 0), 1)) },
	"ill-conditioned": func(name string, i, j, limit int) float64 {
		if name == "a" && i == j && i == 3 {
			return math.Ldexp(1, -limit/9)
		}
		return 1
	},
}

// The bound of each element is relative to its own terms, however small they are next to the others.
func TestHardOperands(t *testing.T) {
	testkit.EachISA(t, func(t *testing.T) {
		for kind, weight := range weights {
			t.Run(kind, func(t *testing.T) {
				eachRoutine(t, func(t *testing.T, r routine, rnd *rand.Rand) {
					for range rounds(1) {
						c := r.drawBusy(rnd, [3]int{1 + rnd.IntN(20), 1 + rnd.IntN(20), 1 + rnd.IntN(20)})
						c.weigh(weight)
						c.verify(t, somePlace(rnd))
					}
				})
			})
		}
	})
}

func (c *call) weigh(weight weight) {
	limit := 470
	if c.isSingle() {
		limit = 45
	}
	for name, o := range c.operands {
		// A unit diagonal cannot be scaled with the rest, and the solution would leave the range.
		if !c.solves() || !o.unit {
			o.fill(func(i, j int) complex128 {
				z, w := o.values[i*o.cols+j], weight(name, i, j, limit)
				return complex(w*real(z), w*imag(z))
			})
		}
	}
}
