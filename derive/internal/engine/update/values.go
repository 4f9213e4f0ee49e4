package update

import (
	"slices"

	"github.com/goflame/goflame/derive/internal/engine/algebra"
	"github.com/goflame/goflame/derive/internal/engine/pme"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// Limits on the terms of a definition that is worth expanding, and of the result.
const (
	maxDefinition = 24
	maxExpansion  = 128
)

// A value is a sum that can be read from storage, or if inverse is set solved with.
type value struct {
	algebra.Sum
	ref     program.Ref
	shape   [2]algebra.Piece
	inverse bool
}

func (v value) transposed() value {
	v.ref.Trans = true
	return value{v.T(), v.ref, [2]algebra.Piece{v.shape[1], v.shape[0]}, v.inverse}
}

// A version is a cell before or after its change, with explicit unknowns expanded or not.
type version struct {
	cell              algebra.Cell
	changed, expanded bool
}

func (f *Frame) define(s *pme.Solution) {
	if definition := f.expand(s.Value()); len(definition) <= maxDefinition {
		f.definitions[s.Unknowns[0]] = definition
	}
}

// expand replaces explicit unknowns by their definitions. That shows equalities
// which depend on how they were computed, at the price of longer sums.
func (f *Frame) expand(s algebra.Sum) algebra.Sum {
	size := 0
	for _, t := range s {
		terms := 1
		for _, a := range t.Factors {
			terms = min(terms*max(len(f.definitions[a.Plain()]), 1), maxExpansion+1)
		}
		size += terms
	}
	if size > maxExpansion {
		return s
	}
	return s.Substitute(func(a algebra.Atom) algebra.Sum {
		definition, ok := f.definitions[a.Plain()]
		switch {
		case !ok || a.Inv:
			return algebra.Of(a)
		case a.Trans:
			return definition.T()
		}
		return definition
	})
}

// values returns all that can be read without touching the cells being written.
func (m moment) values(expanded bool) []value {
	values := make([]value, 0, 4*len(m.cells))
	for _, cell := range m.cells {
		if slices.Contains(m.writing, cell) || !m.inOrder(cell) {
			continue
		}
		v := version{cell, slices.Contains(m.changed, cell), expanded}
		stored, ok := m.stored[v]
		if !ok {
			stored = m.read(v)
			m.stored[v] = stored
		}
		values = append(values, stored...)
	}
	return values
}

func (s *search) read(v version) []value {
	var values []value
	add := func(sum algebra.Sum, structure program.Structure) {
		if v.expanded {
			sum = s.expand(sum)
		}
		forms := []value{{Sum: sum, ref: v.cell.Ref(structure), shape: v.cell.Original().Shape()}}
		if structure.Triangular() && len(sum) == 1 && len(sum[0].Factors) == 1 && sum[0].Scale().IsOne() {
			forms = append(forms, value{sum.Map(algebra.Term.Inverse), forms[0].ref, forms[0].shape, true})
		}
		values = append(values, forms...)
		for _, form := range forms {
			if t := form.transposed(); !t.Equal(form.Sum) {
				values = append(values, t)
			}
		}
	}
	state := s.before
	if v.changed {
		state = s.after
	}
	original := v.cell.Original()
	switch content, set := state[v.cell]; {
	case content.Final:
		for _, result := range s.problem.Results(v.cell) {
			add(algebra.Of(result), result.Structure())
			if solution := s.pme.Of(result); solution != nil && solution.Explicit && !v.expanded {
				add(solution.Value(), result.Structure())
			}
		}
	case !set && !v.cell.Storage.Output:
		add(algebra.Of(original), original.Structure())
	case set && original.Structure() == program.General && (v.cell.Rows != v.cell.Cols || s.general(v.cell)):
		add(content.Value, program.General)
	}
	return values
}

// general reports whether a partial result fills the whole of cell.
func (f *Frame) general(cell algebra.Cell) bool {
	results := f.problem.Results(cell)
	return len(results) > 1 || results[0].Structure() == program.General
}

// find returns the value that is the single factor a.
func find(values []value, a algebra.Atom) (value, bool) {
	i := slices.IndexFunc(values, func(v value) bool { return len(v.Sum) == 1 && v.Sum[0].Is(a) && v.Sum[0].Scale().IsOne() })
	if i < 0 {
		return value{}, false
	}
	return values[i], true
}

// A product is a multiple of a product of values.
type product struct {
	scale   algebra.Term
	factors []value
	sum     algebra.Sum // multiplied out
}

// temporaries counts the intermediate results that it takes.
func (p product) temporaries() int {
	if slices.ContainsFunc(p.factors, func(v value) bool { return v.inverse }) {
		return max(len(p.factors)-1, 1)
	}
	return max(len(p.factors)-2, 0)
}

// maxReadings limits the ways to read one term that are compared.
const maxReadings = 32

// cover takes products of values out of s for as long as it can, and returns them and the rest.
func (b *Budget) cover(s algebra.Sum, values []value, temporaries bool) (products []product, rest algebra.Sum) {
	for at := 0; at < len(s); at++ {
		if p, ok := b.explain(s[at], s, values, temporaries); ok {
			// A term that found no product finds none in what is left, either.
			earlier := s[:at]
			b.spend(len(s))
			products, s = append(products, p), s.Sub(p.sum)
			for at = -1; at+1 < len(s) && earlier.Has(s[at+1]); {
				at++
			}
		}
	}
	return products, s
}

// explain returns the best product that has the term t and no term outside s.
func (b *Budget) explain(t algebra.Term, s algebra.Sum, values []value, temporaries bool) (best product, found bool) {
	readings := 0
	cancels := slices.ContainsFunc(t.Factors, algebra.Atom.IsOrthonormal) // so a later factor may shorten a product
	var parse func(word []algebra.Atom, factors []value, scale algebra.Term)
	parse = func(word []algebra.Atom, factors []value, scale algebra.Term) {
		if !b.spend(1 + len(values)/16) {
			return
		}
		if len(word) == 0 {
			readings++
			p := product{scale, factors, algebra.Sum{scale}}
			if found && p.temporaries() > best.temporaries() {
				return
			}
			for _, v := range factors {
				if p.sum = p.sum.Mul(v.Sum); !b.spend(len(p.sum)) || len(p.sum) > len(s) && !cancels {
					return
				}
			}
			inside := p.sum.Has(t) && !slices.ContainsFunc(p.sum, func(u algebra.Term) bool { return !s.Has(u) })
			if inside && (!found || p.better(best)) {
				best, found = p, true
				best.factors = slices.Clone(factors)
			}
			return
		}
		for i := range values {
			v := &values[i]
			if !temporaries && (v.inverse || len(factors) == 2) {
				continue
			}
			for _, u := range v.Sum {
				n := len(u.Factors)
				if n == 0 || n > len(word) || readings > maxReadings || !slices.Equal(u.Factors, word[:n]) {
					continue
				}
				if quotient, ok := scale.Over(u); ok {
					parse(word[n:], append(factors, *v), quotient)
				}
			}
		}
	}
	parse(t.Factors, make([]value, 0, len(t.Factors)), t.Scale())
	return best, found
}

func (p product) better(q product) bool {
	if len(p.sum) != len(q.sum) && p.temporaries() == q.temporaries() {
		return len(p.sum) > len(q.sum)
	}
	return p.temporaries() < q.temporaries()
}
