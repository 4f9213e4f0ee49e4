// Package engine runs the stages of a derivation, from the text of a spec to its family.
package engine

import (
	"errors"
	"fmt"
	"slices"

	"github.com/goflame/goflame/derive/internal/engine/algebra"
	"github.com/goflame/goflame/derive/internal/engine/compose"
	"github.com/goflame/goflame/derive/internal/engine/pme"
	"github.com/goflame/goflame/derive/internal/engine/rounding"
	"github.com/goflame/goflame/derive/internal/engine/sums"
	"github.com/goflame/goflame/derive/internal/engine/traces"
	"github.com/goflame/goflame/derive/internal/engine/update"
	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/cost"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
	"github.com/goflame/goflame/derive/internal/spec"
)

// Limits on a derivation, far above real use.
const (
	maxHelpers = 24
	maxDepth   = 6
	// Of the invariants that pass the tests at the start and the end of one route,
	// the first maxTried get a worksheet, or for a helper the first maxTriedInHelper.
	// While none has given a variant, up to maxTriedInVain of a problem do. The spec's
	// own problem then tries the rest in a second round, whose variants are numbered last.
	maxTried         = 16
	maxTriedInHelper = 4
	maxTriedInVain   = 48
	// The work that the searches for updates may do, helpers included.
	routeBudget       = 800_000
	specBudget        = 2_000_000
	secondRoundBudget = 1_000_000
)

// Derive returns the family of the spec in src. Its errors are of type
// [*spec.Error], and name file.
func Derive(file string, src []byte) (*family.Family, error) {
	s, err := spec.Parse(file, src)
	if err != nil {
		return nil, err
	}
	return DeriveSpec(s)
}

// DeriveSpec is [Derive] for a spec that is parsed already.
func DeriveSpec(s *spec.Spec) (*family.Family, error) {
	derive := deriveEquations
	if traces.Wanted(s) {
		derive = traces.Derive
	} else if sums.Wanted(s) {
		derive = sums.Derive
	}
	f, err := derive(s)
	if err != nil {
		return nil, err
	}
	f.Post = f.Spec.Equations()
	for _, post := range s.Posts {
		f.Require(divisorConditions(formula.Add{post.Left, post.Right}, false)...)
	}
	for _, h := range f.Helpers {
		h.KeepDefaults()
		nameVariants(h)
	}
	rounding.Attach(f)
	return f, label(f)
}

func nameVariants(f *family.Family) {
	for _, v := range f.Variants {
		v.Name = fmt.Sprint("variant", v.Number)
	}
}

func label(f *family.Family) error {
	nameVariants(f)
	for _, l := range f.Spec.Labels {
		if l.Number > len(f.Variants) {
			return l.Pos.Errorf("there is no variant %d: the family has %d", l.Number, len(f.Variants))
		}
		f.Variants[l.Number-1].Name = l.Name
	}
	for _, l := range f.Spec.Labels {
		if slices.ContainsFunc(f.Variants, func(v family.Variant) bool { return v.Name == l.Name && v.Number != l.Number }) {
			return l.Pos.Errorf("another variant goes by the name %s", l.Name)
		}
	}
	return nil
}

// deriveEquations derives the loops that solve all the equations at once. It adds
// those that solve them in stages if there is no such loop, or if they cost less.
// Loops that have no blocked form are the last resort.
func deriveEquations(s *spec.Spec) (*family.Family, error) {
	l := &library{reserve: specBudget}
	d, err := l.deriveWhole(s)
	if err != nil {
		l = &library{reserve: specBudget}
	}
	if composed, composeErr := l.compose(s, d); composeErr == nil {
		d = composed
	} else if !errors.Is(composeErr, compose.ErrWhole) {
		err = composeErr
	}
	if d == nil {
		l = &library{reserve: specBudget}
		if d = l.deriveNested(s); d == nil {
			return nil, err
		}
	}
	d.Spec, d.Helpers = s, l.helpers()
	return d.Family, nil
}

func (l *library) deriveWhole(s *spec.Spec) (*derivation, error) {
	p, err := pme.Normalize(s)
	if err != nil {
		return nil, err
	}
	d := l.derive(p, 0)
	if d.err != nil {
		return nil, s.Posts[0].Pos.Errorf("cannot derive %s: %v", s.Name, d.withAdvice())
	}
	d.Require(rankConditions(p)...)
	return d, nil
}

