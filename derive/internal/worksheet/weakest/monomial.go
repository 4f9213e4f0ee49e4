package weakest

import (
	"slices"

	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/simplify"
)

// A monomial is a product of powers of distinct bases.
type monomial []power

type power struct {
	base     formula.Expr
	exponent simplify.Linear
}

func factorize(e formula.Expr) monomial {
	return monomial{}.times(simplify.Expr(e), simplify.Linear{nil: 1})
}

// times returns m·e^exponent.
func (m monomial) times(e formula.Expr, exponent simplify.Linear) monomial {
	switch e := e.(type) {
	case formula.Mul:
		for _, factor := range e {
			m = m.times(factor, exponent)
		}
		return m
	case formula.Neg:
		return m.times(formula.Int(-1), exponent).times(e.X, exponent)
	case formula.Power:
		if product, ok := simplify.AsLinear(formula.Mul{e.Exponent, exponent.Expr()}); ok {
			return m.times(e.Base, product)
		}
	}
	if e == formula.Int(1) {
		return m
	}
	m = slices.Clone(m)
	i := slices.IndexFunc(m, func(p power) bool { return simplify.Equal(p.base, e) })
	if i < 0 {
		return append(m, power{e, exponent})
	}
	if m[i].exponent = m[i].exponent.Plus(exponent, 1); len(m[i].exponent) == 0 {
		return slices.Delete(m, i, i+1)
	}
	return m
}

func (m monomial) over(divisor monomial) monomial {
	for _, p := range divisor {
		m = m.times(p.base, simplify.Linear{}.Plus(p.exponent, -1))
	}
	return m
}

func (p power) divides() bool {
	c, constant := p.exponent.Constant()
	return constant && c < 0
}

func (m monomial) expr() formula.Expr {
	factors := make(formula.Mul, len(m))
	for i, p := range m {
		factors[i] = formula.Power{Base: p.base, Exponent: p.exponent.Expr()}
		if p.divides() {
			factors[i] = formula.Inverse{X: formula.Power{Base: p.base, Exponent: formula.Int(-p.exponent[nil])}}
		}
	}
	return simplify.Expr(factors)
}
