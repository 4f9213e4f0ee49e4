package familytest

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/internal/testkit"
)

// DrawPlan returns a valid plan of up to four levels, or nil. The last level is
// finished by the default, or by going round to an earlier one.
func DrawPlan(t *rapid.T, variants []flame.Variant) *flame.Plan {
	levels := make([]flame.Plan, rapid.IntRange(0, 4).Draw(t, "levels"))
	if len(levels) == 0 {
		return nil
	}
	for i := range levels {
		levels[i].Variant = rapid.Permutation(variants).Draw(t, "variants")[0].Number
		levels[i].Block = rapid.SampledFrom([]int{3, flame.Halve, 8, 2, 5, 1, 17, 32}).Draw(t, "block")
		if i > 0 {
			levels[i-1].Inner = &levels[i]
		}
	}
	if last := &levels[len(levels)-1]; rapid.Bool().Draw(t, "cycle") {
		last.Block, last.Inner = flame.Halve, &levels[rapid.IntRange(0, len(levels)-1).Draw(t, "back to")]
	}
	return &levels[0]
}

// Property tries both precisions on every instruction set, with random sizes and nested plans.
func Property(t *testing.T, variants []flame.Variant, single, double Case) {
	run := func(check Case) func(*testing.T) {
		return func(t *testing.T) {
			testkit.Check(t, func(t *rapid.T) {
				size := rapid.IntRange(0, 44)
				check(t, testkit.DrawRand(t), DrawPlan(t, variants), size.Draw(t, "m"), size.Draw(t, "n"))
			})
		}
	}
	testkit.EachKernelSet(t, run(single), run(double))
}
