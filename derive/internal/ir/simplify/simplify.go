// Package simplify does the simplification that one does in one's head after a
// substitution: index arithmetic, zeros and ones, and sums of one term or none.
package simplify

import (
	"reflect"
	"slices"

	"github.com/goflame/goflame/derive/internal/ir/formula"
)

// Equal reports whether a and b are written alike.
func Equal(a, b formula.Expr) bool { return reflect.DeepEqual(a, b) }

// Substitute replaces the symbols, sizes and blocks that values has, all at once.
func Substitute(e formula.Expr, values map[formula.Expr]formula.Expr) formula.Expr {
	switch e.(type) {
	case formula.Symbol, formula.Size, formula.Block:
		if value, ok := values[e]; ok {
			return value
		}
		return e
	}
	return formula.Map(e, func(child formula.Expr) formula.Expr { return Substitute(child, values) })
}

// Set replaces one symbol, size or block.
func Set(e, variable, value formula.Expr) formula.Expr {
	return Substitute(e, map[formula.Expr]formula.Expr{variable: value})
}

// Expr simplifies e. It keeps the order of factors, which may be matrices.
func Expr(e formula.Expr) formula.Expr {
	e = formula.Map(e, Expr)
	if l, ok := AsLinear(e); ok {
		return l.Expr()
	}
	switch e := e.(type) {
	case formula.Add:
		return formula.Total(flatten[formula.Add](e, 0)...)
	case formula.Mul:
		return product(flatten[formula.Mul](e, 1))
	case formula.Neg:
		if inner, ok := e.X.(formula.Neg); ok {
			return inner.X
		}
	case formula.Inverse:
		if inner, ok := e.X.(formula.Inverse); ok {
			return inner.X
		} else if e.X == formula.Int(1) {
			return e.X
		}
	case formula.Transpose:
		if e.X == formula.Int(1) {
			return e.X
		}
	case formula.Power:
		if e.Exponent == formula.Int(0) {
			return formula.Int(1)
		} else if e.Exponent == formula.Int(1) {
			return e.Base
		}
	case formula.Sum:
		switch Expr(formula.Add{e.To, formula.Neg{X: e.From}}) {
		case formula.Int(-1):
			if e.Multiplies {
				return formula.Int(1)
			}
			return formula.Int(0)
		case formula.Int(0):
			return Expr(Set(e.Body, e.Index, e.From))
		}
	}
	return e
}

func flatten[L formula.Add | formula.Mul](list L, neutral formula.Int) []formula.Expr {
	var flat []formula.Expr
	for _, e := range list {
		if inner, ok := e.(L); ok {
			flat = append(flat, inner...)
		} else if e != neutral {
			flat = append(flat, e)
		}
	}
	return flat
}

func product(factors []formula.Expr) formula.Expr {
	if slices.Contains(factors, formula.Expr(formula.Int(0))) {
		return formula.Int(0)
	}
	if i := slices.Index(factors, formula.Expr(formula.Int(-1))); i >= 0 {
		return Expr(formula.Neg{X: product(slices.Delete(factors, i, i+1))})
	}
	return formula.Product(factors...)
}
