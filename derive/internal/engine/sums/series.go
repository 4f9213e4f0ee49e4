// Package sums derives the loops for a number that is a sum over vectors.
//
// Splitting the range gives the PME. If the term has geometric factors,
//
//	S(a) = Σ f(aᵢ)·ρⁱ·σⁿ⁻¹⁻ⁱ = S(a_T)·σ^m(a_B) + S(a_B)·ρ^m(a_T),
//
// and an invariant holds one of the two terms, with or without its power. A
// power that each step needs may be carried in a variable of its own.
//
// The same holds if ρ and σ vary from element to element, with products in place of
// their powers. A product over the whole range splits as a sum does. Several sums are
// derived one by one, and then share a loop.
package sums

import (
	"errors"
	"fmt"
	"slices"

	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
	"github.com/goflame/goflame/derive/internal/ir/simplify"
	"github.com/goflame/goflame/derive/internal/spec"
)

// maxRepeat limits a constant exponent, which is multiplied out.
const maxRepeat = 16

// The two ends of a vector, which index the ratios of a series.
const (
	head = iota
	tail
)

// A series is a sum whose index runs from 0 over the whole of its vectors.
type series struct {
	spec      *spec.Spec
	cropping  *family.Cropping
	operation *program.Operation
	result    string
	vector    string // the first, whose sizes stand for all
	size      formula.Symbol
	index     formula.Symbol
	// factors multiply to the term, and geometric marks those whose exponents vary.
	factors   []formula.Expr
	geometric []bool
	// plain is the term without ρ and σ. Ratios holds their factors: the term is
	// multiplied by ρ for each element nearer the head, and by σ for each nearer the tail.
	plain  []formula.Expr
	ratios [2][]formula.Expr
	// multiplies says that the series is a product, and varies that a ratio depends on the element.
	multiplies bool
	varies     [2]bool
	// products holds, for each ratio that varies, the operation that multiplies it over a block.
	products [2]*family.Family
	// whole is the value of the result, with the sum in it.
	whole formula.Expr
	// offset and length, in a helper, name the inputs that say where its vectors
	// start in the caller's and how long those are.
	offset, length string
	// typed and restated hold the powers of the term, in the same order: as the
	// spec has them, and for an index that starts at 0.
	typed, restated []formula.Power
}

// Wanted reports whether s has a sum.
func Wanted(s *spec.Spec) bool {
	return slices.ContainsFunc(s.Posts, func(p spec.Post) bool { return len(formula.Find[formula.Sum](formula.Add{p.Left, p.Right})) > 0 })
}

var errAlone = errors.New("each equation of a spec with a sum has the output alone on one side; divide the other side by its factors")

// outermost returns the sums and products in e that lie in no other.
func outermost(e formula.Expr) (found []formula.Sum) {
	formula.Replace(e, func(sum formula.Sum) formula.Expr {
		found = append(found, sum)
		return sum
	})
	return found
}

// analyse reads the sum of s. If s restates another spec, typed holds the powers of that one's term.
func analyse(s *spec.Spec, typed []formula.Power) (*series, error) {
	r := &series{spec: s, typed: typed, operation: &program.Operation{Name: s.Name}}
	output, whole := s.Posts[0].Left, s.Posts[0].Right
	if _, ok := output.(formula.Block); !ok {
		output, whole = whole, output
	}
	block, alone := output.(formula.Block)
	found := outermost(whole)
	if !alone || len(found) != 1 || slices.Contains(formula.Find[formula.Block](whole), block) {
		return nil, errAlone
	}
	r.result, r.whole, r.index, r.multiplies = block.Name, whole, found[0].Index, found[0].Multiplies
	if err := r.declare(s); err != nil {
		return nil, err
	}
	outside := formula.Replace(whole, func(formula.Sum) formula.Expr { return block })
	if len(formula.Find[formula.Element](outside)) > 0 {
		return nil, errors.New("a vector can be indexed only inside the sum")
	}
	for _, b := range formula.Find[formula.Block](formula.Replace(whole, func(formula.Element) formula.Expr { return block })) {
		if s.Operand(b.Name).Kind != program.Number {
			return nil, fmt.Errorf("%s must be indexed", b.Name)
		}
	}
	if typed == nil {
		r.typed = formula.Find[formula.Power](found[0].Body)
	}
	if first, last, _ := r.bounds(found[0]); len(outermost(found[0].Body)) > 0 && (first != 0 || last != -1) {
		return nil, fmt.Errorf("a sum with a product in it must run from 0 to %s − 1", r.size)
	}
	cropped, windows, err := r.crop(s, found[0])
	if err != nil {
		return nil, err
	} else if cropped != nil {
		inner, err := analyse(cropped, r.typed)
		if err == nil {
			inner.cropping = &family.Cropping{Spec: s, Signature: r.operation, Windows: windows}
		}
		return inner, err
	}
	body, err := r.fromZero(found[0])
	if err != nil {
		return nil, err
	}
	r.restated = formula.Find[formula.Power](body)
	if err := r.split(body); err != nil {
		return nil, err
	}
	outside = formula.Replace(outside, func(p formula.Power) formula.Expr {
		if p.Exponent == formula.Expr(r.size) {
			return p.Base
		}
		return p
	})
	return r, r.checkScalar(formula.Mul(slices.Concat(r.plain, r.ratios[head], r.ratios[tail], []formula.Expr{outside})))
}

