package diagonal

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/testkit"
)

// The kernel's formula for two blocks is unstable if they are lopsided and nearly singular, and its powers may overflow.
func TestTwoBlocksLeaveSmallResiduals(t *testing.T) {
	testkit.EachISA(t, func(t *testing.T) {
		rnd := rand.New(rand.NewPCG(1, 0))
		spread := func(exponent float64) float64 { return math.Exp2(exponent * (2*rnd.Float64() - 1)) }
		square := func(elements ...float64) matrix { return strided.Over(elements, 2, 2, 2, 1) }
		block := func(re, im, lopsided float64) matrix { return square(re, im*lopsided, -im/lopsided, re) }
		length := func(m matrix) float64 {
			return math.Hypot(math.Hypot(*m.Ptr(0, 0), *m.Ptr(0, 1)), math.Hypot(*m.Ptr(1, 0), *m.Ptr(1, 1)))
		}
		for i := range testkit.Fewer(6000) {
			re, im, scale := rnd.NormFloat64(), spread(2), 1.0
			otherRe, otherIm, lopsided := rnd.NormFloat64(), spread(2), 1.0
			switch i % 3 {
			case 1:
				otherRe, otherIm, lopsided = -re+spread(20)*0x1p-25, im+spread(20)*0x1p-25, 20
			case 2:
				scale = spread(600)
			}
			a, b := block(scale*re, scale*im, spread(lopsided)), block(scale*otherRe, scale*otherIm, spread(lopsided))
			c := [4]float64{rnd.NormFloat64(), rnd.NormFloat64(), rnd.NormFloat64(), rnd.NormFloat64()}
			x := square(c[0], c[1], c[2], c[3])
			Substitute(a, b, x)
			for e, want := range c {
				var sum testkit.Sum
				for k := range 2 {
					sum.AddProduct(*a.Ptr(e/2, k), *x.Ptr(k, e%2))
					sum.AddProduct(*x.Ptr(e/2, k), *b.Ptr(k, e%2))
				}
				// Elimination among n = 4 unknowns leaves 3n roundings. The formula is allowed four, and its residual has five.
				if residual := sum.Distance(want); !(residual <= 12*0x1p-53*(length(a)+length(b))*length(x)) {
					t.Fatalf("trial %d: the residual is %g", i, residual)
				}
			}
		}
	})
}
