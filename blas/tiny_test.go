package blas

import (
	"math/rand/v2"
	"testing"

	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/testkit"
)

// A thin product goes to kernels that copy nothing, in passes over its sums and in blocks of its result.
func TestThinSizes(t *testing.T) {
	const long = threshold.ThinTerms + 45
	testkit.EachISA(t, func(t *testing.T) {
		eachRoutineThat(t, func(r routine) bool { return r.level() == 3 }, func(t *testing.T, r routine, rnd *rand.Rand) {
			for round := range rounds(16) {
				size := [3]int{1 + rnd.IntN(4), 1 + rnd.IntN(4), 1 + rnd.IntN(4)}
				for range 1 + round%2 {
					size[rnd.IntN(3)] = 5 + rnd.IntN(60)
				}
				if round%4 == 0 && r.has("k") {
					size[2] = long
				}
				r.drawBusy(rnd, size).verify(t, somePlace(rnd))
			}
		})
	})
}

// These are cut into blocks and shared out among threads, or have one operand copied.
func TestLongThinProducts(t *testing.T) {
	testkit.SkipIfShort(t)
	eachRoutineThat(t, func(r routine) bool { return r.name == "Zgemm" }, func(t *testing.T, r routine, rnd *rand.Rand) {
		for _, size := range [][3]int{{2, 1030, 520}, {1030, 2, 520}} {
			c, want := r.drawBusy(rnd, size), ""
			c.verify(t, somePlace(rnd))
			testkit.WithProcs(1, func() { want = c.outcome(placement{}) })
			testkit.WithProcs(3, func() {
				if c.outcome(placement{}) != want {
					t.Errorf("%v: other bits on three threads", c)
				}
			})
		}
	})
}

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
