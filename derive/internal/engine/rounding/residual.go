package rounding

import (
	"slices"

	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// A residual is one way to bound an equation: its terms add up to zero if each but the anchor is perturbed.
type residual struct {
	equation int
	terms    []formula.Expr
	// anchor is the place of a term that is left exact, and so out of the bound, or −1.
	anchor int
	// explicit says that the anchor is an output, which makes it a bound on the error itself.
	explicit bool
}

func (r residual) all() formula.Expr { return formula.Total(r.terms...) }

// rest returns the terms that are perturbed.
func (r residual) rest() formula.Expr {
	if r.anchor < 0 {
		return r.all()
	}
	return formula.Total(slices.Delete(slices.Clone(r.terms), r.anchor, r.anchor+1)...)
}

// residualsOf returns those of the equations, with the strongest of each first.
func (s space) residualsOf(equations []formula.Equation) (list []residual) {
	for i, equation := range equations {
		for _, e := range s.withoutInverses(equation) {
			r := residual{equation: i, terms: slices.Concat(terms(e.Left, false), terms(e.Right, true)), anchor: -1}
			var outputs, inputs []int
			for at, t := range r.terms {
				if !s.isSingle(t) {
					continue
				}
				if slices.ContainsFunc(formula.Find[formula.Block](t), func(b formula.Block) bool { return !s.isPermutation(b) && s.isOutput(b) }) {
					outputs = append(outputs, at)
				} else {
					inputs = append(inputs, at)
				}
			}
			// An output may be the one that the equation gives, or that of an earlier equation, which is as good as an input.
			for _, at := range outputs {
				list = append(list, residual{i, r.terms, at, true})
			}
			for _, at := range append(inputs, outputs...) {
				list = append(list, residual{i, r.terms, at, false})
			}
			list = append(list, r)
		}
	}
	return list
}

// terms returns the outermost terms of e, or of −e.
func terms(e formula.Expr, negated bool) (list []formula.Expr) {
	switch e := e.(type) {
	case formula.Add:
		for _, t := range e {
			list = append(list, terms(t, negated)...)
		}
		return list
	case formula.Neg:
		return terms(e.X, !negated)
	}
	if n, ok := e.(formula.Int); ok && n == 0 {
		return nil
	} else if negated {
		e = formula.Neg{X: e}
	}
	return []formula.Expr{e}
}

// isSingle reports whether e is a multiple of one operand or of the identity, in any order of its rows.
func (s space) isSingle(e formula.Expr) bool {
	switch e := e.(type) {
	case formula.Block, formula.Identity:
		return true
	case formula.Neg:
		return s.isSingle(e.X)
	case formula.Transpose:
		return s.isSingle(e.X)
	case formula.Mul:
		factors := slices.DeleteFunc(slices.Clone(e), func(x formula.Expr) bool {
			_, isInt := x.(formula.Int)
			return isInt || s.isPermutation(x)
		})
		return len(factors) == 1 && s.isSingle(factors[0])
	}
	return false
}

// inverted returns M if e is the inverse of a matrix M.
func (s space) inverted(e formula.Expr) (m formula.Expr, ok bool) {
	switch e := e.(type) {
	case formula.Transpose:
		m, ok = s.inverted(e.X)
		return formula.Transpose{X: m}, ok
	case formula.Inverse:
		return e.X, slices.ContainsFunc(formula.Find[formula.Block](e.X), func(b formula.Block) bool {
			o, _ := s.find(b.Name)
			return o.Kind == program.Matrix
		})
	}
	return nil, false
}

// withoutInverses multiplies e by the matrices whose inverses are the outer factors of one side.
// If that side is only an inverse, there are two ways to do so.
func (s space) withoutInverses(e formula.Equation) []formula.Equation {
	for _, e := range []formula.Equation{e, {Left: e.Right, Right: e.Left}} {
		if m, ok := s.inverted(e.Right); ok {
			return []formula.Equation{{Left: formula.Mul{m, e.Left}, Right: formula.Identity{}}, {Left: formula.Mul{e.Left, m}, Right: formula.Identity{}}}
		}
		factors, _ := e.Right.(formula.Mul)
		if len(factors) == 0 {
			continue
		}
		last := len(factors) - 1
		if m, ok := s.inverted(factors[0]); ok {
			return s.withoutInverses(formula.Equation{Left: formula.Mul{m, e.Left}, Right: formula.Product(factors[1:]...)})
		} else if m, ok := s.inverted(factors[last]); ok {
			return s.withoutInverses(formula.Equation{Left: formula.Mul{e.Left, m}, Right: formula.Product(factors[:last]...)})
		}
	}
	return []formula.Equation{e}
}

// inversesIn maps each triangular input to the output that the equations say is its inverse.
func (s space) inversesIn(residuals []residual) map[string]string {
	pairs := map[string]string{}
	for _, r := range residuals {
		if len(r.terms) != 2 || r.anchor < 0 || len(formula.Find[formula.Identity](r.terms[r.anchor])) == 0 {
			continue
		}
		product, _ := terms(r.rest(), false)[0].(formula.Mul)
		for i := 0; i < 2 && len(product) == 2; i++ {
			in, isInput := product[i].(formula.Block)
			out, isOutput := product[1-i].(formula.Block)
			if isInput && isOutput && !s.isOutput(in) && s.isOutput(out) {
				if o, _ := s.find(in.Name); o.Structure.Triangular() {
					pairs[in.Name] = out.Name
				}
			}
		}
	}
	return pairs
}
