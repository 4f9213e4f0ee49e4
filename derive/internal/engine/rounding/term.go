package rounding

import (
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/goflame/goflame/derive/internal/ir/formula"
)

// maxTerms limits a sum, far above what a spec's own limits let through in practice.
const maxTerms = 512

// An atom is a block, or a number that has only a name.
type atom struct {
	formula.Block
	kind             atomKind
	trans, symmetric bool
	// oneRow and oneCol describe it after any transposition.
	oneRow, oneCol bool
}

type atomKind uint8

const (
	datum atomKind = iota
	// An integer is a size or an index. Adding those is exact.
	integer
	// A series is itself a sum, whose magnitude is that of its terms. So nothing can be divided by it.
	series
)

func (a atom) String() string {
	if a.trans {
		return a.Block.String() + "ᵀ"
	}
	return a.Block.String()
}

// A term is a product of numbers, which commute, and a chain of blocks. An empty chain is the identity.
type term struct {
	coefficient *big.Rat
	powers      map[atom]int
	chain       []atom
	// lone says that it is a single element which has only been added, and so has no rounding of its own.
	lone bool
}

// A sum has no two terms with one key.
type sum []term

func number(n int64) sum {
	if n == 0 {
		return nil
	}
	return sum{{coefficient: big.NewRat(n, 1), lone: n == 1 || n == -1}}
}

func (a atom) sum() sum {
	if a.oneRow && a.oneCol {
		a.symmetric = true
		return sum{{coefficient: big.NewRat(1, 1), powers: map[atom]int{a: 1}, lone: true}}
	}
	return sum{{coefficient: big.NewRat(1, 1), chain: []atom{a}, lone: true}}
}

func named(kind atomKind, name string) sum {
	return atom{Block: formula.Block{Name: name}, kind: kind, oneRow: true, oneCol: true}.sum()
}

// key identifies t apart from its coefficient.
func (t term) key() string {
	var numbers []string
	for a, n := range t.powers {
		numbers = append(numbers, fmt.Sprint(a, "^", n))
	}
	slices.Sort(numbers)
	return fmt.Sprint(numbers, t.chain)
}

func (s sum) key() string {
	keys := make([]string, len(s))
	for i, t := range s {
		keys[i] = t.coefficient.RatString() + t.key()
	}
	slices.Sort(keys)
	return strings.Join(keys, "+")
}

// find returns the place in s of the term that is like t, or −1.
func (s sum) find(t term) int {
	return slices.IndexFunc(s, func(u term) bool { return slices.Equal(t.chain, u.chain) && maps.Equal(t.powers, u.powers) })
}

func (s sum) equal(r sum) bool {
	return len(s) == len(r) && !slices.ContainsFunc(s, func(t term) bool {
		i := r.find(t)
		return i < 0 || r[i].coefficient.Cmp(t.coefficient) != 0
	})
}

// has reports whether f holds for some number in s.
func (s sum) has(f func(atom) bool) bool {
	return slices.ContainsFunc(s, func(t term) bool { return slices.ContainsFunc(slices.Collect(maps.Keys(t.powers)), f) })
}

// integral reports whether s is arithmetic on sizes alone.
func (s sum) integral() bool {
	return !s.has(func(a atom) bool { return a.kind != integer }) && !slices.ContainsFunc(s, func(t term) bool { return len(t.chain) > 0 })
}

// plus refuses terms that cancel, since their rounding errors would not.
func (s sum) plus(r sum) sum {
	total := slices.Clone(s)
	for _, t := range r {
		i := total.find(t)
		if i < 0 {
			total = append(total, t)
			continue
		}
		if t.coefficient.Sign() != total[i].coefficient.Sign() && !(s.integral() && r.integral()) {
			refuse("a term is added and then taken away again, which does not undo its rounding errors")
		}
		t.coefficient, t.lone = new(big.Rat).Add(t.coefficient, total[i].coefficient), false
		if total[i] = t; t.coefficient.Sign() == 0 {
			total = slices.Delete(total, i, i+1)
		}
	}
	if len(total) > maxTerms {
		refuse("a value has more than %d terms", maxTerms)
	}
	return total
}

func (s sum) each(f func(term) term) (mapped sum) {
	for _, t := range s {
		mapped = mapped.plus(sum{f(t)})
	}
	return mapped
}

func (s sum) negated() sum {
	return s.each(func(t term) term {
		t.coefficient = new(big.Rat).Neg(t.coefficient)
		return t
	})
}

func (s sum) times(r sum) (product sum) {
	for _, t := range s {
		product = product.plus(r.each(t.times))
	}
	return product
}

func (t term) times(u term) term {
	p := term{coefficient: new(big.Rat).Mul(t.coefficient, u.coefficient), powers: map[atom]int{}, chain: slices.Concat(t.chain, u.chain)}
	maps.Copy(p.powers, t.powers)
	for a, n := range u.powers {
		if p.powers[a] += n; p.powers[a] == 0 {
			delete(p.powers, a)
		}
	}
	// A run of blocks from a row to a column is a number.
	if from := slices.IndexFunc(p.chain, func(a atom) bool { return a.oneRow }); from >= 0 {
		if length := 1 + slices.IndexFunc(p.chain[from:], func(a atom) bool { return a.oneCol }); length > 0 {
			inner := traceOf(p.chain[from : from+length])
			p.chain = slices.Delete(p.chain, from, from+length)
			return p.times(inner)
		}
	}
	return p
}

