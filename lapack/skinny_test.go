package lapack

import (
	"math"
	"testing"

	"github.com/goflame/goflame/internal/testkit"
)

// With one short side, the norms, the reflectors and the permutations have ways of their own.
func TestSkinnyMatrices(t *testing.T) {
	testkit.EachISA(t, func(t *testing.T) {
		rnd := newRand()
		for _, short := range []int{1, 2, 3, 4, 7} {
			for _, long := range []int{17, 32, 64, 65, 141} {
				for _, a := range []matrix{random(rnd, short, long), random(rnd, long, short)} {
					checkQR(t, rnd, a)
					checkNorms(t, rnd, a)
					o, release := guard(t, rnd, a)
					checkPermutations(t, rnd, a, o)
					release()
					*a.Ptr(a.Rows()-1, a.Cols()-1) = math.NaN()
					checkNorms(t, rnd, a)
				}
			}
		}
	})
}
