package pme

import (
	"errors"
	"fmt"
	"slices"

	"github.com/goflame/goflame/derive/internal/engine/algebra"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// Limits on an equation that is multiplied out.
const (
	maxExpandedTerms = 32
	maxFactors       = 6
	maxCoefficient   = 1 << 24
)

// Expand multiplies out e, which is over the operands of p, and leaves its inverses to invert.
func Expand(e formula.Expr, p *algebra.Problem, invert func(algebra.Sum) (algebra.Sum, error)) (algebra.Sum, error) {
	var args []algebra.Sum
	switch e := e.(type) {
	case formula.Int:
		return algebra.Collect(algebra.Term{Coef: int64(e)}), nil
	case formula.Identity:
		return algebra.Sum{algebra.Word()}, nil
	case formula.Block:
		return algebra.Of(algebra.Atom{Of: p.Operand(e.Name)}), nil
	case formula.Power:
		n, ok := e.Exponent.(formula.Int)
		if !ok || n > maxFactors {
			return nil, fmt.Errorf("outside a sum, an exponent must be an integer from −1 to %d", maxFactors)
		}
		base, err := Expand(e.Base, p, invert) // once, or nested powers would take exponential time
		if err != nil {
			return nil, err
		}
		return multiply(slices.Repeat([]algebra.Sum{base}, int(n)))
	case formula.Symbol, formula.Element, formula.Sum:
		return nil, fmt.Errorf("%s can appear only inside a sum", formula.Text(e))
	}
	for _, child := range formula.Children(e) {
		arg, err := Expand(child, p, invert)
		if err != nil {
			return nil, err
		}
		args = append(args, arg)
	}
	switch e.(type) {
	case formula.Neg:
		return args[0].Neg(), nil
	case formula.Transpose:
		return args[0].T(), nil
	case formula.Inverse:
		return invert(args[0])
	case formula.Add:
		sum := algebra.Collect(slices.Concat(args...)...)
		return sum, checkSize(sum)
	}
	return multiply(args)
}

func multiply(factors []algebra.Sum) (algebra.Sum, error) {
	product := algebra.Sum{algebra.Word()}
	for _, factor := range factors {
		product = product.Mul(factor)
		if err := checkSize(product); err != nil {
			return nil, err
		}
	}
	return product, nil
}

// InvertProduct returns the inverse of a product of factors that primitives can solve with.
func InvertProduct(s algebra.Sum) (algebra.Sum, error) {
	if rows, _ := s.Dims(); rows == program.One && len(s[len(s)-1].Factors) > 1 {
		return nil, errors.New("only a scalar input can be divided by, not a computed number; compute that in an operation of its own, and pass it in")
	}
	if len(s) != 1 || max(s[0].Coef, -s[0].Coef) != 1 {
		return nil, errors.New("only a product of operands can be inverted; multiply both sides by this one instead")
	}
	for _, f := range s[0].Factors {
		if !f.Triangular() && f.Of.Kind != program.Pivots {
			return nil, fmt.Errorf("here only a triangular or diagonal matrix can be inverted, and %s is neither; invert it in an operation of its own, and pass that in", f.Of.Name)
		}
	}
	return algebra.Sum{s[0].Inverse()}, nil
}

func checkSize(s algebra.Sum) error {
	if len(s) > maxExpandedTerms {
		return fmt.Errorf("multiplied out, the equation has more than %d terms", maxExpandedTerms)
	}
	for _, t := range s {
		if max(len(t.Factors), len(t.Scalars)) > maxFactors {
			return fmt.Errorf("multiplied out, a term has more than %d factors", maxFactors)
		}
		if max(t.Coef, -t.Coef) > maxCoefficient {
			return fmt.Errorf("multiplied out, a coefficient is larger than %d", maxCoefficient)
		}
	}
	return nil
}