func (r *series) declare(s *spec.Spec) error {
	for _, o := range s.Operands {
		switch {
		case o.Kind != program.Number && (o.Kind != program.Vector || o.Rows == program.One):
			return fmt.Errorf("a spec with a sum has scalars and vectors only, unlike %s", o.Name)
		case o.Output != (o.Name == r.result) || o.Output && o.Kind != program.Number:
			return errors.New("each output of a spec with a sum is a scalar, with an equation of its own")
		case o.Kind == program.Vector && r.vector == "":
			r.vector, r.size = o.Name, formula.Symbol(o.Rows)
		case o.Kind == program.Vector && o.Rows != string(r.size):
			return fmt.Errorf("%s and %s must have one size", r.vector, o.Name)
		}
		operand := program.Operand{Name: o.Name, Kind: o.Kind, Rows: o.Rows, Cols: o.Cols}
		if o.Output {
			operand.Access = program.Out
		}
		r.operation.Operands = append(r.operation.Operands, operand)
	}
	if r.vector == "" {
		return errors.New("the sum runs over no vector")
	}
	r.operation.Dims = []program.Dim{{Name: string(r.size), Declared: string(r.size)}}
	return nil
}

// maxCoefficient limits the arithmetic on the index and the size.
const maxCoefficient = 1 << 24

// linear returns e as a combination of the index, the size and a constant, if it
// is one. A sum has no other symbols.
func linear(e formula.Expr) (simplify.Linear, bool) {
	return simplify.AsLinearWithin(e, maxCoefficient)
}

// offsetFrom returns c if e is symbol + c.
func offsetFrom(symbol formula.Symbol, e formula.Expr) (c int64, ok bool) {
	l, ok := linear(e)
	c, constant := l.Plus(simplify.Linear{symbol: 1}, -1).Constant()
	return c, ok && constant
}

// bounds returns the constants of a sum that runs from first to n + last, if it does.
func (r *series) bounds(sum formula.Sum) (first, last int64, ok bool) {
	from, isLinear := linear(sum.From)
	first, isConstant := from.Constant()
	last, endsNearSize := offsetFrom(r.size, sum.To)
	return first, last, isLinear && isConstant && endsNearSize
}

// fromZero returns the term of sum for an index that starts at 0.
func (r *series) fromZero(sum formula.Sum) (formula.Expr, error) {
	first, last, ok := r.bounds(sum)
	if !ok || last != first-1 {
		return nil, fmt.Errorf("the sum must run from a constant to %s and a constant, with at most one term for each element of %s", r.size, r.vector)
	}
	own := formula.Replace(sum.Body, func(formula.Sum) formula.Expr { return formula.Int(1) })
	for _, e := range formula.Find[formula.Element](own) {
		if at, ok := offsetFrom(r.index, e.Index); !ok || at != -first {
			return nil, fmt.Errorf("%s does not visit the elements in order from the first, which has index 0", formula.Text(e))
		}
	}
	if first == 0 {
		return sum.Body, nil
	}
	return r.shift(sum.Body, formula.Int(first)), nil
}

