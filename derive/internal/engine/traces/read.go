// Package traces derives the loops for a number that is the trace of a sum of products.
//
// Cutting a dimension in two and multiplying out gives the PME. A trace does not change
// when its product is rotated or transposed, which lets like terms be collected. An invariant
// holds the terms of the passed part alone, and any choice of those that mix the two parts.
// The update is the difference of two such sums, each of whose terms goes through part 1.
package traces

import (
	"errors"
	"fmt"
	"slices"

	"github.com/goflame/goflame/derive/internal/engine/algebra"
	"github.com/goflame/goflame/derive/internal/engine/pme"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
	"github.com/goflame/goflame/derive/internal/spec"
)

// maxExponent limits a power outside the trace, which is multiplied out.
const maxExponent = 6

// Wanted reports whether s has a trace.
func Wanted(s *spec.Spec) bool {
	return slices.ContainsFunc(s.Posts, func(p spec.Post) bool { return len(formula.Find[formula.Trace](formula.Add{p.Left, p.Right})) > 0 })
}

// A problem is a number that follows from one trace.
type problem struct {
	*algebra.Problem
	result string
	inside algebra.Sum  // what the trace is taken of
	whole  formula.Expr // the value of the result, with the trace in it
}

var errForm = errors.New("a spec with a trace has one equation and one output, a scalar. A multiple of that is on one side, " +
	"and arithmetic on scalars and one trace on the other; write trace(A + B) for trace(A) + trace(B)")

func read(s *spec.Spec) (*problem, error) {
	p := &problem{Problem: &algebra.Problem{Name: s.Name}}
	for _, o := range s.Operands {
		if o.Kind == program.Pivots || o.Output && (p.result != "" || o.Kind != program.Number || o.Overwrites != "") {
			return nil, errForm
		} else if o.Output {
			p.result = o.Name
		}
		p.Declare(algebra.Operand{Name: o.Name, Kind: o.Kind, Rows: o.Rows, Cols: o.Cols, Structure: o.Structure, Output: o.Output})
	}
	output, whole := s.Posts[0].Left, s.Posts[0].Right
	if len(formula.Find[formula.Trace](output)) > 0 {
		output, whole = whole, output
	}
	found := formula.Find[formula.Trace](formula.Add{output, whole})
	if p.whole = p.solved(output, whole); len(s.Posts) > 1 || len(found) > 1 || p.whole == nil || !p.isArithmetic(p.whole) {
		return nil, errForm
	}
	var err error
	if p.inside, err = pme.Expand(found[0].X, p.Problem, pme.InvertProduct); err != nil {
		return nil, err
	}
	for _, t := range p.inside {
		if len(t.Factors) == 0 || slices.ContainsFunc(t.Factors, func(a algebra.Atom) bool { return a.Inv || a.Of.Output }) {
			return nil, fmt.Errorf("a trace is taken of products of inputs, unlike %v; compute that in an operation of its own", algebra.Sum{t})
		}
	}
	// With the identity beside them, the terms have their rows and their columns cut together.
	p.Equations = []algebra.Equation{{Zero: p.inside.Add(algebra.Sum{algebra.Word()})}}
	return p, p.Bind()
}

// solved returns the result, given that side is a multiple of it and equals value, or else nil.
func (p *problem) solved(side, value formula.Expr) formula.Expr {
	switch side := side.(type) {
	case formula.Block:
		if side.Name == p.result {
			return value
		}
	case formula.Neg:
		return p.solved(side.X, formula.Neg{X: value})
	case formula.Mul:
		for i, factor := range side {
			others := formula.Product(slices.Delete(slices.Clone(side), i, i+1)...)
			if solved := p.solved(factor, formula.Mul{value, formula.Inverse{X: others}}); solved != nil {
				return solved
			}
		}
	}
	return nil
}

// isArithmetic reports whether e has nothing but scalar inputs and sizes outside its trace.
func (p *problem) isArithmetic(e formula.Expr) bool {
	switch e := e.(type) {
	case formula.Trace:
		return true
	case formula.Block:
		return p.Operand(e.Name).Commutes()
	case formula.Sum, formula.Element:
		return false
	case formula.Power:
		n, ok := e.Exponent.(formula.Int)
		return ok && n <= maxExponent && len(formula.Find[formula.Power](e.Base)) == 0 && p.isArithmetic(e.Base)
	}
	return !slices.ContainsFunc(formula.Children(e), func(child formula.Expr) bool { return !p.isArithmetic(child) })
}
