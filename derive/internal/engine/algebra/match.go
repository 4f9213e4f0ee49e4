package algebra

import (
	"maps"
	"slices"

	"github.com/goflame/goflame/derive/internal/ir/program"
)

// A Binding gives, for each operand of one problem, an operand of another,
// perhaps transposed.
type Binding map[*Operand]Atom

// Match reports whether instance is the problem general with other operands
// put in, and which.
func Match(general, instance *Problem) (Binding, bool) {
	if len(general.Equations) != len(instance.Equations) || (general.Pivots == nil) != (instance.Pivots == nil) {
		return nil, false
	}
	b := Binding{}.equations(general.Equations, instance.Equations)
	if b != nil && general.Pivots != nil {
		b[general.Pivots] = Atom{Of: instance.Pivots}
	}
	if len(b) != len(general.Operands) {
		return nil, false
	}
	written := map[*Operand]bool{}
	for _, o := range general.Operands {
		to := b[o].Of
		if o.Overwrites != nil && b[o.Overwrites].Of != to.Overwrites || o.Output && written[to] {
			return nil, false
		}
		written[to] = true
	}
	return b, true
}

// equations extends b so that it turns each of from into that of to, or its negative.
func (b Binding) equations(from, to []Equation) Binding {
	if len(from) == 0 {
		return b
	}
	if len(from[0].Zero) != len(to[0].Zero) {
		return nil
	}
	for _, target := range []Sum{to[0].Zero, to[0].Zero.Neg()} {
		found := b.terms(from[0].Zero, target, func(b Binding) Binding { return b.equations(from[1:], to[1:]) })
		if found != nil {
			return found
		}
	}
	return nil
}

// terms pairs off from and to, and goes on with then. Only terms of like form
// are tried against each other, which keeps the search far from factorial.
func (b Binding) terms(from, to Sum, then func(Binding) Binding) Binding {
	if len(from) == 0 {
		return then(b)
	}
	t := from[0]
	for i, u := range to {
		if t.Coef != u.Coef || len(t.Factors) != len(u.Factors) || len(t.Scalars) != len(u.Scalars) {
			continue
		}
		extended := maps.Clone(b)
		if !slices.EqualFunc(slices.Concat(t.Scalars, t.Factors), slices.Concat(u.Scalars, u.Factors), extended.unify) {
			continue
		}
		if found := extended.terms(from[1:], slices.Concat(to[:i], to[i+1:]), then); found != nil {
			return found
		}
	}
	return nil
}

func (b Binding) unify(from, to Atom) bool {
	if from.Inv != to.Inv {
		return false
	}
	to.Inv = false
	if from.Trans {
		to = to.T()
	}
	if bound, ok := b[from.Of]; ok {
		return bound == to
	}
	b[from.Of] = to
	o, structure := from.Of, to.Of.Structure
	if to.Trans {
		structure = structure.Transposed()
	}
	rows, cols := to.Dims()
	return o.Structure == structure && o.Orthonormal == to.Of.Orthonormal &&
		(o.Rows == program.One) == (rows == program.One) && (o.Cols == program.One) == (cols == program.One) &&
		o.Output == to.Of.Output && o.Overwritten == to.Of.Overwritten &&
		(o.Overwrites == nil) == (to.Of.Overwrites == nil) &&
		!(to.Trans && (o.Output || o.Overwritten))
}