// shift adds by to the index wherever it does not pick an element.
func (r *series) shift(e, by formula.Expr) formula.Expr {
	e = substitute(e, r.index, formula.Add{r.index, by})
	return formula.Replace(e, func(x formula.Element) formula.Expr { return formula.Element{Vector: x.Vector, Index: r.index} })
}

func substitute(e formula.Expr, symbol formula.Symbol, with formula.Expr) formula.Expr {
	return formula.Replace(e, func(s formula.Symbol) formula.Expr {
		if s == symbol {
			return with
		}
		return s
	})
}

// symbols returns the index and the size, as far as e uses them other than to pick an element.
func symbols(e formula.Expr) []formula.Symbol {
	return formula.Find[formula.Symbol](formula.Replace(e, func(x formula.Element) formula.Expr { return x.Vector }))
}

// split sorts the factors of the term.
func (r *series) split(e formula.Expr) error {
	switch e := e.(type) {
	case formula.Neg:
		return r.split(formula.Mul{formula.Int(-1), e.X})
	case formula.Mul:
		for _, factor := range e {
			if err := r.split(factor); err != nil {
				return err
			}
		}
		return nil
	case formula.Sum:
		return r.splitProduct(e)
	}
	power, _ := e.(formula.Power)
	exponent, ok := linear(power.Exponent)
	r.factors, r.geometric = append(r.factors, e), append(r.geometric, ok && exponent.Varies())
	if r.multiplies && ok && exponent.Varies() {
		return fmt.Errorf("in a product, the exponent in %s must be a constant", r.quote(power))
	}
	if !ok || !exponent.Varies() {
		r.plain = append(r.plain, e)
		return nil
	}
	// The exponent is p·i + q·(n−1−i) + c.
	q := exponent[r.size]
	p, c := exponent[r.index]+q, exponent[nil]+q
	if min(p, q, c) < 0 || max(p, q, c) > maxRepeat {
		return fmt.Errorf("the exponent in %s must never be negative, and its coefficients at most %d", r.quote(power), maxRepeat)
	}
	if len(formula.Find[formula.Symbol](power.Base)) > 0 {
		return fmt.Errorf("the base of %s must be the same in every term", r.quote(power))
	}
	base := []formula.Expr{power.Base}
	r.ratios[head] = append(r.ratios[head], slices.Repeat(base, int(p))...)
	r.ratios[tail] = append(r.ratios[tail], slices.Repeat(base, int(q))...)
	r.plain = append(r.plain, slices.Repeat(base, int(c))...)
	return nil
}

// quote returns p as the spec has it, for a message.
func (r *series) quote(p formula.Power) string {
	text := formula.Text(p)
	if i := slices.IndexFunc(r.restated, func(q formula.Power) bool { return formula.Text(q) == text }); i >= 0 {
		return formula.Text(r.typed[i])
	}
	return text
}

// maxOperations limits the arithmetic in one term once constant powers are multiplied out.
const maxOperations = 4096

// checkScalar checks that e is arithmetic on numbers.
func (r *series) checkScalar(e formula.Expr) error {
	if len(outermost(e)) > 0 {
		return errInner
	}
	for _, p := range formula.Find[formula.Power](e) {
		if n, ok := p.Exponent.(formula.Int); !ok || n > maxRepeat {
			return fmt.Errorf("%s must be a factor of the whole term, with an exponent that is linear in %s, or have a constant one up to %d", r.quote(p), r.index, maxRepeat)
		}
	}
	if operations(e) > maxOperations {
		return fmt.Errorf("the term takes more than %d operations", maxOperations)
	}
	return nil
}

func operations(e formula.Expr) int {
	count := 1
	for _, child := range formula.Children(e) {
		count += operations(child)
	}
	if p, ok := e.(formula.Power); ok {
		count *= max(int(p.Exponent.(formula.Int)), 1) // a check evaluates the base of χ⁰ too
	}
	return min(count, maxOperations+1)
}

// fresh returns a name that no operand has, nor any of locals.
func (r *series) fresh(name string, locals ...program.Operand) program.Operand {
	name = program.Unique(name, func(name string) bool {
		return name == string(r.size) || name == string(r.index) ||
			slices.ContainsFunc(slices.Concat(r.operation.Operands, locals), func(o program.Operand) bool { return o.Name == name })
	})
	return program.Operand{Name: name, Kind: program.Number, Rows: program.One, Cols: program.One}
}