// withAdvice returns why d failed, and what to try if storage stood in the way.
func (d *derivation) withAdvice() error {
	if _, ok := errors.AsType[*update.Error](d.err); ok && len(d.Pre) > 0 {
		return fmt.Errorf(`%w; try it without "overwrites"`, d.err)
	}
	return d.err
}

// A library is the operations that one spec has led to, its own first.
type library struct {
	known []*derivation
	// budget is what the current route of the spec's own problem has left, and reserve what later ones have.
	budget, reserve update.Budget
}

// refill gives the next route its budget.
func (l *library) refill() {
	l.reserve += max(l.budget, 0)
	l.budget = min(routeBudget, l.reserve)
	l.reserve -= l.budget
}

func (l *library) derive(p *algebra.Problem, depth int) *derivation {
	d := &derivation{library: l, problem: p, depth: depth, Family: describe(p)}
	l.known = append(l.known, d)
	d.err = d.run()
	d.finished = true
	return d
}

// nextName returns the name that the next sub-problem has until the helpers are numbered.
func (l *library) nextName() string { return fmt.Sprint(l.known[0].problem.Name, " ", len(l.known)) }

func (l *library) find(name string) *derivation {
	return l.known[slices.IndexFunc(l.known, func(d *derivation) bool { return d.problem.Name == name })]
}

func (l *library) costOf(name string) (*program.Operation, *cost.Loop) { return l.find(name).Default() }

// helpers returns the operations that are still needed, numbered in the order of their first calls.
func (l *library) helpers() []*family.Family {
	main := l.known[0]
	needed := []*derivation{main}
	rename := func(body []program.Stmt) {
		for k, s := range body {
			call, ok := s.(program.Call)
			if !ok {
				continue
			}
			callee := l.find(call.Operation)
			if !slices.Contains(needed, callee) {
				callee.Operation.Name = fmt.Sprint(main.problem.Name, "Part", len(needed))
				needed = append(needed, callee)
			}
			body[k] = program.Call{Operation: callee.Operation.Name, Args: call.Args}
		}
	}
	for i := 0; i < len(needed); i++ {
		for j, v := range needed[i].Variants {
			if i == 0 || slices.Contains(needed[i].Operation.Defaults, j) {
				for _, body := range v.Bodies() {
					rename(body)
				}
			}
		}
		for _, stage := range needed[i].Stages {
			rename(stage.Body)
		}
	}
	var helpers []*family.Family
	for _, d := range needed[1:] {
		helpers = append(helpers, d.Family)
	}
	return helpers
}

// A subproblemError is the failure of the innermost sub-problem.
type subproblemError struct{ error }

func (d *derivation) asSubproblem() error {
	if inner, ok := errors.AsType[subproblemError](d.err); ok {
		return inner
	}
	return subproblemError{fmt.Errorf("it leads to the sub-problem %s, where %v", d.Postcondition(), d.err)}
}

// resolve turns calls into statements, and derives the problems that are new.
func (d *derivation) resolve(scope program.Scope, steps []update.Step) ([]program.Stmt, error) {
	var body []program.Stmt
	for _, s := range steps {
		if s.Call != nil {
			call, err := d.call(scope, s.Call)
			if err != nil {
				return nil, err
			}
			s.Stmt = call
		}
		body = append(body, s.Stmt)
	}
	return body, nil
}

func (d *derivation) call(scope program.Scope, c *update.Call) (program.Call, error) {
	for _, callee := range d.known {
		call, ok := c.To(callee.problem)
		switch {
		case !ok:
			continue
		case callee.err != nil:
			return call, callee.asSubproblem()
		case callee.finished, callee == d && update.Shrinks(scope, call):
			return call, nil
		}
		return call, fmt.Errorf("it leads back to %s, which is no smaller", callee.Postcondition())
	}
	if len(d.known) > maxHelpers || d.depth == maxDepth {
		return program.Call{}, errors.New("it leads to ever more sub-problems")
	}
	c.Problem.Name = d.nextName()
	d.library.derive(c.Problem, d.depth+1)
	if _, ok := c.To(c.Problem); !ok {
		return program.Call{}, errors.New("an operand cancels out of one of its steps")
	}
	return d.call(scope, c)
}
