package engine

import (
	"errors"
	"slices"

	"github.com/goflame/goflame/derive/internal/engine/invariant"
	"github.com/goflame/goflame/derive/internal/engine/pme"
	"github.com/goflame/goflame/derive/internal/engine/update"
	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// A prospect is an invariant that holds at the start of its loop and gives the postcondition at the end.
type prospect struct {
	invariant.Candidate
	route  pme.Route
	pme    int
	rank   int // among those of its route
	thirds *update.Frame
	late   bool // it waits for the second round
}

// prospects tries each dimension alone. If two each give a recurrence, it also
// tries them together; any other pair would only interleave independent loops.
func (d *derivation) prospects() ([]prospect, error) {
	type single struct {
		cut                pme.Cut
		recurrent, coupled bool
	}
	var all []prospect
	var singles []single
	for _, cut := range pme.Cuts(d.problem) {
		if !d.goal.involves(cut[0]) {
			continue
		}
		m, found, err := d.explore(cut, all)
		if err != nil {
			return nil, err
		}
		if all = append(all, found...); m != nil && len(cut) == 1 && d.depth == 0 {
			recurrent, coupled := m.Recurrent()
			singles = append(singles, single{cut, recurrent, coupled})
		}
	}
	for _, late := range []bool{false, true} {
		for i, second := range singles {
			for _, first := range singles[:i] {
				cut := slices.Concat(first.cut, second.cut)
				if late != (first.coupled || second.coupled) {
					continue
				}
				if !first.recurrent || !second.recurrent {
					d.Rejected = append(d.Rejected, family.Rejected{PME: -1, Sweeps: cut.Routes(d.problem)[0],
						Reason: "two dimensions are cut together, in any direction, only if each gives a recurrence"})
					continue
				}
				_, found, err := d.explore(cut, all)
				if err != nil {
					return nil, err
				}
				for _, p := range found {
					p.late = late
					all = append(all, p)
				}
			}
		}
	}
	return all, nil
}

// explore returns the PME of a cut, which is nil if it has none, and its prospects.
// An error says that the equations ask the impossible.
func (d *derivation) explore(cut pme.Cut, earlier []prospect) (pme.PME, []prospect, error) {
	m, err := pme.Solve(d.goal.Problem, cut.Into(formula.Head, formula.Tail))
	var thirds *update.Frame
	if err == nil {
		thirds, err = update.NewFrame(d.goal.Problem, cut.Into(formula.Part0, formula.Part1, formula.Part2), &d.budget)
	}
	if stuck, ok := errors.AsType[*pme.Error](err); ok && stuck.Overdetermined {
		return nil, nil, err
	} else if err != nil {
		d.rejectAll(-1, cut.Routes(d.problem)[0], err)
		return nil, nil, nil
	}
	d.PMEs = append(d.PMEs, d.goal.describePME(cut, m))
	found, err := d.feasible(cut, m, thirds, earlier)
	if err != nil {
		d.rejectAll(len(d.PMEs)-1, cut.Routes(d.problem)[0], err)
	}
	return m, found, nil
}

func (d *derivation) feasible(cut pme.Cut, m pme.PME, thirds *update.Frame, earlier []prospect) ([]prospect, error) {
	graph, candidates, err := d.candidates(m, false)
	if err != nil {
		graph, candidates, err = d.candidates(m, true)
	}
	if err != nil {
		return nil, err
	}
	var list []prospect
	for _, route := range cut.Routes(d.problem) {
		if len(cut) == 2 && !travelled(route, earlier) {
			d.Rejected = append(d.Rejected, family.Rejected{PME: len(d.PMEs) - 1, Sweeps: route, Reason: "it runs against a recurrence"})
			continue
		}
		first := len(list)
		for _, c := range candidates {
			p := prospect{c, route, len(d.PMEs) - 1, len(list) - first, thirds, false}
			if err := c.Check(d.problem, graph, route); err != nil {
				d.reject(p, err)
			} else {
				list = append(list, p)
			}
		}
	}
	return list, nil
}

func (d *derivation) candidates(m pme.PME, coarse bool) (*invariant.Graph, []invariant.Candidate, error) {
	graph, err := invariant.CutIntoTasks(d.goal.Problem, m, coarse)
	if err != nil {
		return nil, nil, err
	}
	candidates, err := invariant.Candidates(graph)
	return graph, candidates, err
}

// travelled reports whether each sweep of route is that of some prospect.
func travelled(route pme.Route, prospects []prospect) bool {
	return !slices.ContainsFunc(route, func(s program.Sweep) bool {
		return !slices.ContainsFunc(prospects, func(p prospect) bool { return len(p.route) == 1 && p.route[0] == s })
	})
}
