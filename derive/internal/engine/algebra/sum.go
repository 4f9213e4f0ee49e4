// Package algebra is the engine's normal form: sorted sums of products of
// blocks, with transposes and inverses pushed inward. Its order follows the
// declarations, never the names, so renaming changes nothing.
package algebra

import (
	"cmp"
	"slices"
)

// A Term is a product. With no Factors it is a multiple of the identity.
// Terms share their lists, which are never changed.
type Term struct {
	Coef    int64
	Scalars []Atom // which commute, sorted
	Factors []Atom
}

// Word returns the product of factors.
func Word(factors ...Atom) Term { return Term{Coef: 1, Factors: factors} }

// Scale returns t without its factors.
func (t Term) Scale() Term { return Term{Coef: t.Coef, Scalars: t.Scalars} }

// IsOne reports whether t is the identity.
func (t Term) IsOne() bool { return t.Coef == 1 && len(t.Scalars)+len(t.Factors) == 0 }

// Mul returns t·u, with inverses and orthonormal vectors cancelled.
func (t Term) Mul(u Term) Term {
	product := Term{t.Coef * u.Coef, t.Scalars, nil}
	if len(u.Scalars) > 0 {
		product.Scalars = slices.Clone(t.Scalars)
	}
	for _, s := range u.Scalars {
		if i := slices.Index(product.Scalars, s.Inverse()); i >= 0 {
			product.Scalars = slices.Delete(product.Scalars, i, i+1)
		} else {
			product.Scalars = append(product.Scalars, s)
		}
	}
	if len(u.Scalars) > 0 {
		slices.SortFunc(product.Scalars, compareAtoms)
	}
	left, right := t.Factors, u.Factors
	for len(left) > 0 && len(right) > 0 {
		a, b := left[len(left)-1], right[0]
		if inner := meet(a, b); inner && a != b.T() {
			return Term{}
		} else if !inner && a != b.Inverse() {
			break
		}
		left, right = left[:len(left)-1], right[1:]
	}
	switch {
	case len(left) == 0:
		product.Factors = right
	case len(right) == 0:
		product.Factors = left
	default:
		product.Factors = slices.Concat(left, right)
	}
	return product
}

// Over returns t with its scale divided by that of u, if that needs no division.
func (t Term) Over(u Term) (quotient Term, ok bool) {
	if t.Coef%u.Coef != 0 {
		return Term{}, false
	}
	quotient = Term{t.Coef / u.Coef, slices.Clone(t.Scalars), t.Factors}
	for _, s := range u.Scalars {
		i := slices.Index(quotient.Scalars, s)
		if i < 0 {
			return Term{}, false
		}
		quotient.Scalars = slices.Delete(quotient.Scalars, i, i+1)
	}
	return quotient, true
}

// T returns the transpose of t.
func (t Term) T() Term {
	t.Factors = reversed(t.Factors, Atom.T)
	return t
}

// Inverse returns the inverse of t, whose factors must be square and whose coefficient ±1.
func (t Term) Inverse() Term {
	return Term{Coef: 1}.Mul(Term{t.Coef, reversed(t.Scalars, Atom.Inverse), reversed(t.Factors, Atom.Inverse)})
}

func reversed(atoms []Atom, f func(Atom) Atom) []Atom {
	out := make([]Atom, len(atoms))
	for i, a := range atoms {
		out[len(atoms)-1-i] = f(a)
	}
	return out
}

// Count returns how many factors of t are the block b, in any form.
func (t Term) Count(b Atom) int {
	n := 0
	for _, f := range t.Factors {
		if f.Plain() == b {
			n++
		}
	}
	return n
}

// Is reports whether t is a multiple of a alone.
func (t Term) Is(a Atom) bool { return len(t.Factors) == 1 && t.Factors[0] == a }

// Equal reports whether t and u are the same term.
func (t Term) Equal(u Term) bool { return t.Coef == u.Coef && compareTerms(t, u) == 0 }

