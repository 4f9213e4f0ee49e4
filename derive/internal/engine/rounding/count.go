package rounding

import (
	"math/big"
	"slices"
	"strings"

	"github.com/goflame/goflame/derive/internal/ir/cost"
)

// A count is the largest of some polynomials, in sizes and in unknowns.
type count []cost.Polynomial

func constant(n int64) count { return count{cost.Int(n)} }

// covers reports whether p ≥ q for all sizes, by comparing coefficients. It assumes
// nothing of an unknown, whose claim may be negative while its block is empty.
func covers(p, q cost.Polynomial) bool {
	return !slices.ContainsFunc(p.Sub(q).Monomials(), func(m cost.Monomial) bool { return m.Coefficient.Sign() < 0 || uses(unknownMark)(m) })
}

// uses returns a test for a variable that starts with any of the prefixes.
func uses(prefixes ...string) func(cost.Monomial) bool {
	return func(m cost.Monomial) bool {
		return slices.ContainsFunc(m.Variables, func(v string) bool {
			return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(v, prefix) })
		})
	}
}

// or returns the larger of c and d.
func (c count) or(d count) count {
	for _, p := range d {
		if !slices.ContainsFunc(c, func(q cost.Polynomial) bool { return covers(q, p) }) {
			c = append(slices.DeleteFunc(slices.Clone(c), func(q cost.Polynomial) bool { return covers(p, q) }), p)
		}
	}
	return c
}

func (c count) plus(d count) (sum count) {
	for _, p := range c {
		for _, q := range d {
			sum = sum.or(count{p.Add(q)})
		}
	}
	return sum
}

func (c count) add(n int64) count { return c.plus(constant(n)) }

func (c count) is(n int64) bool { return len(c) == 1 && c[0].Equal(cost.Int(n)) }

func (c count) substitute(values map[string]cost.Polynomial) (d count) {
	for _, p := range c {
		d = d.or(count{p.Substitute(values)})
	}
	return d
}

// join returns the least polynomial that covers all of c.
func (c count) join() (joined cost.Polynomial) {
	for i, p := range c {
		if i == 0 {
			joined = p
		}
		joined = joined.Add(only(p.Sub(joined), func(m cost.Monomial) bool { return m.Coefficient.Sign() > 0 }))
	}
	return joined
}

// only returns the sum of the monomials of p that keep accepts.
func only(p cost.Polynomial, keep func(cost.Monomial) bool) (sum cost.Polynomial) {
	for _, m := range p.Monomials() {
		if keep(m) {
			term := ratio(m.Coefficient)
			for _, name := range m.Variables {
				term = term.Mul(cost.Variable(name))
			}
			sum = sum.Add(term)
		}
	}
	return sum
}

func ratio(r *big.Rat) cost.Polynomial { return cost.Ratio(r.Num().Int64(), r.Denom().Int64()) }

// A tally says that a number is a sum of at most so many terms, in any order, each of
// which has at most so many roundings apart from those additions.
type tally struct{ terms, roundings count }

// exactly is the tally of a number that nothing has rounded.
var exactly = tally{constant(1), constant(0)}

// index returns the most roundings that any term meets.
func (t tally) index() count { return t.terms.plus(t.roundings).add(-1) }

// whole is the tally of a number that is taken as a single term.
func whole(roundings count) tally { return tally{constant(1), roundings} }

func (t tally) or(u tally) tally { return tally{t.terms.or(u.terms), t.roundings.or(u.roundings)} }

func (t tally) rounded(times count) tally { return tally{t.terms, t.roundings.plus(times)} }
