package check

import (
	"maps"

	"github.com/goflame/goflame/derive/internal/check/exact"
	"github.com/goflame/goflame/derive/internal/check/machine"
	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// An Example is inputs of a family with their exact solution, on which formulas that a user wrote can be tried.
// Its methods must be called under [machine.Try].
type Example struct{ trial *trial }

// NewExample draws small integers of the given sizes, and solves for them. It returns nil if no draw has a solution.
func NewExample(f *family.Family, sizes machine.Sizes) (example *Example) {
	c := &checker{problem: newProblem(f.Program(), f)}
	var s shape
	for _, d := range free(f.Operation.Dims) {
		s = append(s, sizes[d.Name])
	}
	random := s.random(0)
	machine.Try(func() {
		for attempt := 0; attempt < attempts && example == nil; attempt++ {
			t := c.typical(sizes, random, attempt)
			if solved, _ := t.runStages(); solved {
				if c.findSolution(t, false); t.solution != nil {
					example = &Example{t}
				}
			}
		}
	})
	return example
}

// Sizes returns those of the example.
func (x *Example) Sizes() machine.Sizes { return x.trial.sizes }

// Field returns the numbers that the solution lies in.
func (x *Example) Field() *exact.Field { return &x.trial.field }

// Input returns what an operand holds on entry, if it is an input.
func (x *Example) Input(name string) (m exact.Matrix, ok bool) {
	m, ok = x.trial.inputs[name]
	return m, ok
}

// Failure returns the example as a counterexample.
func (x *Example) Failure(step, cause string) *Failure { return x.trial.failure(step, cause) }

// Value returns that of e at a cut, where a block is part of an input, of the solution, or of one of the named matrices.
// A multiple of the identity that could have any order is 1×1, and not shaped.
func (x *Example) Value(e formula.Expr, cut machine.Cut, named map[string]exact.Matrix) (m exact.Matrix, shaped bool) {
	p, all := *x.trial.problem, x.trial.solution
	if len(named) > 0 {
		p.operands, all, cut.Sizes = p.operands[:len(p.operands):len(p.operands)], maps.Clone(all), maps.Clone(cut.Sizes)
	}
	for name, m := range named {
		o := operand{name: name, rows: name + " rows", cols: name + " columns"}
		p.operands, all[name], cut.Sizes[o.rows], cut.Sizes[o.cols] = append(p.operands, o), m, m.Rows, m.Cols
	}
	evaluator := evaluator{problem: &p, values: all, cut: cut}
	if b, ok := e.(formula.Block); ok && p.find(b.Name).kind == program.Pivots {
		return evaluator.block(b), true
	}
	v := evaluator.eval(e)
	m, _ = alike(v, value{})
	return m, v.isMatrix
}
