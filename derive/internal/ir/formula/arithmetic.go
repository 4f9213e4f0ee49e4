package formula

import (
	"slices"

	"github.com/goflame/goflame/derive/internal/ir/program"
)

// Arithmetic returns e, a formula for one number, as a program's. What is not
// plain arithmetic on scalars, or a power with a constant exponent, is left to other.
func Arithmetic(e Expr, other func(Expr) program.Scalar) program.Scalar {
	scalar := func(e Expr) program.Scalar { return Arithmetic(e, other) }
	switch e := e.(type) {
	case Int:
		return program.Const(e)
	case Identity:
		return program.Const(1)
	case Block:
		return program.Ref{Operand: e.Name}
	case Neg:
		return program.Neg{X: scalar(e.X)}
	case Transpose:
		return scalar(e.X)
	case Inverse:
		return program.Binary{Op: '/', X: program.Const(1), Y: scalar(e.X)}
	case Power:
		if n, ok := e.Exponent.(Int); ok {
			return scalar(Product(slices.Repeat([]Expr{e.Base}, int(n))...))
		}
	case Add:
		sum := scalar(e[0])
		for _, term := range e[1:] {
			if neg, ok := term.(Neg); ok {
				sum = program.Binary{Op: '-', X: sum, Y: scalar(neg.X)}
			} else {
				sum = program.Binary{Op: '+', X: sum, Y: scalar(term)}
			}
		}
		return sum
	case Mul:
		product := scalar(e[0])
		for _, factor := range e[1:] {
			if divisor, ok := factor.(Inverse); ok {
				product = program.Binary{Op: '/', X: product, Y: scalar(divisor.X)}
			} else if product == program.Const(-1) {
				product = program.Neg{X: scalar(factor)}
			} else {
				product = program.Binary{Op: '*', X: product, Y: scalar(factor)}
			}
		}
		return product
	}
	return other(e)
}
