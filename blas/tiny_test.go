package blas

import (
	"math/rand/v2"
	"testing"

	"github.com/goflame/goflame/internal/testkit"
)

// The kernels for tiny operands have code of their own for each number of rows or columns.
func TestEachTinySize(t *testing.T) {
	testkit.EachISA(t, func(t *testing.T) {
		eachRoutineThat(t, func(r routine) bool { return r.level() == 3 || r.is("gemv") }, func(t *testing.T, r routine, rnd *rand.Rand) {
			for n := 1; n <= 10; n++ {
				for range rounds(3) {
					m, n := stored(r.has("m") && rnd.IntN(2) == 0, 1+rnd.IntN(4), n)
					r.drawBusy(rnd, [3]int{m, n, 1 + rnd.IntN(4)}).verify(t, somePlace(rnd))
				}
			}
		})
	})
}
