package compose

import (
	"slices"

	"github.com/goflame/goflame/derive/internal/engine/algebra"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// evaluate adds the stages that give x a value.
func (p *Plan) evaluate(x *algebra.Operand, value algebra.Sum) {
	p.spd[x] = p.spd[x] || p.definite(value)
	written := value
	value = p.withSumInside(p.factored(value))
	for at := 0; at < len(value); at++ {
		t := value[at]
		if shorter, ok := p.shorten(x, t, value); ok {
			value, at = value.Sub(algebra.Sum{t}).Add(algebra.Sum{shorter}), -1
		}
	}
	p.assign(x, value)
	p.named = append(p.named, definition{written, x})
	if len(value) == 1 && !value.Equal(written) {
		p.named = append(p.named, definition{value, x})
	}
}

// recall returns the value that holds s or its transpose, if there is one.
func (p *Plan) recall(s algebra.Sum) (algebra.Atom, bool) {
	for _, d := range p.named {
		if a := (algebra.Atom{Of: d.value}); d.sum.Equal(s) {
			return a, true
		} else if d.sum.Equal(s.T()) {
			return a.T(), true
		}
	}
	return algebra.Atom{}, false
}

// formed returns a value that a stage has given the product of factors, if there is one.
func (p *Plan) formed(factors ...algebra.Atom) (algebra.Atom, bool) {
	a, ok := p.recall(algebra.Sum{algebra.Word(factors...)})
	return a, ok && !p.pending[a.Of]
}

// form returns a value that holds the product of factors.
func (p *Plan) form(factors ...algebra.Atom) algebra.Atom {
	if a, ok := p.formed(factors...); ok {
		return a
	}
	product := algebra.Sum{algebra.Word(factors...)}
	w := p.addFor("W", product)
	switch {
	case len(factors) == 1 && !isPermutation(factors[0]):
		w.Structure = factors[0].Of.Structure
	case slices.ContainsFunc(factors, isApplied):
		w.Structure = program.General
	}
	p.assign(w, product)
	p.named = append(p.named, definition{product, w})
	return algebra.Atom{Of: w}
}

// withSumInside takes the square factors that all terms start or end with out of the sum, and forms the rest.
func (p *Plan) withSumInside(s algebra.Sum) algebra.Sum {
	if len(s) < 2 {
		return s
	}
	var outside [2]algebra.Term
	for side := range outside { // the second pass works on the transpose
		outside[side] = algebra.Word()
		for len(s[0].Factors) > 1 && isSquare(s[0].Factors[0]) &&
			!slices.ContainsFunc(s, func(t algebra.Term) bool { return t.Factors[0] != s[0].Factors[0] }) {
			outside[side] = outside[side].Mul(algebra.Word(s[0].Factors[0]))
			s = s.Map(func(t algebra.Term) algebra.Term { t.Factors = t.Factors[1:]; return t })
		}
		s = s.T()
	}
	if outside[0].IsOne() && outside[1].IsOne() {
		return s
	}
	inside := p.addFor("W", s)
	p.evaluate(inside, s)
	return algebra.Sum{outside[0]}.Mul(whole(inside)).Mul(algebra.Sum{outside[1].T()})
}

// isApplied reports whether a is not stored as a matrix, and so can only be applied in place.
func isApplied(a algebra.Atom) bool { return a.Inv || isPermutation(a) }

// isPlain reports whether one primitive can add t.
func isPlain(t algebra.Term) bool {
	return len(t.Factors) <= 2 && !slices.ContainsFunc(t.Factors, isApplied)
}

// isCongruence reports whether t is T·S·Tᵀ with a triangle T and a symmetric S, which has loops of its own.
func isCongruence(t algebra.Term) bool {
	return len(t.Factors) == 3 && t.Factors[0].Triangular() && t.Factors[1].Structure().Symmetric() && t.Equal(t.T())
}

// shorten forms part of t, a term of the value of x, unless one stage can take the term as it is.
func (p *Plan) shorten(x *algebra.Operand, t algebra.Term, value algebra.Sum) (algebra.Term, bool) {
	factors, alone := t.Factors, len(value) == 1
	replace := func(from, to int, with algebra.Atom) (algebra.Term, bool) {
		t.Factors = slices.Concat(factors[:from], []algebra.Atom{with}, factors[to:])
		return t, true
	}
	switch len(factors) {
	case 0:
		return t, false
	case 1:
		if a := factors[0]; !isApplied(a) || alone && (x.Structure == program.General || !isPermutation(a)) {
			return t, false
		}
		return replace(0, 1, p.stored(factors[0]))
	}
	if alone && x.Structure.Symmetric() && isCongruence(t) {
		return t, false
	}
	at := p.firstPair(factors, value)
	a, b := factors[at], factors[at+1]
	if w, ok := p.formed(a, b); ok {
		return replace(at, at+2, w)
	}
	if isApplied(a) && isApplied(b) {
		if isPermutation(b) {
			b = a
		}
		// Both give way if they are one matrix, so that a product with its own transpose stays symmetric.
		stored := p.stored(b)
		t.Factors = slices.Clone(factors)
		for i := at; i < at+2; i++ {
			if factors[i] == b {
				t.Factors[i] = stored
			} else if factors[i] == b.T() {
				t.Factors[i] = stored.T()
			}
		}
		return t, true
	}
	for i, f := range []algebra.Atom{a, b} {
		if (isApplied(a) || isApplied(b)) && !isApplied(f) && f.Triangular() {
			// What is solved with or permuted in place must be stored in full.
			full := p.add("W", f.Of.Rows, f.Of.Cols, program.General)
			p.assign(full, algebra.Of(f))
			return replace(at+i, at+i+1, algebra.Atom{Of: full})
		}
	}
	if len(factors) == 2 && (alone && (isPlain(t) || x.Structure == program.General) || isPlain(t) && p.occurrences(a, b, value) == 1) {
		return t, false
	}
	return replace(at, at+2, p.form(a, b))
}

// stored returns a value that holds the inverse or the permutation a as a matrix.
func (p *Plan) stored(a algebra.Atom) algebra.Atom {
	if a.Trans {
		return p.form(a.T()).T()
	}
	return p.form(a)
}
