package engine

import (
	"fmt"
	"slices"

	"github.com/goflame/goflame/derive/internal/engine/algebra"
	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/simplify"
)

// rankConditions returns what the sizes need for orthonormal vectors, and for each equation of p whose one side has full rank:
// the identity, or triangular factors, by which the algorithms divide.
func rankConditions(p *algebra.Problem) (conditions []family.SizeCondition) {
	for _, o := range p.Operands {
		if length, count := o.Basis().Dims(); o.Orthonormal != 0 && p.Declared(length) != p.Declared(count) {
			conditions = append(conditions, family.SizeCondition{Terms: []string{p.Declared(length)}, Limit: p.Declared(count)})
		}
	}
	for _, e := range p.Equations {
		for _, q := range e.Zero.Blocks() {
			// The equation factors what it has beside Q if no other output is in that.
			with, known := e.Zero.Split(q)
			if q.Of.Orthonormal == 0 || len(with) != 1 || slices.ContainsFunc(known.Blocks(), func(a algebra.Atom) bool { return a.Of.Output }) {
				continue
			}
			if _, count := q.Of.Basis().Dims(); count == e.Cols {
				conditions = append(conditions, fullRank(p, known, count)...)
			} else if count == e.Rows {
				conditions = append(conditions, fullRank(p, known.T(), count)...)
			}
		}
		at := slices.IndexFunc(e.Zero, func(t algebra.Term) bool {
			return len(t.Factors) != 1 && !slices.ContainsFunc(t.Factors, func(a algebra.Atom) bool { return !a.Of.Output || !a.Triangular() })
		})
		if at >= 0 && e.Rows == e.Cols {
			conditions = append(conditions, fullRank(p, e.Zero.Sub(e.Zero[at:at+1]), e.Rows)...)
		}
	}
	return conditions
}

// fullRank returns what the sizes need for s, which has order columns, to have that rank.
func fullRank(p *algebra.Problem, s algebra.Sum, order string) (conditions []family.SizeCondition) {
	for _, terms := range s.Bottlenecks(order, p.Declared) {
		conditions = append(conditions, family.SizeCondition{Terms: terms, Limit: p.Declared(order)})
	}
	return conditions
}

// divisorConditions returns the sizes at which e divides by zero. The term of an empty sum is never evaluated.
func divisorConditions(e formula.Expr, inSum bool) (conditions []family.SizeCondition) {
	sum, isSum := e.(formula.Sum)
	for _, child := range formula.Children(e) {
		conditions = append(conditions, divisorConditions(child, inSum || isSum)...)
	}
	conditions = slices.DeleteFunc(conditions, func(c family.SizeCondition) bool { return isSum && c.Terms[0] == string(sum.Index) })
	inverse, ok := e.(formula.Inverse)
	if !ok {
		return conditions
	}
	for _, factor := range factorsOf(inverse.X) {
		if sum, ok := factor.(formula.Sum); ok && !sum.Multiplies {
			conditions = append(conditions, notEmpty(sum)...)
			continue
		}
		l, _ := simplify.AsLinear(factor)
		symbols := formula.Find[formula.Symbol](l.Expr())
		if len(symbols) != 1 || l[nil]%l[symbols[0]] != 0 {
			continue
		}
		if root := -l[nil] / l[symbols[0]]; root > 0 || root == 0 && !inSum {
			conditions = append(conditions, family.SizeCondition{Terms: []string{string(symbols[0])}, Limit: fmt.Sprint(root), Unequal: true})
		}
	}
	return conditions
}

// notEmpty returns what its size needs for sum to have a term.
func notEmpty(sum formula.Sum) []family.SizeCondition {
	l, _ := simplify.AsLinear(formula.Add{sum.To, formula.Neg{X: sum.From}})
	if sizes := formula.Find[formula.Symbol](l.Expr()); len(sizes) == 1 && l[sizes[0]] == 1 && l[nil] < 0 {
		return []family.SizeCondition{{Terms: []string{string(sizes[0])}, Limit: fmt.Sprint(-l[nil])}}
	}
	return nil
}

// factorsOf returns expressions of which one is zero if e is.
func factorsOf(e formula.Expr) (factors []formula.Expr) {
	switch e := e.(type) {
	case formula.Mul:
		for _, factor := range e {
			factors = append(factors, factorsOf(factor)...)
		}
		return factors
	case formula.Power:
		return factorsOf(e.Base)
	}
	return []formula.Expr{e}
}
