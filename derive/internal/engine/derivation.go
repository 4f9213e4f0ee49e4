package engine

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/goflame/goflame/derive/internal/engine/algebra"
	"github.com/goflame/goflame/derive/internal/engine/pme"
	"github.com/goflame/goflame/derive/internal/engine/update"
	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/cost"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// A derivation is the work on one problem.
type derivation struct {
	*library
	*family.Family
	problem *algebra.Problem
	depth   int
	whole   *update.Frame
	goal    goal
	// inline says that the loops will be part of another operation, and so cannot call their own.
	inline   bool
	finished bool
	err      error
	obstacle error // the first reason why a cut or a feasible invariant gave nothing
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
	d.count()
	if d.depth == 0 {
		d.budget = routeBudget
	}
	d.Operation.Direct, _ = direct(d.whole)
	return nil
}

// findVariants derives the loops that reach d.goal, and fails if there is none.
func (d *derivation) findVariants() error {
	prospects, err := d.prospects()
	if err != nil {
		return err
	}
	limit := maxTried
	if d.depth > 0 {
		limit = maxTriedInHelper
	}
	var waiting []prospect
	for i, p := range prospects {
		if p.late || p.rank >= limit && (len(d.Variants) > 0 || i >= maxTriedInVain) {
			waiting = append(waiting, p)
			continue
		}
		if p.rank == 0 && d.depth == 0 {
			d.refill()
		}
		d.try(p)
	}
	if len(d.Variants) == 0 {
		return cmp.Or(d.obstacle, d.noInvariant())
	}
	if d.depth > 0 {
		return nil
	}
	d.budget = secondRoundBudget
	for _, p := range waiting {
		d.try(p)
	}
	return nil
}

// try adds the variant for p to the family, or else the reason why there is none.
func (d *derivation) try(p prospect) {
	v, err := d.variant(p)
	if err == nil {
		d.Add(v)
		d.ChooseDefaults()
		return
	}
	d.reject(p, err)
	if _, ok := errors.AsType[subproblemError](err); !ok && d.obstacle == nil {
		err = fmt.Errorf("for the invariant %v, %w", d.assert(p, p.State, nil), err)
	}
	d.obstacle = cmp.Or(d.obstacle, err)
}

// count brings the costs up to date with the defaults, which a call of the operation itself runs.
func (d *derivation) count() {
	for i, v := range d.Variants {
		if len(v.Final) > 0 {
			d.Variants[i].Cost = cost.Count(d.Scope(v), d.costOf)
		}
	}
	for _, v := range d.Variants {
		v.Cost.Blocked = cost.CountBlocked(d.Scope(v), d.costOf)
	}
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

func (d *derivation) reject(p prospect, reason error) {
	if d.depth == 0 {
		d.Rejected = append(d.Rejected, family.Rejected{PME: p.pme, Sweeps: p.route, Invariant: d.assert(p, p.State, nil), Reason: reason.Error()})
	}
}

func (d *derivation) rejectAll(index int, route pme.Route, reason error) {
	d.Rejected = append(d.Rejected, family.Rejected{PME: index, Sweeps: route, Reason: reason.Error()})
	d.obstacle = cmp.Or(d.obstacle, reason)
}

// direct returns the statements that solve the whole problem of a frame, if primitives alone can.
func direct(whole *update.Frame) (body []program.Stmt, ok bool) {
	var locals []program.Operand
	steps, err := whole.Find(nil, whole.Finished(), &locals)
	if err != nil || len(locals) > 0 {
		return nil, false
	}
	for _, s := range steps {
		if s.Call != nil {
			return nil, false
		}
		body = append(body, s.Stmt)
	}
	return body, true
}
