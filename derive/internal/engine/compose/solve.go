package compose

import (
	"slices"

	"github.com/goflame/goflame/derive/internal/engine/algebra"
	"github.com/goflame/goflame/derive/internal/engine/pme"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// solve adds the stages for a group of equations, or puts an easier equation in their place.
func (p *Plan) solve(unknowns []algebra.Atom, group []algebra.Sum) error {
	if x := unknowns[0]; len(unknowns) == 1 && len(group) == 1 {
		value, ok, err := p.isolate(x, group[0])
		switch {
		case err != nil:
			return err
		case ok && len(p.unknowns(value)) > 0:
			p.open = slices.Insert(p.open, 0, equation{algebra.Of(x).Sub(value), p.pos})
			return nil
		case ok && value.Fits(x.Of.Structure):
			p.evaluate(x.Of, value)
			return nil
		}
	}
	stage := new(Stage)
	for _, u := range unknowns {
		stage.Results = append(stage.Results, u.Of)
	}
	for _, zero := range group {
		core, rest := zero.Split(unknowns...)
		for _, t := range core {
			if at := slices.IndexFunc(t.Factors, needsFactors); at >= 0 {
				return p.errorf("%s is inverted in a term with an unknown; multiply the equation by it, or give its inverse an equation of its own", t.Factors[at].Of.Name)
			}
		}
		known := rest.Neg()
		if core[0].Coef < 0 {
			core, known = core.Neg(), rest
		}
		if slices.ContainsFunc(known, func(t algebra.Term) bool { return !isPlain(t) }) {
			side := p.addFor("S", known)
			if shared := p.target(unknowns[0].Of); shared != nil && side.Structure.Symmetric() && !shared.Structure.Stores(1, 0) {
				side.Structure = program.SymmetricUpper
			}
			p.evaluate(side, known)
			known = whole(side)
		}
		stage.Equations = append(stage.Equations, Equation{core, known})
	}
	p.emit(stage)
	return nil
}

func whole(o *algebra.Operand) algebra.Sum { return algebra.Of(algebra.Atom{Of: o}) }

// isolate returns x, if zero is left·x·right less known terms and both sides can be inverted.
func (p *Plan) isolate(x algebra.Atom, zero algebra.Sum) (value algebra.Sum, ok bool, err error) {
	core, rest := zero.Split(x)
	if !slices.Contains(core[0].Factors, x) {
		core, rest = core.T(), rest.T()
	}
	var lefts, rights []algebra.Term
	for _, t := range core {
		at := slices.Index(t.Factors, x)
		if at < 0 || t.Count(x) > 1 {
			return nil, false, nil
		}
		lefts, rights = append(lefts, algebra.Word(t.Factors[:at]...)), append(rights, algebra.Word(t.Factors[at+1:]...))
	}
	alike := func(terms []algebra.Term) bool {
		return !slices.ContainsFunc(terms, func(t algebra.Term) bool { return !t.Equal(terms[0]) })
	}
	total := func(terms []algebra.Term) (s algebra.Sum) {
		for i, t := range terms {
			s = s.Add(algebra.Sum{core[i].Scale().Mul(t)})
		}
		return s
	}
	if core[len(core)-1].Coef < 0 {
		core, rest = core.Neg(), rest.Neg()
	}
	var sides [2]algebra.Sum
	switch {
	case alike(rights) && (!alike(lefts) || len(lefts[0].Factors) > 0):
		sides = [2]algebra.Sum{total(lefts), rights[:1]}
	case alike(lefts):
		sides = [2]algebra.Sum{lefts[:1], total(rights)}
	default:
		return nil, false, nil
	}
	for i, side := range sides {
		if rows, cols := side.Dims(); rows != cols {
			return nil, false, p.errorf("%v is not square, so it cannot be solved with; for least squares write the normal equations, as in A' * A * x = A' * b", side)
		}
		if sides[i], err = p.invert(side); err != nil {
			return nil, false, nil
		}
	}
	return sides[0].Mul(rest.Neg()).Mul(sides[1]), true, nil
}

// invert returns the inverse of s. Unless that is a product of inverses, s gets a name and an equation.
func (p *Plan) invert(s algebra.Sum) (algebra.Sum, error) {
	rows, _ := s.Dims()
	if rows == "" || rows == program.One {
		return pme.InvertProduct(s)
	}
	if len(s) == 1 && max(s[0].Coef, -s[0].Coef) == 1 && !slices.ContainsFunc(s[0].Factors, func(a algebra.Atom) bool { return !isSquare(a) }) {
		return algebra.Sum{s[0].Inverse()}, nil
	}
	a, ok := p.recall(s)
	if !ok {
		a = algebra.Atom{Of: p.addFor("S", s)}
		p.pending[a.Of], p.named = true, append(p.named, definition{s, a.Of})
		p.open = append(p.open, equation{algebra.Of(a).Sub(s), p.pos})
		p.Inverted = append(p.Inverted, algebra.Equation{Zero: s, Rows: rows, Cols: rows})
	}
	return algebra.Of(a.Inverse()), nil
}

func isSquare(a algebra.Atom) bool { return a.Of.Rows == a.Of.Cols }

func isPermutation(a algebra.Atom) bool { return a.Of.Kind == program.Pivots }

// needsFactors reports whether a is an inverse that no primitive can apply.
func needsFactors(a algebra.Atom) bool { return a.Inv && !a.Triangular() && !isPermutation(a) }

// factored returns s with every such inverse written in terms of factors.
func (p *Plan) factored(s algebra.Sum) algebra.Sum {
	return s.Substitute(func(a algebra.Atom) algebra.Sum {
		if !needsFactors(a) || a.Of.Commutes() {
			return algebra.Of(a)
		}
		if _, known := p.inverses[a.Of]; !known {
			p.inverses[a.Of] = p.factor(a.Of)
		}
		if a.Trans {
			return algebra.Sum{p.inverses[a.Of].T()}
		}
		return algebra.Sum{p.inverses[a.Of]}
	})
}

// factor states a factorization of o, and returns the inverse of o in its terms. A positive definite
// matrix is a triangle times its transpose. Any other is two triangles once its rows are permuted.
func (p *Plan) factor(o *algebra.Operand) algebra.Term {
	atom := func(name string, structure program.Structure) algebra.Atom {
		return algebra.Atom{Of: p.add(name, o.Rows, o.Cols, structure)}
	}
	if p.spd[o] && o.Structure.Symmetric() {
		var l algebra.Atom
		if o.Structure == program.SymmetricUpper {
			l = atom("U", program.Upper).T()
		} else {
			l = atom("L", program.Lower)
		}
		product := algebra.Word(l, l.T())
		p.emit(&Stage{Results: []*algebra.Operand{l.Of}, Equations: []Equation{{algebra.Sum{product}, whole(o)}}})
		return product.Inverse()
	}
	copied := atom("F", program.General)
	p.assign(copied.Of, whole(o))
	pivots, l, u := atom("P", program.General), atom("L", program.UnitLower), atom("U", program.Upper)
	pivots.Of.Kind = program.Pivots
	p.emit(&Stage{Results: []*algebra.Operand{pivots.Of, l.Of, u.Of}, Over: map[*algebra.Operand]*algebra.Operand{l.Of: copied.Of, u.Of: copied.Of},
		Equations: []Equation{{algebra.Sum{algebra.Word(l, u)}, algebra.Sum{algebra.Word(pivots, copied)}}}})
	return algebra.Word(u.Inverse(), l.Inverse(), pivots)
}

// definite reports whether s is positive definite if it is nonsingular: each term is a
// positive multiple of M·S·Mᵀ, where S is positive definite or absent.
func (p *Plan) definite(s algebra.Sum) bool {
	return len(s) > 0 && !slices.ContainsFunc(s, func(t algebra.Term) bool {
		for i := 0; i < len(t.Scalars); i += 2 {
			if i+1 == len(t.Scalars) || t.Scalars[i] != t.Scalars[i+1] {
				return true // only a square has a known sign
			}
		}
		return t.Coef < 0 || !t.Equal(t.T()) || len(t.Factors)%2 == 1 && !p.spd[t.Factors[len(t.Factors)/2].Of]
	})
}
