package compose

import (
	"slices"

	"github.com/goflame/goflame/derive/internal/engine/algebra"
	"github.com/goflame/goflame/derive/internal/engine/pme"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// needsFactors reports whether a is an inverse that no primitive can apply.
func needsFactors(a algebra.Atom) bool { return a.Inv && !isFactor(a) }

// isFactor reports whether a primitive can apply the inverse of a.
func isFactor(a algebra.Atom) bool { return a.Triangular() || isPermutation(a) }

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
	pivots, l, u := atom("P", program.General), atom("L", program.UnitLower), atom("U", program.Upper)
	pivots.Of.Kind = program.Pivots
	p.pivot(pivots, algebra.Word(l, u), whole(o))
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

// pivot adds the stages that copy matrix, and factor the copy in its place with the given pivots.
func (p *Plan) pivot(pivots algebra.Atom, factors algebra.Term, matrix algebra.Sum) {
	copied := p.add("F", pivots.Of.Rows, pivots.Of.Cols, program.General)
	p.evaluate(copied, matrix)
	p.named = slices.DeleteFunc(p.named, func(d definition) bool { return d.value == copied })
	s := &Stage{Results: []*algebra.Operand{pivots.Of}, Over: map[*algebra.Operand]*algebra.Operand{},
		Equations: []Equation{{algebra.Sum{factors}, algebra.Of(pivots).Mul(whole(copied))}}}
	for _, f := range factors.Factors {
		s.Results, s.Over[f.Of] = append(s.Results, f.Of), copied
	}
	p.emit(s)
}

// pivotApart adds the stages for P·M = L·U, unless zero has another form or the factors overwrite M, as their loops need.
func (p *Plan) pivotApart(zero algebra.Sum) (ok bool) {
	unknowns := p.unknowns(zero)
	at := slices.IndexFunc(unknowns, isPermutation)
	if at < 0 {
		return false
	}
	pivots := unknowns[at]
	product, matrix := zero.Split(slices.Delete(unknowns, at, at+1)...)
	if len(product) != 1 {
		return false
	}
	if product[0].Factors[0] == pivots.Inverse() {
		product = algebra.Of(pivots).Mul(product)
	} else {
		matrix = algebra.Of(pivots.Inverse()).Mul(matrix)
	}
	factors := product[0].Factors
	if !isSign(product[0].Coef) || len(p.unknowns(matrix)) > 0 || len(matrix) == 0 || !pme.IsFactorization(factors) {
		return false
	}
	matrix = algebra.Sum{product[0].Scale().Inverse()}.Mul(matrix).Neg()
	if !slices.ContainsFunc(factors, func(f algebra.Atom) bool { return p.target(f.Of) == nil || !matrix.Equal(whole(p.target(f.Of))) }) {
		return false
	}
	var own []algebra.Atom
	for _, f := range factors {
		own = append(own, algebra.Atom{Of: p.add(f.Of.Name+"f", f.Of.Rows, f.Of.Cols, f.Of.Structure)})
	}
	p.pivot(pivots, algebra.Word(own...), matrix)
	for i, f := range factors {
		p.assign(f.Of, algebra.Of(own[i]))
	}
	return true
}

// factorization returns the known matrix that zero writes in terms of factors, and its inverse in those terms, or nil.
func (p *Plan) factorization(zero algebra.Sum) (matrix *algebra.Operand, inverse algebra.Term) {
	others := slices.DeleteFunc(zero.Blocks(), isFactor)
	if len(zero) != 2 || len(others) != 1 || p.pending[others[0].Of] || !isSquare(others[0]) {
		return nil, inverse
	}
	with, without := zero.Split(others[0])
	if len(with) != 1 || with[0].Count(others[0]) != 1 || !isSign(with[0].Coef) || !isSign(without[0].Coef) {
		return nil, inverse
	}
	word := with[0].Factors
	at := slices.Index(word, others[0])
	if at < 0 {
		return nil, inverse
	}
	// From X·A·Y = Z follows A⁻¹ = Y·Z⁻¹·X.
	return others[0].Of, with[0].Scale().Mul(algebra.Word(word[at+1:]...)).Mul(without.Neg()[0].Inverse()).Mul(algebra.Word(word[:at]...))
}

func isSign(n int64) bool { return n == 1 || n == -1 }

// solvesWith reports whether zero has the inverse of o, or o in a term with an unknown.
func (p *Plan) solvesWith(zero algebra.Sum, o *algebra.Operand) bool {
	return slices.ContainsFunc(zero, func(t algebra.Term) bool {
		return slices.ContainsFunc(t.Factors, func(a algebra.Atom) bool { return a.Of == o && (a.Inv || len(p.unknowns(algebra.Sum{t})) > 0) })
	})
}
