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
	if len(group) == 1 {
		if matrix, inverse := p.factorization(group[0]); matrix != nil {
			p.inverses[matrix] = inverse
		}
		if p.pivotApart(group[0]) {
			return nil
		}
	}
	// Projections on orthonormal vectors would each form a product again.
	projects := slices.ContainsFunc(group, func(zero algebra.Sum) bool { q, _ := algebra.Orthonormality(zero); return q != nil })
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
		if slices.ContainsFunc(known, func(t algebra.Term) bool { return !isPlain(t) || projects && len(t.Factors) > 1 }) {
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
			advice := "for least squares write the normal equations, as in A' * A * x = A' * b"
			if len(p.spec.Posts) > 1 {
				advice = "eliminate unknowns until each equation determines one output from earlier ones, and " + advice
			}
			return nil, false, p.errorf("%v is not square, so it cannot be solved with; %s", side, advice)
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
	if len(s) == 1 && isSign(s[0].Coef) && !slices.ContainsFunc(s[0].Factors, func(a algebra.Atom) bool { return !isSquare(a) }) {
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
