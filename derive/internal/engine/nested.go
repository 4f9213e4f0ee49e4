package engine

import (
	"cmp"
	"maps"
	"slices"

	"github.com/goflame/goflame/derive/internal/engine/algebra"
	"github.com/goflame/goflame/derive/internal/engine/invariant"
	"github.com/goflame/goflame/derive/internal/engine/pme"
	"github.com/goflame/goflame/derive/internal/engine/update"
	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
	"github.com/goflame/goflame/derive/internal/spec"
)

// deriveNested is for a spec in which each column, or row, follows from the earlier ones, but no wider
// block does. Its loops keep the passed blocks finished and the rest untouched. It returns nil if there are none.
func (l *library) deriveNested(s *spec.Spec) *derivation {
	p, err := pme.Normalize(s)
	if err != nil || p.Pivots != nil {
		return nil
	}
	d := &derivation{library: l, problem: p, Family: describe(p), goal: goal{Problem: p}}
	l.known = append(l.known, d)
	for _, cut := range pme.Cuts(p) {
		for _, route := range cut.Routes(p) {
			if len(route) > 1 {
				continue
			}
			l.refill()
			if err := d.addNested(route); err != nil {
				d.rejectAll(-1, route, err)
			}
		}
	}
	if len(d.Variants) == 0 {
		return nil
	}
	d.ChooseDefaults()
	d.count()
	d.Require(rankConditions(p)...)
	return d
}

func (d *derivation) addNested(route pme.Route) error {
	halves, next, err := pme.Nested(d.problem, route[0])
	if err != nil {
		return err
	}
	cut := pme.Cut{route[0].Dim}
	p := prospect{Candidate: invariant.Candidate{State: algebra.State{}}, route: route, pme: len(d.PMEs),
		thirds: update.FrameOf(d.problem, cut.Into(formula.Part0, formula.Part1, formula.Part2), next, &d.budget)}
	for _, cell := range halves[0].Cells() {
		p.State[cell] = algebra.Content{Final: true}
	}
	var found []family.Variant
	for _, halfway := range headStarts(p.State.Refine(route.Before()), next) {
		v, failure := d.singleSteps(p, halfway)
		if err = cmp.Or(err, failure); failure == nil {
			found = append(found, v)
		}
	}
	if found == nil {
		return err
	}
	d.PMEs = append(d.PMEs, d.goal.describePME(cut, halves))
	d.Add(slices.MinFunc(found, family.Variant.CompareFlops))
	return nil
}

// headStarts returns before, and then the states in which one cell has all of its known side that
// needs nothing of this iteration. Other cells can then read that, and need not compute it again.
func headStarts(before algebra.State, next pme.PME) []algebra.State {
	var unknowns []algebra.Atom
	for _, s := range next {
		unknowns = append(unknowns, s.Unknowns...)
	}
	states := []algebra.State{before}
	for _, s := range next {
		for _, e := range s.Equations {
			if _, ready := e.Known.Split(unknowns...); e.Hosted() && e.Structure == program.General && len(ready) > 0 {
				state := maps.Clone(before)
				state[e.Host] = algebra.Content{Value: ready}
				states = append(states, state)
			}
		}
	}
	return states
}

// singleSteps returns the variant for p whose update goes through the given state.
func (d *derivation) singleSteps(p prospect, halfway algebra.State) (family.Variant, error) {
	v := family.Variant{Variant: &program.Variant{Sweeps: p.route, Single: true}, PME: p.pme}
	scope := d.Scope(v)
	steps, err := p.thirds.Find(p.State.Refine(p.route.Before()), halfway, &v.Locals)
	if err != nil {
		return v, err
	}
	rest, err := p.thirds.Find(halfway, p.State.Refine(p.route.After()), &v.Locals)
	if err != nil {
		return v, err
	}
	if steps, err = update.Unblock(scope, append(steps, rest...)); err != nil {
		return v, err
	}
	if v.Unblocked, err = d.resolve(scope, steps); err != nil {
		return v, err
	}
	v.Blocked = slices.Clone(v.Unblocked)
	d.prove(&v, p)
	return v, nil
}
