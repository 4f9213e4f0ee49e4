package rounding

import (
	"slices"
	"strings"

	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/cost"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// The counts in a loop are in variables that are never negative: cost.Passed, and these.
const (
	// beyond is the size of part 1, less one.
	beyond = "β−1"
	// aheadOf, before the name of a swept dimension, is how much of it lies past the boundary, or in the body past part 1.
	aheadOf = "→"
	// unknownMark starts the name of a count that the error invariant claims.
	unknownMark = "?"
)

// An induction finds the least counts that a loop keeps, and proves that it keeps them.
type induction struct {
	sweeps []program.Sweep
	block  cost.Polynomial
	// base has what the initialization leaves in each unknown, and step what the body does.
	base, step map[string]count
	claims     map[string]cost.Polynomial
	solving    map[string]bool
}

// unknown returns the tally that is claimed of something.
func unknown(name string) tally {
	return tally{count{cost.Variable(unknownMark + name + "+")}, count{cost.Variable(unknownMark + name + "×")}}
}

func nameOf(c count) string { return c[0].Monomials()[0].Variables[0] }

// need notes that the claimed tally must cover t.
func need(needs map[string]count, claimed, t tally) {
	needs[nameOf(claimed.terms)] = needs[nameOf(claimed.terms)].or(t.terms)
	needs[nameOf(claimed.roundings)] = needs[nameOf(claimed.roundings)].or(t.roundings)
}

// before restates a claim at the top of the body, and after at its bottom.
func (in *induction) before(claim cost.Polynomial) cost.Polynomial {
	values := map[string]cost.Polynomial{}
	for _, s := range in.sweeps {
		values[aheadOf+s.Dim] = cost.Variable(aheadOf + s.Dim).Add(in.block)
	}
	return claim.Substitute(values)
}

func (in *induction) after(claim cost.Polynomial) cost.Polynomial {
	return claim.Substitute(map[string]cost.Polynomial{cost.Passed: cost.Variable(cost.Passed).Add(in.block)})
}

// resolve replaces the unknowns in c by their claims, as restated by at.
func (in *induction) resolve(c count, at func(cost.Polynomial) cost.Polynomial) count {
	values := map[string]cost.Polynomial{}
	for _, p := range c {
		for _, m := range p.Monomials() {
			for _, name := range m.Variables {
				if strings.HasPrefix(name, unknownMark) {
					values[name] = at(in.claim(name))
				}
			}
		}
	}
	return c.substitute(values)
}

func same(p cost.Polynomial) cost.Polynomial { return p }

// claim returns the count for an unknown, in terms of the boundary.
func (in *induction) claim(name string) cost.Polynomial {
	if claim, ok := in.claims[name]; ok {
		return claim
	} else if in.solving[name] {
		refuse("its rounding errors feed back on themselves, and can grow faster than any polynomial in the sizes")
	}
	in.solving[name] = true
	defer delete(in.solving, name)
	in.claims[name] = in.guess(name)
	if !in.holds(name) {
		delete(in.claims, name)
		refuse("no polynomial in the sizes was found that counts its roundings")
	}
	return in.claims[name]
}

// holds verifies the base case and the step by comparing coefficients, and so covers all sizes.
func (in *induction) holds(name string) bool {
	claim := in.claims[name]
	start := claim.Substitute(map[string]cost.Polynomial{cost.Passed: {}})
	return !slices.ContainsFunc(in.base[name], func(p cost.Polynomial) bool { return !covers(start, p) }) &&
		!slices.ContainsFunc(in.resolve(in.step[name], in.before), func(p cost.Polynomial) bool { return !covers(in.after(claim), p) })
}

// guess returns a count that covers what each iteration brings in afresh, and rises as fast as what it carries over.
func (in *induction) guess(name string) cost.Polynomial {
	k, self := cost.Variable(cost.Passed), cost.Variable(name)
	var fresh, rises count
	for _, p := range in.step[name] {
		if only(p, uses(name)).Equal(self) {
			rises = rises.or(in.resolve(count{p.Sub(self)}, in.before))
		} else {
			fresh = fresh.or(in.resolve(count{p}, in.before))
		}
	}
	// From here on k stands for all that is passed after the step, less one: that is k + beyond.
	merge := func(p cost.Polynomial) cost.Polynomial {
		inBlock := only(p, uses(beyond))
		return count{p.Sub(inBlock), only(p, func(m cost.Monomial) bool { return !uses(beyond, cost.Passed)(m) }).Add(inBlock.Substitute(map[string]cost.Polynomial{beyond: k}))}.join()
	}
	var merged count
	for _, p := range fresh {
		merged = merged.or(count{merge(p)})
	}
	start := in.base[name].join()
	claim := merged.join()
	varying := func(m cost.Monomial) bool { return len(m.Variables) > 0 }
	claim = claim.Add(only(only(start, varying).Sub(claim), func(m cost.Monomial) bool { return varying(m) && m.Coefficient.Sign() > 0 }))
	if len(rises) > 0 {
		// The slope must make up for the rise of each row or column, and for what is no longer ahead.
		rise, ones, sizes := rises.join(), map[string]cost.Polynomial{}, map[string]cost.Polynomial{}
		for _, s := range in.sweeps {
			ones[aheadOf+s.Dim], sizes[aheadOf+s.Dim] = cost.Int(1), cost.Variable(aheadOf+s.Dim).Add(k)
		}
		inBlock := only(rise, uses(beyond))
		slope := count{rise.Sub(inBlock), inBlock.Substitute(map[string]cost.Polynomial{beyond: cost.Int(1)})}.join().Substitute(sizes)
		slope = slope.Add(only(claim, uses(aheadOf)).Substitute(ones))
		claim = claim.Add(only(slope.Mul(k).Sub(only(claim, uses(cost.Passed))), func(m cost.Monomial) bool { return m.Coefficient.Sign() > 0 }))
	}
	// Only what is linear is stated exactly in terms of the new boundary. The rest is overstated.
	claim = claim.Sub(only(claim, func(m cost.Monomial) bool { return slices.Equal(m.Variables, []string{cost.Passed}) }).Substitute(map[string]cost.Polynomial{cost.Passed: cost.Int(1)}))
	if len(in.base[name]) > 0 {
		claim = count{claim, start}.join()
	}
	return claim
}

// restated returns p in the variables of a [family.Rounding]. In the body, part 1 is not ahead.
func (in *induction) restated(p cost.Polynomial, inBody bool) cost.Polynomial {
	values := map[string]cost.Polynomial{beyond: cost.Variable(cost.Block).Sub(once)}
	gone := cost.Variable(cost.Passed)
	if inBody {
		gone = gone.Add(in.block.Substitute(values))
	}
	for _, s := range in.sweeps {
		values[aheadOf+s.Dim] = cost.Variable(s.Dim).Sub(gone)
	}
	return p.Substitute(values)
}

// proof returns the claims of an unknown tally, with what they were held against.
func (in *induction) proof(t tally) family.Tally {
	one := func(name string) family.Count {
		c := family.Count{Claim: in.restated(in.claim(name), false)}
		for _, p := range in.base[name] {
			c.Base = append(c.Base, in.restated(p, false).Substitute(map[string]cost.Polynomial{cost.Passed: {}}))
		}
		for _, p := range in.resolve(in.step[name], in.before) {
			c.Step = append(c.Step, in.restated(p, true))
		}
		slices.SortFunc(c.Step, func(p, q cost.Polynomial) int { return strings.Compare(p.String(), q.String()) })
		return c
	}
	return family.Tally{Terms: one(nameOf(t.terms)), Roundings: one(nameOf(t.roundings))}
}