// compareTerms ignores coefficients, and puts short terms first.
func compareTerms(t, u Term) int {
	if c := cmp.Compare(len(t.Factors), len(u.Factors)); c != 0 {
		return c
	}
	for i, f := range t.Factors {
		if f != u.Factors[i] {
			return compareAtoms(f, u.Factors[i])
		}
	}
	return slices.CompareFunc(t.Scalars, u.Scalars, compareAtoms)
}

// A Sum is sorted, with like terms collected. The empty Sum is zero.
type Sum []Term

// Collect returns the sum of terms.
func Collect(terms ...Term) Sum { return collect(slices.Clone(terms)) }

// collect is Collect in place.
func collect(terms []Term) Sum {
	slices.SortFunc(terms, compareTerms)
	s := Sum(terms[:0])
	for _, t := range terms {
		if last := len(s) - 1; last >= 0 && compareTerms(s[last], t) == 0 {
			s[last].Coef += t.Coef
		} else {
			s = append(s, t)
		}
	}
	return slices.DeleteFunc(s, func(t Term) bool { return t.Coef == 0 })
}

// Of returns the sum that is a alone.
func Of(a Atom) Sum {
	if a.Of.Commutes() {
		return Sum{{Coef: 1, Scalars: []Atom{a}}}
	}
	return Sum{Word(a)}
}

// Map returns the sum of f of each term.
func (s Sum) Map(f func(Term) Term) Sum {
	terms := make([]Term, len(s))
	for i, t := range s {
		terms[i] = f(t)
	}
	return collect(terms)
}

// Add returns s + r.
func (s Sum) Add(r Sum) Sum { return collect(slices.Concat(s, r)) }

// Sub returns s − r.
func (s Sum) Sub(r Sum) Sum {
	terms := slices.Concat(s, r)
	for i := range r {
		terms[len(s)+i].Coef *= -1
	}
	return collect(terms)
}

// Neg returns −s.
func (s Sum) Neg() Sum { return s.Map(Term{Coef: -1}.Mul) }

// T returns the transpose of s.
func (s Sum) T() Sum { return s.Map(Term.T) }

// Mul returns s·r.
func (s Sum) Mul(r Sum) Sum {
	terms := make([]Term, 0, len(s)*len(r))
	for _, t := range s {
		for _, u := range r {
			terms = append(terms, t.Mul(u))
		}
	}
	return collect(terms)
}

// Equal reports whether s and r are the same sum.
func (s Sum) Equal(r Sum) bool { return slices.EqualFunc(s, r, Term.Equal) }

// Has reports whether t is a term of s.
func (s Sum) Has(t Term) bool { return slices.ContainsFunc(s, t.Equal) }

// Split returns the terms that mention any of blocks, and the others.
func (s Sum) Split(blocks ...Atom) (with, without Sum) {
	for _, t := range s {
		if slices.ContainsFunc(blocks, func(b Atom) bool { return t.Count(b) > 0 }) {
			with = append(with, t)
		} else {
			without = append(without, t)
		}
	}
	return with, without
}

// Blocks returns the distinct plain blocks among the factors of s, in order.
func (s Sum) Blocks() []Atom {
	var blocks []Atom
	for _, t := range s {
		for _, f := range t.Factors {
			blocks = append(blocks, f.Plain())
		}
	}
	slices.SortFunc(blocks, compareAtoms)
	return slices.Compact(blocks)
}

// Substitute returns s with every atom a, scalars included, replaced by f(a).
func (s Sum) Substitute(f func(Atom) Sum) Sum {
	var terms []Term
	for _, t := range s {
		product := Sum{{Coef: t.Coef}}
		for _, a := range slices.Concat(t.Scalars, t.Factors) {
			product = product.Mul(f(a))
		}
		terms = append(terms, product...)
	}
	return collect(terms)
}
