package pme

import (
	"math/big"
	"slices"

	"github.com/goflame/goflame/derive/internal/ir/formula"
)

// Difference returns the left side of e less its right, times the integers that they are divided by.
func Difference(e formula.Equation) formula.Expr {
	numerator, _ := fraction(formula.Add{e.Left, formula.Neg{X: e.Right}})
	return numerator
}

// fraction returns e as a numerator over an integer. One above the limit on coefficients stays in the numerator, which is then refused.
func fraction(e formula.Expr) (numerator formula.Expr, denominator int64) {
	if inverse, ok := e.(formula.Inverse); ok {
		return reciprocal(inverse.X)
	}
	var below []int64
	numerator = formula.Map(e, func(child formula.Expr) formula.Expr {
		top, bottom := fraction(child)
		below = append(below, bottom)
		return top
	})
	if power, ok := e.(formula.Power); ok {
		n, _ := power.Exponent.(formula.Int)
		below = slices.Repeat(below[:1], min(max(int(n), 0), maxFactors))
	}
	terms, isSum := numerator.(formula.Add)
	denominator = 1
	for _, d := range below {
		if isSum {
			d /= new(big.Int).GCD(nil, nil, big.NewInt(d), big.NewInt(denominator)).Int64()
		}
		if denominator *= d; denominator > maxCoefficient {
			return e, 1
		}
	}
	for i, term := range terms {
		if below[i] != denominator {
			terms[i] = formula.Mul{formula.Int(denominator / below[i]), term}
		}
	}
	return numerator, denominator
}

// reciprocal is fraction for the inverse of e.
func reciprocal(e formula.Expr) (numerator formula.Expr, denominator int64) {
	switch e := e.(type) {
	case formula.Int:
		if e > 0 {
			return formula.Int(1), int64(e)
		}
	case formula.Neg:
		numerator, denominator = reciprocal(e.X)
		return formula.Neg{X: numerator}, denominator
	case formula.Mul:
		if n, ok := e[0].(formula.Int); ok && n > 1 {
			return fraction(formula.Mul{formula.Inverse{X: n}, formula.Inverse{X: formula.Product(e[1:]...)}})
		}
	}
	top, bottom := fraction(e)
	return formula.Mul{formula.Int(bottom), formula.Inverse{X: top}}, 1
}
