package engine

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/goflame/goflame/derive/internal/engine/algebra"
	"github.com/goflame/goflame/derive/internal/engine/compose"
	"github.com/goflame/goflame/derive/internal/engine/pme"
	"github.com/goflame/goflame/derive/internal/engine/update"
	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/cost"
	"github.com/goflame/goflame/derive/internal/ir/program"
	"github.com/goflame/goflame/derive/internal/spec"
)

// worthwhile is the share of the cheapest whole loop's flops below which stages are offered beside it.
const worthwhile = 0.9

// A composite is the work on a spec that is solved in stages.
type composite struct {
	*library
	*compose.Plan
	// staged has the signature, the stages and the composed variants, which are not numbered yet.
	staged *family.Family
	// primitive marks the stages that need no loop.
	primitive []bool
}

// compose derives s in stages. If whole is not nil, it is the derivation of s in one piece, and gets the new variants.
func (l *library) compose(s *spec.Spec, whole *derivation) (*derivation, error) {
	var bound *algebra.Problem
	if whole != nil {
		if bound = whole.problem; bound.Pivots != nil {
			return nil, compose.ErrWhole
		}
	}
	plan, err := compose.New(s, bound)
	if err != nil {
		return nil, err
	} else if len(plan.Stages) < 2 {
		return nil, compose.ErrWhole
	}
	c := &composite{library: l, Plan: plan, staged: describeStaged(plan)}
	d := whole
	if d == nil {
		d = &derivation{library: l, problem: plan.Problem, Family: describeStaged(plan), finished: true}
		l.known = append(l.known, d)
	}
	l.reserve = specBudget
	for _, stage := range plan.Stages {
		if err := c.addStage(stage); err != nil {
			return nil, stage.Pos.Errorf("cannot derive %s: for its stage %v, %v", s.Name, stage.Post()[0], err)
		}
	}
	if err := c.findVariants(); err != nil {
		return nil, s.Posts[0].Pos.Errorf("cannot derive %s: %v", s.Name, err)
	}
	best := slices.MinFunc(c.staged.Variants, family.Variant.CompareFlops)
	if whole != nil && best.TypicalFlops() > worthwhile*slices.MinFunc(whole.Variants, family.Variant.CompareFlops).TypicalFlops() {
		return nil, compose.ErrWhole
	}
	c.merge(d.Family, best)
	d.count()
	return d, nil
}

// merge adds what c has found to f, with best for the default.
func (c *composite) merge(f *family.Family, best family.Variant) {
	f.Stages, f.Workspace, f.Operation.Intermediates = c.staged.Stages, c.staged.Workspace, c.staged.Operation.Intermediates
	f.Require(c.staged.SizeConditions...)
	for _, v := range c.staged.Variants {
		if v.Variant == best.Variant {
			f.Operation.Defaults, f.Operation.Direct = []int{len(f.Variants)}, nil
		}
		v.PME += len(f.PMEs)
		f.Add(v)
	}
	for _, r := range c.staged.Rejected {
		if r.PME >= 0 {
			r.PME += len(f.PMEs)
		}
		f.Rejected = append(f.Rejected, r)
	}
	f.PMEs = append(f.PMEs, c.staged.PMEs...)
}

// describeStaged returns the family of a plan, as yet without stages or variants.
func describeStaged(plan *compose.Plan) *family.Family {
	visible := &algebra.Problem{Name: plan.Name, Dims: plan.Dims}
	var workspace, intermediates []program.Operand
	for _, o := range plan.Operands {
		operand := program.Operand{Name: o.Name, Kind: o.Kind, Rows: o.Rows, Cols: o.Cols, Structure: o.Structure, Access: program.Out}
		if o.Kind == program.Pivots {
			operand.Cols = program.One
		}
		if o.Output && !plan.Survives(o) {
			intermediates = append(intermediates, operand)
		}
		if operand.Workspace = true; plan.Added(o) && o.Overwrites == nil {
			workspace = append(workspace, operand)
		} else if plan.Survives(o) || o.Overwrites == nil {
			own := *o
			own.Cols = operand.Cols
			visible.Operands = append(visible.Operands, &own)
		}
	}
	for _, o := range visible.Operands {
		if o.Overwrites != nil {
			o.Overwrites = visible.Operand(o.Overwrites.Name)
		}
	}
	f := describe(visible)
	f.Workspace, f.Operation.Intermediates = workspace, intermediates
	for _, e := range plan.Inverted {
		f.Require(fullRank(plan.Problem, e.Zero, e.Rows)...)
	}
	return f
}

// stored returns the whole of a value where it is kept.
func (c *composite) stored(name string) program.Ref {
	o := c.Operand(name)
	return program.Ref{Operand: o.Storage().Name, Structure: o.Structure, Holds: name}
}

