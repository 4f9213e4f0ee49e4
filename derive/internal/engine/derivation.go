package engine

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/goflame/goflame/derive/internal/engine/algebra"
	"github.com/goflame/goflame/derive/internal/engine/invariant"
	"github.com/goflame/goflame/derive/internal/engine/pme"
	"github.com/goflame/goflame/derive/internal/engine/update"
	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/cost"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// A derivation is the work on one problem.
type derivation struct {
	*library
	*family.Family
	problem  *algebra.Problem
	depth    int
	whole    *update.Frame
	goal     goal
	finished bool
	err      error
	obstacle error // the first reason why a cut or a feasible invariant gave nothing
}

// A prospect is an invariant that holds at the start of its loop and gives the postcondition at the end.
type prospect struct {
	invariant.Candidate
	route  pme.Route
	pme    int
	rank   int // among those of its route
	thirds *update.Frame
}

func (d *derivation) run() (err error) {
	if d.whole, err = update.NewFrame(d.problem, nil, &d.budget); err != nil {
		return err
	}
	d.goal = goal{Problem: d.problem, whole: d.whole}
	err = d.findVariants()
	if stuck, ok := errors.AsType[*pme.Error](err); err != nil && !(ok && stuck.Overdetermined) {
		if stage, ok := firstStage(d.problem, d.whole, &d.budget); ok {
			if d.goal, d.PMEs, d.Rejected = stage, nil, nil; d.findVariants() == nil {
				err = nil
			}
		}
	}
	if err != nil {
		return err
	}
	for _, v := range d.Variants {
		v.Cost.Blocked = cost.CountBlocked(d.Scope(v), d.costOf)
	}
	if d.depth == 0 {
		d.budget = routeBudget
	}
	d.Operation.Direct = d.direct()
	return nil
}

// findVariants derives the loops that reach d.goal, and fails if there is none.
func (d *derivation) findVariants() error {
	prospects, err := d.prospects()
	if err != nil {
		return err
	}
	op, limit := d.Operation, maxTried
	if d.depth > 0 {
		limit = maxTriedInHelper
	}
	op.Variants = make([]program.Variant, 0, len(prospects)) // never moves, so that d.Variants can point into it
	for i, p := range prospects {
		if p.rank >= limit && (len(d.Variants) > 0 || i >= maxTriedInVain) {
			d.reject(p, fmt.Errorf("only the first %d invariants of a route are tried", limit))
			continue
		}
		if p.rank == 0 && d.depth == 0 {
			d.refill()
		}
		v, err := d.variant(p)
		if err != nil {
			d.reject(p, err)
			if _, ok := errors.AsType[subproblemError](err); !ok {
				err = fmt.Errorf("for the invariant %v, %w", d.assert(p, p.State, nil), err)
			}
			d.obstacle = cmp.Or(d.obstacle, err)
			continue
		}
		v.Number = len(op.Variants) + 1
		op.Variants = append(op.Variants, *v.Variant)
		v.Variant = &op.Variants[v.Number-1]
		d.Variants = append(d.Variants, v)
		d.ChooseDefaults()
	}
	if len(d.Variants) == 0 {
		return cmp.Or(d.obstacle, d.noInvariant())
	}
	return nil
}

func (d *derivation) noInvariant() error {
	if len(d.PMEs) == 0 {
		return errors.New("it has no dimension to loop over")
	}
	var equations []string
	for _, s := range d.PMEs[0].Solutions {
		for _, e := range s.Equations {
			equations = append(equations, e.String())
		}
	}
	return fmt.Errorf("no single sweep can solve the block equations %s", joinAnd(equations))
}

// prospects tries each dimension alone. If two each give a recurrence, it also
// tries them together; any other pair would only interleave independent loops.
func (d *derivation) prospects() ([]prospect, error) {
	var all []prospect
	var recurrent []pme.Cut
	for cuts := pme.Cuts(d.problem); len(cuts) > 0; cuts = cuts[1:] {
		cut := cuts[0]
		if !d.goal.involves(cut[0]) {
			continue
		}
		m, err := pme.Solve(d.goal.Problem, cut.Into(formula.Head, formula.Tail))
		var thirds *update.Frame
		if err == nil {
			thirds, err = update.NewFrame(d.goal.Problem, cut.Into(formula.Part0, formula.Part1, formula.Part2), &d.budget)
		}
		if stuck, ok := errors.AsType[*pme.Error](err); ok && stuck.Overdetermined {
			return nil, err
		} else if err != nil {
			d.rejectAll(-1, cut.Routes(d.problem)[0], err)
			continue
		}
		if len(cut) == 1 && m.Recurrent() && d.depth == 0 {
			for _, other := range recurrent {
				cuts = append(cuts, slices.Concat(other, cut))
			}
			recurrent = append(recurrent, cut)
		}
		d.PMEs = append(d.PMEs, d.goal.describePME(cut, m))
		found, err := d.feasible(cut, m, thirds, all)
		if all = append(all, found...); err != nil {
			d.rejectAll(len(d.PMEs)-1, cut.Routes(d.problem)[0], err)
		}
	}
	return all, nil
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
			p := prospect{c, route, len(d.PMEs) - 1, len(list) - first, thirds}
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
	graph, err := invariant.CutIntoTasks(m, coarse)
	if err != nil {
		return nil, nil, err
	}
	candidates, err := invariant.Candidates(d.problem, graph)
	return graph, candidates, err
}

// travelled reports whether each sweep of route is that of some prospect.
func travelled(route pme.Route, prospects []prospect) bool {
	return !slices.ContainsFunc(route, func(s program.Sweep) bool {
		return !slices.ContainsFunc(prospects, func(p prospect) bool { return len(p.route) == 1 && p.route[0] == s })
	})
}

func (d *derivation) reject(p prospect, reason error) {
	if d.depth == 0 {
		d.Rejected = append(d.Rejected, family.Rejected{PME: p.pme, Sweeps: p.route, Invariant: d.assert(p, p.State, nil), Reason: reason.Error()})
	}
}

func (d *derivation) rejectAll(index int, route pme.Route, reason error) {
	d.Rejected = append(d.Rejected, family.Rejected{PME: index, Sweeps: route, Reason: reason.Error()})
	d.obstacle = cmp.Or(d.obstacle, reason)
}

// direct returns the statements that solve the whole problem, if primitives alone can.
func (d *derivation) direct() (body []program.Stmt) {
	var locals []program.Operand
	steps, err := d.whole.Find(nil, d.whole.Finished(), &locals)
	if err != nil || len(locals) > 0 {
		return nil
	}
	for _, s := range steps {
		if s.Call != nil {
			return nil
		}
		body = append(body, s.Stmt)
	}
	return body
}
