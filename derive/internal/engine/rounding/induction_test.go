package rounding

import (
	"testing"

	"github.com/goflame/goflame/derive/internal/ir/cost"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

func TestInductionFindsTheLeastClaimAndRefusesLess(t *testing.T) {
	const name = unknownMark + "x"
	x, k, ahead, b := cost.Variable(name), cost.Variable(cost.Passed), cost.Variable(aheadOf+"n"), once.Add(cost.Variable(beyond))
	two := cost.Int(2)
	for _, c := range []struct {
		block      cost.Polynomial
		base, step count
		want       string // empty if there is no claim
	}{
		{once, constant(1), count{x.Add(once)}, "κ + 1"},
		{b, constant(0), count{x.Add(b.Mul(two))}, "2κ"},
		{once, nil, count{x, k}, "κ − 1"},
		{b, nil, count{x, k.Add(b).Add(once)}, "κ + 1"},
		{once, count{ahead}, count{x.Add(once)}, "n + κ"},
		{once, constant(0), count{x.Add(cost.Variable("m"))}, "mκ"},
		{once, constant(1), count{x.Mul(two)}, ""},
	} {
		in := induction{sweeps: []program.Sweep{{Dim: "n"}}, block: c.block, base: map[string]count{name: c.base}, step: map[string]count{name: c.step},
			claims: map[string]cost.Polynomial{}, solving: map[string]bool{}}
		got := ""
		if try(func() { got = in.restated(in.claim(name), false).String() }); got != c.want {
			t.Errorf("from %v by %v: got %q, want %q", c.base, c.step, got, c.want)
		}
		if c.want == "" {
			continue
		}
		claim := in.claims[name]
		for _, less := range []cost.Polynomial{claim.Sub(once), claim.Sub(k.Mul(cost.Ratio(1, 2)))} {
			if in.claims[name] = less; in.holds(name) {
				t.Errorf("from %v by %v: %v passes for an invariant", c.base, c.step, less)
			}
		}
	}
}
