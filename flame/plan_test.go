package flame_test

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/internal/testkit"
)

// Sweeps do not check their plan, so they must end and stay in range whatever it holds.
func TestSweepsCoverEverythingOnce(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		n, plan := rapid.IntRange(-2, 300).Draw(t, "n"), new(flame.Plan)
		plan.Block = rapid.OneOf(rapid.IntRange(-3, 70), rapid.SampledFrom([]int{math.MinInt, math.MaxInt})).Draw(t, "block")
		forward, backward := slices.Collect(flame.Forward(n, plan)), slices.Collect(flame.Backward(n, plan))
		if plan.Block <= 0 && n > 1 && len(forward) != 2 {
			t.Fatalf("halving gives %v", forward)
		}
		end := 0
		for i, step := range forward {
			size, last := step.Hi-step.Lo, i == len(forward)-1
			if step.Lo != end || size < 1 || plan.Block > 0 && (size > plan.Block || size < plan.Block && !last) {
				t.Fatalf("step %d of %v", i, forward)
			}
			if backward[i] != (flame.Step{Lo: n - step.Hi, Hi: n - step.Lo}) {
				t.Fatalf("%v is not %v backwards", backward, forward)
			}
			end = step.Hi
		}
		if end != max(n, 0) || len(backward) != len(forward) {
			t.Fatalf("the sweeps are %v and %v", forward, backward)
		}
	})
}

func TestViewsAndSweepsDoNotAllocate(t *testing.T) {
	m, _ := numbered(20, 20, 20)
	if allocations := testing.AllocsPerRun(3, func() {
		for step := range flame.Backward(m.Rows(), &flame.Plan{Block: 3}) {
			grid := m.T().Lower().Split(step)
			grid.B11().Storage().Set(0, 0, 1)
		}
	}); allocations > 0 {
		t.Errorf("%v allocations", allocations)
	}
}

func TestPlanCheck(t *testing.T) {
	variants := []flame.Variant{{Number: 1}, {Number: 2}}
	const levels = 5
	// Each level is one of these, and the last leads nowhere or back to any.
	choices := []flame.Plan{{Variant: 1, Block: 4}, {Variant: 2, Block: flame.Halve}, {Variant: 2, Block: 1}, {Variant: 3, Block: 1}, {Variant: 1, Block: -1}}
	var extend func(chosen []int)
	extend = func(chosen []int) {
		for back := range len(chosen) + 1 {
			plans := make([]*flame.Plan, len(chosen)+1)
			for i := len(chosen) - 1; i >= 0; i-- {
				plans[i] = &flame.Plan{Variant: choices[chosen[i]].Variant, Block: choices[chosen[i]].Block, Inner: plans[i+1]}
			}
			valid := !slices.Contains(chosen, 3) && !slices.Contains(chosen, 4)
			if back < len(chosen) {
				plans[len(chosen)-1].Inner = plans[back]
				valid = valid && slices.Max(chosen[back:]) > 0
			}
			if err := plans[0].Check(variants); (err == nil) != valid {
				t.Fatalf("levels %v, and then back to %d: error %v", chosen, back, err)
			}
		}
		for i := 0; i < len(choices) && len(chosen) < levels; i++ {
			extend(append(chosen, i))
		}
	}
	extend(nil)
}
