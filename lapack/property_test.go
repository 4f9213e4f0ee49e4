package lapack

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/goflame/goflame/internal/testkit"
)

// Unlike the sweeps, this tries any shape, and shrinks a failure.
func TestProperty(t *testing.T) {
	testkit.SkipIfShort(t)
	testkit.EachISA(t, func(t *testing.T) {
		testkit.Check(t, func(t *rapid.T) {
			rnd, size := testkit.DrawRand(t), rapid.IntRange(1, 60)
			m, n := size.Draw(t, "m"), size.Draw(t, "n")
			a := kinds[rapid.IntRange(0, len(kinds)-1).Draw(t, "kind")].draw(rnd, m, n)
			checkLU(t, rnd, a)
			checkQR(t, rnd, a)
			checkDefinite(t, rnd, rapid.SampledFrom(difficulties[:2]).Draw(t, "difficulty"), n)
		})
	})
}
