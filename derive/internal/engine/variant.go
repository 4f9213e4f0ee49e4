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
	blocked, unblocked, err := d.loop(scope, p)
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
	d.prove(&v, p)
	return v, nil
}

// prove gives v its assertions and its cost.
func (d *derivation) prove(v *family.Variant, p prospect) {
	before, after := p.route.Before(), p.route.After()
	v.Invariant, v.Before, v.After = d.assert(p, p.State, nil), d.assert(p, p.State.Refine(before), before), d.assert(p, p.State.Refine(after), after)
	v.Cost = cost.Count(d.Scope(*v), d.costOf)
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