// addStage finds the statements that do all of a stage: primitives if they can, and otherwise a call.
func (c *composite) addStage(stage *compose.Stage) error {
	described := family.Stage{Post: stage.Post()}
	for _, r := range stage.Results {
		described.Results = append(described.Results, c.stored(r.Name))
	}
	permutation, right, rest, permutes := stage.Permutation()
	p, err := c.problem(rest)
	if err != nil {
		return err
	}
	c.staged.Require(rankConditions(p)...)
	c.refill()
	primitive := false
	if frame, err := update.NewFrame(p, nil, &c.budget); err == nil && p.Pivots == nil {
		var body []program.Stmt
		body, primitive = direct(frame)
		described.Body = c.lifter(p.Signature()).statements(body)
	}
	if !primitive {
		call, err := c.call(p)
		if err != nil {
			return err
		}
		described.Body = []program.Stmt{call}
	}
	if permutes {
		dst := described.Results[0]
		dst.Holds = ""
		described.Body = append(described.Body, program.Swap{Dst: dst, Pivots: c.stored(permutation.Of.Name), Right: right, Inverse: permutation.Inv})
	}
	described.Body = append(described.Body, c.guards(stage)...)
	c.staged.Stages, c.primitive = append(c.staged.Stages, described), append(c.primitive, primitive)
	return nil
}

// problem returns a stage in normal form.
func (c *composite) problem(stage *compose.Stage) (*algebra.Problem, error) {
	p, err := pme.Normalize(c.Spec(stage))
	if refusal, ok := errors.AsType[*spec.Error](err); ok {
		err = errors.New(refusal.Cause)
	}
	return p, err
}

func (c *composite) call(p *algebra.Problem) (program.Call, error) {
	call := &update.Call{Problem: p}
	for _, o := range p.Operands {
		call.Args = append(call.Args, c.lifter(p.Signature()).argument(program.Ref{Operand: o.Name, Structure: o.Structure}))
	}
	// From a derivation that is not the spec's own, the call cannot be taken for a recursion.
	return (&derivation{library: c.library}).call(program.Scope{}, call)
}

// guards returns the side conditions that follow a stage. Pivoting passes over a zero column,
// and in factors that are not returned nobody else would see it.
func (c *composite) guards(stage *compose.Stage) (guards []program.Stmt) {
	for _, r := range stage.Results {
		if stage.Pivots() != nil && !c.Survives(r) && r.Structure.Triangular() && !r.Structure.Unit() {
			guards = append(guards, program.Require{Value: c.stored(r.Name), Condition: program.Nonsingular})
		}
	}
	return guards
}

// findVariants takes the loops of the first stage that needs one, or else of the first of the costliest, and
// then the loops that do the stages after it in the same sweep.
func (c *composite) findVariants() (err error) {
	order := make([]int, len(c.Stages))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(c.rank(a), c.rank(b)) })
	for _, first := range order {
		loops, failure := c.loops(first)
		if failure != nil {
			err = cmp.Or(err, fmt.Errorf("for its stage %v, %w", c.Stages[first].Post()[0], failure))
			continue
		}
		var runs []run
		for _, v := range loops.Variants {
			runs = append(runs, run{c.lift(first, loops, v, nil)})
		}
		for _, r := range slices.Concat(runs, c.fuse(runs)) {
			c.addVariant(r)
		}
		for _, r := range loops.Rejected {
			c.staged.Rejected = append(c.staged.Rejected, c.liftRejected(first, loops, r))
		}
		return nil
	}
	return err
}

// rank orders the stages by their claim to be the loop.
func (c *composite) rank(stage int) int {
	if !c.primitive[stage] {
		return math.MinInt
	}
	scope := program.Scope{Operation: c.staged.Operation, Variant: &program.Variant{Locals: c.staged.Workspace, Init: c.staged.Stages[stage].Body}}
	degree := 0
	for _, m := range cost.Total(cost.Count(scope, c.costOf).Init).Monomials() {
		degree = max(degree, len(m.Variables))
	}
	return -degree
}

// loops derives the variants of a stage, cut along the dimensions of the whole plan.
func (c *composite) loops(stage int) (*family.Family, error) {
	if _, _, _, permutes := c.Stages[stage].Permutation(); permutes {
		return nil, errors.New("a permutation is applied without a loop")
	}
	p, err := c.problem(c.Stages[stage])
	if err != nil {
		return nil, err
	}
	if p.Name = "stage " + c.Name; p.Pivots == nil {
		p.Tie() // which the rectangular panels of pivoting do not allow
	}
	d := &derivation{library: c.library, problem: p, Family: describe(p), inline: true}
	d.err = d.run()
	return d.Family, d.withAdvice()
}
