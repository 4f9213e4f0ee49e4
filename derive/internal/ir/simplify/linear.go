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
func AsLinear(e formula.Expr) (Linear, bool) {
	var l Linear
	switch e := e.(type) {
	case formula.Int:
		l = l.Plus(Linear{nil: 1}, int64(e))
	case formula.Symbol, formula.Size:
		l = Linear{e: 1}
	case formula.Neg:
		x, ok := AsLinear(e.X)
		return l.Plus(x, -1), ok
	case formula.Add:
		for _, term := range e {
			x, ok := AsLinear(term)
			if !ok {
				return nil, false
			}
			l = l.Plus(x, 1)
		}
	case formula.Mul:
		l = Linear{nil: 1}
		for _, factor := range e {
			x, ok := AsLinear(factor)
			if l, ok = l.times(x, ok); !ok {
				return nil, false
			}
		}
	default:
		return nil, false
	}
	return l, l.small()
}

func (l Linear) times(m Linear, valid bool) (Linear, bool) {
	if _, constant := m.Constant(); !constant {
		l, m = m, l
	}
	c, constant := m.Constant()
	product := Linear{}.Plus(l, c)
	return product, valid && constant && product.small()
}

func (l Linear) small() bool {
	for _, c := range l {
		if max(c, -c) > maxCoefficient {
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

// Expr writes l in one fixed order: what is added, what is subtracted, and the constant.
func (l Linear) Expr() formula.Expr {
	if c, ok := l.Constant(); ok {
		return formula.Int(c)
	}
	atoms := slices.DeleteFunc(slices.Collect(maps.Keys(l)), func(atom formula.Expr) bool { return atom == nil })
	slices.SortFunc(atoms, func(a, b formula.Expr) int {
		return cmp.Or(cmp.Compare(l[b], l[a]), cmp.Compare(formula.Text(a), formula.Text(b)))
	})
	if l[nil] != 0 {
		atoms = append(atoms, nil)
	}
	terms := make([]formula.Expr, len(atoms))
	for i, atom := range atoms {
		switch size := formula.Int(max(l[atom], -l[atom])); {
		case atom == nil:
			terms[i] = size
		case size == 1:
			terms[i] = atom
		default:
			terms[i] = formula.Mul{size, atom}
		}
		if l[atom] < 0 {
			terms[i] = formula.Neg{X: terms[i]}
		}
	}
	return formula.Total(terms...)
}