// traceOf returns the trace of a chain, under one name for all its rotations and transposes.
func traceOf(chain []atom) term {
	var names []string
	for _, c := range [][]atom{chain, transposed(chain)} {
		for i := range c {
			names = append(names, fmt.Sprint(slices.Concat(c[i:], c[:i])))
		}
	}
	return named(series, "trace"+slices.Min(names))[0]
}

// trace returns that of a square block of the given order.
func (s sum) trace(order sum) (total sum) {
	for _, t := range s {
		factor, row := order, slices.IndexFunc(t.chain, func(a atom) bool { return a.oneRow })
		if row >= 0 {
			factor = sum{{coefficient: big.NewRat(1, 1), chain: slices.Concat(t.chain[row:], t.chain[:row])}}
		} else if len(t.chain) > 0 {
			factor = sum{traceOf(t.chain)}
		}
		t.chain = nil
		total = total.plus(sum{t}.times(factor))
	}
	return total
}

func transposed(chain []atom) (reversed []atom) {
	for _, a := range slices.Backward(chain) {
		a.trans, a.oneRow, a.oneCol = !a.trans && !a.symmetric, a.oneCol, a.oneRow
		reversed = append(reversed, a)
	}
	return reversed
}

func (s sum) transposed() sum {
	return s.each(func(t term) term {
		t.chain = transposed(t.chain)
		return t
	})
}

// asDivisor makes one term of arithmetic on sizes, which is exact.
func (s sum) asDivisor() sum {
	if len(s) > 1 && s.integral() {
		return named(datum, "("+s.key()+")")
	}
	return s
}

// invertible reports whether s is a number whose relative error is no more than that of its factors.
func (s sum) invertible() bool {
	return len(s) == 1 && len(s[0].chain) == 0 && !s.has(func(a atom) bool { return a.kind == series })
}

func (t term) inverse() term {
	inverse := term{coefficient: new(big.Rat).Inv(t.coefficient), powers: map[atom]int{}}
	for a, n := range t.powers {
		inverse.powers[a] = -n
	}
	return inverse
}

func (s sum) inverse() sum {
	if s = s.asDivisor(); !s.invertible() {
		refuse("it divides by a sum, whose terms may cancel, or by the result of a loop")
	}
	return sum{s[0].inverse()}
}

// power returns s to an exponent that is linear in the sizes.
func (s sum) power(exponent sum) sum {
	result := number(1)
	for _, t := range exponent {
		base, n := s, t.coefficient.Num().Int64()
		if len(t.powers) > 0 {
			kind := series
			if s.invertible() {
				kind = datum
			}
			base = named(kind, "("+s.key()+")^"+t.key())
		}
		if n < 0 {
			base, n = base.inverse(), -n
		}
		for range n {
			result = result.times(base)
		}
	}
	return result
}

// ratioTo returns the number c for which s = c·r, if there is one that scales magnitudes as it does values.
func (s sum) ratioTo(r sum) (c sum, ok bool) {
	if len(s) != len(r) || len(s) == 0 {
		return nil, false
	}
	for _, t := range s {
		if slices.Equal(t.chain, r[0].chain) {
			t.chain = nil
			if c = (sum{t.times(r[0].inverse())}); c.invertible() && c.times(r).equal(s) {
				return c, true
			}
		}
	}
	return nil, false
}

// written returns s, which must be made of blocks, as a formula.
func (s sum) written() formula.Expr {
	var terms []formula.Expr
	for _, t := range s {
		var factors, divisors []formula.Expr
		if n := new(big.Int).Abs(t.coefficient.Num()).Int64(); n != 1 {
			factors = append(factors, formula.Int(n))
		}
		if !t.coefficient.IsInt() {
			divisors = append(divisors, formula.Inverse{X: formula.Int(t.coefficient.Denom().Int64())})
		}
		for _, a := range slices.SortedFunc(maps.Keys(t.powers), func(a, b atom) int { return strings.Compare(a.Name, b.Name) }) {
			if a.kind != datum {
				refuse("a number that is computed scales a matrix")
			}
			factors = append(factors, slices.Repeat([]formula.Expr{a.Block}, max(t.powers[a], 0))...)
			divisors = append(divisors, slices.Repeat([]formula.Expr{formula.Inverse{X: a.Block}}, max(-t.powers[a], 0))...)
		}
		for _, a := range t.chain {
			if factors = append(factors, a.Block); a.trans {
				factors[len(factors)-1] = formula.Transpose{X: a.Block}
			}
		}
		if len(t.chain) == 0 {
			factors = append(factors, formula.Identity{})
		}
		product := formula.Product(slices.Concat(factors, divisors)...)
		if t.coefficient.Sign() < 0 {
			product = formula.Neg{X: product}
		}
		terms = append(terms, product)
	}
	return formula.Total(terms...)
}
