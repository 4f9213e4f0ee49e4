package weakest

import (
	"github.com/goflame/goflame/derive/internal/ir/cost"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/simplify"
)

// Flops returns the cost of each assignment, by the rules of package program.
// Arithmetic on indices is free.
func Flops(assignments []Assignment) []cost.Polynomial {
	counts := make([]cost.Polynomial, len(assignments))
	for i, a := range assignments {
		counts[i] = flops(a.Value)
	}
	return counts
}

func flops(e formula.Expr) (count cost.Polynomial) {
	if _, index := simplify.AsLinear(e); index {
		return count
	}
	children := formula.Children(e)
	switch e := e.(type) {
	case formula.Element:
		return count
	case formula.Power:
		if n, constant := e.Exponent.(formula.Int); constant {
			return flops(e.Base).Add(cost.Int(max(int64(n)-1, 0)))
		}
		return flops(e.Base).Add(Polynomial(e.Exponent))
	case formula.Inverse:
		count = cost.Int(1)
	case formula.Add:
		count = cost.Int(int64(len(e) - 1))
	case formula.Mul:
		for _, factor := range e[1:] {
			if _, divides := factor.(formula.Inverse); !divides {
				count = count.Add(cost.Int(1))
			}
		}
	}
	for _, child := range children {
		count = count.Add(flops(child))
	}
	return count
}

// Polynomial returns an expression that is linear in the index and the size.
func Polynomial(e formula.Expr) cost.Polynomial {
	linear, _ := simplify.AsLinear(e)
	p := cost.Int(linear[nil])
	for atom, c := range linear {
		if symbol, ok := atom.(formula.Symbol); ok {
			p = p.Add(cost.Variable(string(symbol)).Mul(cost.Int(c)))
		}
	}
	return p
}
