package rounding

import (
	"slices"

	"github.com/goflame/goflame/derive/internal/ir/cost"
)

// A value is what a block holds: its terms, added up with the roundings that the tally
// allows. Each rounding is a factor 1 + δ, or its inverse, with |δ| ≤ u.
type value struct {
	sum
	tally
	// solved, if not nil, says that the block is not that sum but was solved for from it.
	solved *solution
}

// A solution x makes of(x) equal to a computed sum, if each term of it is given so many roundings.
type solution struct {
	of        func(x sum) sum
	roundings count
	// divisor is nil unless of only multiplies by that number.
	divisor sum
}

func exact(s sum) value {
	if len(s) == 0 {
		return value{tally: tally{constant(0), constant(0)}}
	}
	return value{sum: s, tally: exactly}
}

func (v value) isExact() bool {
	return v.solved == nil && (len(v.sum) == 0 || v.terms.is(1) && v.roundings.is(0))
}

// summed returns v as a sum, which a quotient is too.
func (v value) summed() value {
	if v.solved == nil {
		return v
	} else if v.solved.divisor == nil {
		refuse("it goes on to compute with the result of a solve that is not an output, and a solve bounds only its residual")
	}
	return value{sum: v.times(v.solved.divisor.inverse()), tally: v.rounded(v.solved.roundings)}
}

func (v value) negative() value {
	v.sum = v.negated()
	return v
}

// add is the rule for sums: the terms of both are now added in some order.
func (v value) add(w value) value {
	v, w = v.summed(), w.summed()
	if v.isExact() && w.isExact() && v.integral() && w.integral() {
		return exact(v.plus(w.sum))
	}
	return value{sum: v.plus(w.sum), tally: tally{v.terms.plus(w.terms), v.roundings.or(w.roundings)}}
}

// multiply is the rule for products, with inner terms to an element.
func (v value) multiply(w value, inner cost.Polynomial) value {
	switch single := inner.Equal(cost.Int(1)); {
	case len(v.sum) == 0 && v.terms.is(0), len(w.sum) == 0 && w.terms.is(0):
		return exact(nil)
	case single && v.isExact() && v.equal(number(1)):
		return w
	case single && v.isExact() && v.equal(number(-1)):
		return w.negative()
	}
	v, w = v.summed(), w.summed()
	product := value{sum: v.times(w.sum), tally: tally{count{inner}, v.index().plus(w.index()).add(1)}}
	// A single factor is spread over the other's terms, which so stay apart.
	if product.terms.is(1) && v.terms.is(1) {
		product.tally = w.rounded(v.roundings.add(1))
	} else if product.terms.is(1) && w.terms.is(1) {
		product.tally = v.rounded(w.roundings.add(1))
	}
	return product
}

// solve is the rule for solves: the new block x has of(x) = v, with so many roundings in each term.
func (v value) solve(of func(sum) sum, roundings count) value {
	next := &solution{of: of, roundings: roundings}
	if first := v.solved; first != nil {
		next.of, next.roundings = func(x sum) sum { return first.of(of(x)) }, first.roundings.plus(roundings)
	}
	v.solved = next
	return v
}

func (v value) divide(by value) value {
	by = by.summed()
	divisor, first := by.asDivisor(), v.solved
	v = v.solve(divisor.times, by.index().add(1))
	if first == nil {
		v.solved.divisor = divisor
	} else if first.divisor != nil {
		v.solved.divisor = divisor.times(first.divisor)
	}
	return v
}

// root takes a square root, whose one rounding is in both factors of its square.
func (v value) root() value {
	return v.solve(func(x sum) sum { return x.times(x) }, constant(2))
}

// power raises v to a power by multiplying. The first product, with 1, is exact.
func (v value) power(exponent cost.Polynomial) value {
	v = v.summed()
	var roundings count
	for _, p := range v.index().add(1) {
		roundings = roundings.or(count{p.Mul(exponent)})
	}
	if covers(exponent, cost.Int(1)) {
		roundings = roundings.add(-1)
	}
	return value{sum: v.sum.power(sizeSum(exponent)), tally: whole(roundings)}
}

// solving returns the roundings of the solve, if there was one.
func (v value) solving() count {
	if v.solved == nil {
		return constant(0)
	}
	return v.solved.roundings
}

// forward returns the most roundings in any term of the equation that v obeys.
func (v value) forward() count { return v.index().or(v.solving()) }

// backward is forward once the equation is divided by the roundings of a lone term, which leaves that one
// exact. The addition that joined it to any other term is in both, and cancels.
func (v value) backward() count { return v.terms.add(-1).plus(v.solving()).or(v.index().add(-1)) }

func (s sum) hasLone() bool { return slices.ContainsFunc(s, func(t term) bool { return t.lone }) }

// keepsLone reports whether each term that is lone in want is so in s, whatever its sign.
func (s sum) keepsLone(want sum) bool {
	return !slices.ContainsFunc(want, func(t term) bool {
		i := s.find(t)
		return t.lone && len(t.chain)+len(t.powers) > 0 && (i < 0 || !s[i].lone)
	})
}
