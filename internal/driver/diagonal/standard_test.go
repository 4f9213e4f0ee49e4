package diagonal

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/goflame/goflame/internal/testkit"
)

func TestStandardAcceptsOnlySmallResiduals(t *testing.T) {
	rnd := rand.New(rand.NewPCG(1, 0))
	spread := func(exponent float64) float64 { return math.Exp2(exponent * (2*rnd.Float64() - 1)) }
	block := func(re, im, lopsided float64) Block { return Block{re, im * lopsided, -im / lopsided, re} }
	var accepted [3]int
	const trials = 1000
	for i := range 3 * trials {
		re, im, scale := rnd.NormFloat64(), spread(2), 1.0
		otherRe, otherIm, lopsided := rnd.NormFloat64(), spread(2), 1.0
		switch i % 3 {
		case 1: // nearly singular
			otherRe, otherIm, lopsided = -re+spread(20)*0x1p-25, im+spread(20)*0x1p-25, 20
		case 2:
			scale = spread(600)
		}
		a, b := block(scale*re, scale*im, spread(lopsided)), block(scale*otherRe, scale*otherIm, spread(lopsided))
		c := Block{rnd.NormFloat64(), rnd.NormFloat64(), rnd.NormFloat64(), rnd.NormFloat64()}
		x, ok := standard(a, b, c)
		if !ok {
			continue
		}
		accepted[i%3]++
		length := func(m Block) float64 { return math.Hypot(math.Hypot(m.A, m.B), math.Hypot(m.C, m.D)) }
		rows := func(m Block) [2][2]float64 { return [2][2]float64{{m.A, m.B}, {m.C, m.D}} }
		for e := range 4 {
			var sum testkit.Sum
			for k := range 2 {
				sum.AddProduct(rows(a)[e/2][k], rows(x)[k][e%2])
				sum.AddProduct(rows(x)[e/2][k], rows(b)[k][e%2])
			}
			// The tolerance is four roundings, and the residual is computed with five more.
			if residual := sum.Distance(rows(c)[e/2][e%2]); !(residual <= 9*0x1p-53*(length(a)+length(b))*length(x)) {
				t.Fatalf("%v and %v: the residual is %g", a, b, residual)
			}
		}
	}
	if accepted[0] < trials*3/4 {
		t.Errorf("it accepts only %d of %d ordinary equations", accepted[0], trials)
	}
}
