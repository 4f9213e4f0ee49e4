package engine

import (
	"slices"

	"github.com/goflame/goflame/derive/internal/engine/algebra"
	"github.com/goflame/goflame/derive/internal/engine/invariant"
	"github.com/goflame/goflame/derive/internal/engine/pme"
	"github.com/goflame/goflame/derive/internal/engine/update"
	"github.com/goflame/goflame/derive/internal/ir/formula"
)

// A goal is what a loop must establish: the whole problem, or if no one sweep
// can, its first stage. The rest then follows the loop.
type goal struct {
	*algebra.Problem
	whole *update.Frame
	// reached, for a stage, is what storage holds after it.
	reached algebra.State
	// interim, unless it is nil, is what the stage's one output really stands for.
	interim algebra.Sum
}

// firstStage returns the first of several equations, or else the first task of an explicit solution.
func firstStage(p *algebra.Problem, whole *update.Frame, budget *update.Budget) (goal, bool) {
	graph, err := invariant.CutIntoTasks(p, whole.PME(), false)
	if err != nil || p.Pivots != nil {
		return goal{}, false
	}
	first := whole.PME()[0]
	g := goal{Problem: &algebra.Problem{Dims: p.Dims}, reached: algebra.State{}}
	g.Operands = slices.DeleteFunc(slices.Clone(p.Operands), func(o *algebra.Operand) bool {
		return o.Output && !slices.Contains(first.Unknowns, algebra.Atom{Of: o})
	})
	for _, o := range p.Operands {
		g.Reserved = append(g.Reserved, o.Name)
	}
	cell := first.Cells()[0]
	switch {
	case len(whole.PME()) > 1:
		for _, e := range first.Equations {
			g.Equations = append(g.Equations, algebra.Equation{Zero: e.Core.Sub(e.Known), Rows: cell.Storage.Rows, Cols: cell.Storage.Cols})
		}
		for _, c := range first.Cells() {
			g.reached[c] = algebra.Content{Final: true}
		}
	case first.Explicit && len(graph.Needs) > 1:
		g.reached = graph.State(1)
		g.interim = g.reached[cell].Value
		g.Equations = []algebra.Equation{{Zero: algebra.Of(first.Unknowns[0]).Sub(g.interim), Rows: cell.Storage.Rows, Cols: cell.Storage.Cols}}
		g.ClearInverses()
	default:
		return goal{}, false
	}
	g.whole, err = update.NewFrame(g.Problem, nil, budget)
	return g, err == nil
}

// involves reports whether some operand of the equations has the dimension.
func (g goal) involves(dim string) bool {
	return slices.ContainsFunc(g.Equations, func(e algebra.Equation) bool {
		return slices.ContainsFunc(e.Zero.Blocks(), func(a algebra.Atom) bool { return a.Of.Rows == dim || a.Of.Cols == dim })
	})
}

// restate returns e in the terms of the whole problem. Its blocks are quadrants, or thirds if refined is not nil.
func (g goal) restate(e formula.Expr, cut pme.Cut, refined algebra.Refinement) formula.Expr {
	if g.interim == nil {
		return e
	}
	r := cut.Into(formula.Head, formula.Tail)
	if refined != nil {
		r = cut.Into(formula.Part0, formula.Part1, formula.Part2)
	}
	return formula.Replace(e, func(b formula.Block) formula.Expr {
		if b.Name != g.whole.PME()[0].Unknowns[0].Of.Name {
			return b
		}
		return r.Block(g.interim, b.Rows, b.Cols).Formula()
	})
}
