package simplify

import (
	"cmp"
	"maps"
	"slices"

	"github.com/goflame/goflame/derive/internal/ir/formula"
)

// A Linear is an integer combination of symbols and sizes. The nil key holds
// the constant, and no coefficient is zero.
type Linear map[formula.Expr]int64

// maxCoefficient keeps the product of two coefficients from overflowing.
const maxCoefficient = 1 << 30

// AsLinear returns e as a Linear, if it is one.
func AsLinear(e formula.Expr) (Linear, bool) { return AsLinearWithin(e, maxCoefficient) }

// AsLinearWithin is [AsLinear], but also fails if a coefficient on the way is
// beyond ±limit. The limit is at most 2³⁰.
func AsLinearWithin(e formula.Expr, limit int64) (Linear, bool) {
	var l Linear
	switch e := e.(type) {
	case formula.Int:
		l = l.Plus(Linear{nil: 1}, int64(e))
	case formula.Symbol, formula.Size:
		l = Linear{e: 1}
	case formula.Neg:
		x, ok := AsLinearWithin(e.X, limit)
		return l.Plus(x, -1), ok
	case formula.Add:
		for _, term := range e {
			x, ok := AsLinearWithin(term, limit)
			if !ok {
				return nil, false
			}
			l = l.Plus(x, 1)
		}
	case formula.Mul:
		l = Linear{nil: 1}
		for _, factor := range e {
			x, ok := AsLinearWithin(factor, limit)
			if !ok {
				return nil, false
			}
			if l, ok = l.times(x); !ok || !l.within(limit) {
				return nil, false
			}
		}
	default:
		return nil, false
	}
	return l, l.within(limit)
}

// times returns l·m, and whether that is linear.
func (l Linear) times(m Linear) (Linear, bool) {
	if m.Varies() {
		l, m = m, l
	}
	c, constant := m.Constant()
	return Linear{}.Plus(l, c), constant
}

func (l Linear) within(limit int64) bool {
	for _, c := range l {
		if max(c, -c) > limit {
			return false
		}
	}
	return true
}

// Plus returns l + times·m.
func (l Linear) Plus(m Linear, times int64) Linear {
	sum := Linear{}
	maps.Copy(sum, l)
	for atom, c := range m {
		if sum[atom] += times * c; sum[atom] == 0 {
			delete(sum, atom)
		}
	}
	return sum
}

// Constant returns the constant term, and whether there is no other.
func (l Linear) Constant() (int64, bool) {
	c := l[nil]
	return c, len(l) == 0 || len(l) == 1 && c != 0
}

// Varies reports whether l has more than a constant term.
func (l Linear) Varies() bool {
	_, constant := l.Constant()
	return !constant
}

// Expr writes l in one fixed order: what is added, what is subtracted, and the constant.
func (l Linear) Expr() formula.Expr {
	if c, ok := l.Constant(); ok {
		return formula.Int(c)
	}
	atoms := slices.DeleteFunc(slices.Collect(maps.Keys(l)), func(atom formula.Expr) bool { return atom == nil })
	slices.SortFunc(atoms, func(a, b formula.Expr) int {
		return cmp.Or(cmp.Compare(l[b], l[a]), cmp.Compare(formula.Text(a), formula.Text(b)))
	})
	return l.ExprIn(atoms...)
}

// ExprIn writes l with its atoms in the given order, which must have them all, and then the constant.
func (l Linear) ExprIn(atoms ...formula.Expr) formula.Expr {
	var terms []formula.Expr
	for _, atom := range append(slices.Clone(atoms), nil) {
		var term formula.Expr
		switch size := formula.Int(max(l[atom], -l[atom])); {
		case size == 0:
			continue
		case atom == nil:
			term = size
		case size == 1:
			term = atom
		default:
			term = formula.Mul{size, atom}
		}
		if l[atom] < 0 {
			term = formula.Neg{X: term}
		}
		terms = append(terms, term)
	}
	return formula.Total(terms...)
}
