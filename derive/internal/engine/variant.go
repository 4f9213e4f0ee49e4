package engine

import (
	"errors"
	"slices"

	"github.com/goflame/goflame/derive/internal/engine/update"
	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/cost"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// variant fills in the worksheet for one invariant.
func (d *derivation) variant(p prospect) (family.Variant, error) {
	v := family.Variant{Variant: &program.Variant{Sweeps: p.route}, PME: p.pme}
	scope := d.Scope(v)
	loop := d.loop
	if d.problem.Pivots != nil {
		loop = d.pivotedLoop
	}
	blocked, unblocked, err := loop(scope, p)
	if err != nil {
		return v, err
	}
	start, err := d.goal.whole.Find(nil, p.State.Refine(p.route.Start()), &v.Locals)
	if err != nil {
		return v, err
	}
	for _, list := range []struct {
		steps []update.Step
		body  *[]program.Stmt
	}{{start, &v.Init}, {blocked, &v.Blocked}, {unblocked, &v.Unblocked}} {
		if *list.body, err = d.resolve(scope, list.steps); err != nil {
			return v, err
		}
	}
	if v.Final, err = d.finals(scope, p); err != nil {
		return v, err
	}
	if d.callsItself(v.Unblocked) || len(d.Variants) == 0 && slices.ContainsFunc(v.Final, func(f program.Final) bool { return d.callsItself(f.Body) }) {
		return v, errors.New("it never comes down to a simpler problem")
	}
	if !d.inline {
		v.Blocked = update.Recurse(d.problem, scope, v.Blocked)
	}
	before, after := p.route.Before(), p.route.After()
	v.Invariant, v.Before, v.After = d.assert(p, p.State, nil), d.assert(p, p.State.Refine(before), before), d.assert(p, p.State.Refine(after), after)
	v.Cost = cost.Count(scope, d.costOf)
	return v, nil
}

func (d *derivation) callsItself(body []program.Stmt) bool {
	return slices.ContainsFunc(body, func(s program.Stmt) bool {
		call, ok := s.(program.Call)
		return ok && call.Operation == d.problem.Name
	})
}

func (d *derivation) loop(scope program.Scope, p prospect) (blocked, unblocked []update.Step, err error) {
	blocked, err = p.thirds.Find(p.State.Refine(p.route.Before()), p.State.Refine(p.route.After()), &scope.Variant.Locals)
	if err == nil {
		unblocked, err = update.Unblock(scope, blocked)
	}
	return blocked, unblocked, err
}

// finals returns what is left to do when one of two dimensions runs out first.
func (d *derivation) finals(scope program.Scope, p prospect) (finals []program.Final, err error) {
	for _, sweep := range p.route {
		if len(p.route) == 1 || d.problem.Dim(sweep.Dim).Min != nil {
			continue
		}
		quadrants, whole := p.route.Stopped(sweep.Dim)
		frame, err := update.NewFrame(d.goal.Problem, whole, &d.budget)
		if err != nil {
			return nil, err
		}
		frame.Leftover = p.route.Ahead(sweep.Dim)
		steps, err := frame.Find(p.State.Refine(quadrants), frame.Finished(), &scope.Variant.Locals)
		if err != nil {
			return nil, err
		}
		if p.Unswapped && len(steps) > 0 {
			steps = append(update.StepsOf(d.swap(program.Whole, program.Part2, program.Part0)), steps...)
		}
		body, err := d.resolve(scope, steps)
		if err != nil {
			return nil, err
		}
		if len(body) > 0 {
			finals = append(finals, program.Final{Leftover: sweep.Dim, Body: body})
		}
	}
	if d.goal.reached == nil {
		return finals, nil
	}
	steps, err := d.whole.Find(d.goal.reached, d.whole.Finished(), &scope.Variant.Locals)
	if err != nil {
		return nil, err
	}
	rest, err := d.resolve(scope, steps)
	return append(finals, program.Final{Body: rest}), err
}

// factored returns a block of the matrix that is factored with pivoting.
func (d *derivation) factored(rows, cols program.Span) program.Ref {
	i := slices.IndexFunc(d.Operation.Operands, func(o program.Operand) bool { return o.Kind != program.Pivots })
	return program.Ref{Operand: d.Operation.Operands[i].Name, Rows: rows, Cols: cols}
}

func (d *derivation) pivots(span program.Span) program.Ref {
	return program.Ref{Operand: d.problem.Pivots.Name, Rows: span}
}

func (d *derivation) swap(rows, cols, pivots program.Span) program.Stmt {
	return program.Swap{Dst: d.factored(rows, cols), Pivots: d.pivots(pivots)}
}

// pivotedLoop is loop by the rules for pivoting, which [update.Pivoted] states.
// A panel of one column takes its largest element for the pivot. If that is zero
// so is the column, and there is nothing to divide.
func (d *derivation) pivotedLoop(scope program.Scope, p prospect) (blocked, unblocked []update.Step, err error) {
	u, err := p.thirds.FindPivoted(p.State.Refine(p.route.Before()), p.State.Refine(p.route.After()), &scope.Variant.Locals)
	if err != nil {
		return nil, nil, err
	}
	panel, chosen := d.factored(program.Part12, program.Part1), d.pivots(program.Part1)
	call := program.Call{Operation: d.problem.Name, Args: []program.Ref{panel, chosen}}
	if d.Operation.Operands[0].Kind == program.Pivots {
		slices.Reverse(call.Args)
	}
	middle, swapped := update.StepsOf(call, d.swap(program.Part12, program.Part0, program.Part1)), program.Part01
	if p.Unswapped {
		u.Prepare = append(update.StepsOf(d.swap(program.Whole, program.Part1, program.Part0)), u.Prepare...)
	} else {
		middle, swapped = append(middle, update.StepsOf(d.swap(program.Part12, program.Part2, program.Part1))...), program.Whole
	}
	prepare, err1 := update.Unblock(scope, u.Prepare)
	column, err2 := update.Unblock(scope, u.Panel)
	finish, err3 := update.Unblock(scope, u.Finish)
	for i, s := range column {
		if scale, ok := s.Stmt.(program.Scale); ok {
			scale.SkipZero = true
			column[i].Stmt = scale
		}
	}
	choose := update.StepsOf(program.ArgMax{Dst: chosen, Column: panel}, d.swap(program.Part12, swapped, program.Part1))
	return slices.Concat(u.Prepare, middle, u.Finish), slices.Concat(prepare, choose, column, finish), errors.Join(err1, err2, err3)
}
