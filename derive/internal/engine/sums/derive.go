package sums

import (
	"slices"

	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/cost"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
	"github.com/goflame/goflame/derive/internal/spec"
)

// Derive returns the family of a spec that has a sum.
func Derive(s *spec.Spec) (*family.Family, error) {
	derive := deriveOne
	if len(s.Posts) > 1 || len(outermost(formula.Add{s.Posts[0].Left, s.Posts[0].Right})) > 1 {
		derive = deriveSeveral
	}
	f, err := derive(byValue(s))
	if err != nil {
		return nil, s.Posts[0].Pos.Errorf("%v", err)
	}
	return f, nil
}

func deriveOne(s *spec.Spec) (*family.Family, error) {
	r, err := analyse(s, nil)
	if err != nil {
		return nil, err
	}
	products, err := r.deriveProducts()
	if err != nil {
		return nil, err
	}
	var f *family.Family
	if helper := r.helper(); helper == nil {
		f = r.family(r, nil)
	} else {
		h := helper.family(helper, nil)
		f = r.family(helper, h)
		f.Helpers = []*family.Family{h}
	}
	f.Spec, f.Cropping, f.Helpers = r.spec, r.cropping, append(f.Helpers, products...)
	return f, nil
}

// costsIn returns the costs of those of the families that are not nil.
func costsIn(families ...*family.Family) cost.Library {
	return func(name string) (*program.Operation, *cost.Loop) {
		return families[slices.IndexFunc(families, func(f *family.Family) bool { return f != nil && f.Operation.Name == name })].Default()
	}
}

// helper returns the operation that sums a block, if that is not r itself.
func (r *series) helper() *series {
	used := symbols(formula.Mul(r.plain))
	if _, bare := r.whole.(formula.Sum); bare && len(used) == 0 {
		return nil
	}
	h := *r
	h.operation = &program.Operation{Name: r.operation.Name + "Part", Dims: r.operation.Dims, Operands: slices.Clone(r.operation.Operands)}
	declare := func(symbol formula.Symbol, name string) string {
		if !slices.Contains(used, symbol) {
			return ""
		}
		o := h.fresh(name)
		h.operation.Operands = append(h.operation.Operands, o)
		return o.Name
	}
	h.offset, h.length = declare(r.index, "offset"), declare(r.size, "length")
	h.whole = h.sum(formula.Whole, nil)
	return &h
}

// A choice is an invariant.
type choice struct {
	backward bool
	// bare drops the power from the term of the PME that is held.
	bare bool
	// carried keeps the powers that each step needs in variables.
	carried bool
}

// passed returns the end of the vector at which the loop starts.
func (c choice) passed() int {
	if c.backward {
		return tail
	}
	return head
}

// weighs reports whether a new term is multiplied by the power for the elements towards end.
func (r *series) weighs(c choice, end int) bool {
	return r.ratios[end] != nil && (!c.bare || end == c.passed())
}

func isZero(e formula.Expr) bool {
	n, ok := e.(formula.Int)
	return ok && n == 0
}

// choices lists the distinct invariants, in the order that numbers them.
func (r *series) choices() []choice {
	var list []choice
	for _, bare := range []bool{false, true} {
		for _, carried := range []bool{false, true} {
			for _, backward := range []bool{false, true} {
				c := choice{backward, bare, carried}
				if ahead := 1 - c.passed(); carried && r.weighs(c, ahead) && slices.ContainsFunc(r.ratios[ahead], isZero) {
					continue // it would divide by zero
				}
				if !carried && (r.weighs(c, head) && r.varies[head] || r.weighs(c, tail) && r.varies[tail]) {
					continue // each step would take a loop of its own
				}
				if (!bare || r.ratios[1-c.passed()] != nil) && (!carried || r.weighs(c, head) || r.weighs(c, tail)) {
					list = append(list, c)
				}
			}
		}
	}
	return list
}

// family derives every variant. Blocks are summed by callee, whose family is nil if it is r.
func (r *series) family(callee *series, calleeFamily *family.Family) *family.Family {
	op, result := r.operation, formula.Block{Name: r.result}
	halves := []formula.Part{formula.Head, formula.Tail}
	f := &family.Family{Operation: op, Post: []formula.Equation{{Left: result, Right: r.whole}}}
	split := formula.Replace(r.whole, func(formula.Sum) formula.Expr { return r.partial(halves, halves, halves) })
	f.PMEs = []family.PME{{Dims: []string{string(r.size)}, Solutions: []family.Solution{
		{Unknowns: []formula.Block{result}, Equations: []formula.Equation{{Left: result, Right: split}}, Explicit: true}}}}
	choices, library := r.choices(), costsIn(f, calleeFamily, r.products[head], r.products[tail])
	op.Variants = make([]program.Variant, len(choices))
	for i, c := range choices {
		l := r.loop(c, callee)
		op.Variants[i] = l.Variant
		op.Variants[i].Number = i + 1
		v := family.Variant{Variant: &op.Variants[i], Invariant: l.assertion(halves, 1)}
		thirds := []formula.Part{formula.Part0, formula.Part1, formula.Part2}
		v.Before, v.After = l.assertion(thirds, 1+c.passed()), l.assertion(thirds, 2-c.passed())
		v.Cost = cost.Count(f.Scope(v), library)
		f.Variants = append(f.Variants, v)
		if !c.bare && !c.carried {
			f.Rejected = append(f.Rejected, family.Rejected{Sweeps: []program.Sweep{{Dim: string(r.size), Backward: !c.backward}},
				Invariant: v.Invariant, Reason: "it does not hold at the start, when its sum is the whole, without real work"})
		}
	}
	f.ChooseDefaults()
	for _, v := range f.Variants {
		v.Cost.Blocked = cost.CountBlocked(f.Scope(v), library)
	}
	return f
}

// count returns the number of elements in parts.
func (r *series) count(parts ...formula.Part) formula.Expr {
	var sizes []formula.Expr
	for _, part := range parts {
		sizes = append(sizes, formula.Size{Of: formula.Block{Name: r.vector, Rows: part}})
	}
	return formula.Total(sizes...)
}

// sum returns the series over one part of the vectors, which follows the parts in before.
func (r *series) sum(part formula.Part, before []formula.Part) formula.Expr {
	var offset, factors []formula.Expr
	if r.offset != "" {
		offset = append(offset, formula.Block{Name: r.offset})
	}
	if len(before) > 0 {
		offset = append(offset, r.count(before...))
	}
	for i, factor := range r.factors {
		if r.geometric[i] {
			factor = substitute(factor, r.size, r.count(part))
		} else if offset != nil {
			factor = r.shift(factor, formula.Total(offset...))
		}
		if r.length != "" {
			factor = substitute(factor, r.size, formula.Block{Name: r.length})
		}
		factors = append(factors, formula.Replace(factor, func(e formula.Element) formula.Expr {
			if _, inner := factor.(formula.Sum); !inner {
				e.Index = r.index
			}
			return formula.Element{Vector: formula.Block{Name: e.Vector.Name, Rows: part}, Index: e.Index}
		}))
	}
	last := formula.Add{r.count(part), formula.Neg{X: formula.Int(1)}}
	return formula.Sum{Index: r.index, From: formula.Int(0), To: last, Body: formula.Product(factors...), Multiplies: r.multiplies}
}

func (r *series) power(end int, parts []formula.Part) formula.Expr {
	if r.varies[end] {
		var products []formula.Expr
		for _, part := range parts {
			products = append(products, r.over(end, part))
		}
		return formula.Product(products...)
	}
	return formula.Power{Base: formula.Product(r.ratios[end]...), Exponent: r.count(parts...)}
}

// partial returns the terms for the parts in held, each with the powers for the
// others in counted. Both are runs of all.
func (r *series) partial(held, counted, all []formula.Part) formula.Expr {
	var terms []formula.Expr
	for _, part := range held {
		factors, at := []formula.Expr{r.sum(part, all[:slices.Index(all, part)])}, slices.Index(counted, part)
		for end, others := range [][]formula.Part{head: counted[:at], tail: counted[at+1:]} {
			if r.ratios[end] != nil && len(others) > 0 {
				factors = append(factors, r.power(end, others))
			}
		}
		terms = append(terms, formula.Product(factors...))
	}
	if r.multiplies {
		return formula.Product(terms...)
	}
	return formula.Total(terms...)
}

// assertion returns the invariant when the boundary comes before all[boundary].
func (l *loop) assertion(all []formula.Part, boundary int) formula.Assertion {
	claim := func(name string, value formula.Expr) formula.Claim {
		return formula.Claim{Block: formula.Block{Name: name}, Values: []formula.Value{{Expr: value}}}
	}
	sides := [][]formula.Part{head: all[:boundary], tail: all[boundary:]}
	held, counted := sides[l.passed()], all
	if l.bare {
		counted = held
	}
	assertion := formula.Assertion{claim(l.result, l.partial(held, counted, all))}
	for end, carrier := range l.carriers {
		if carrier.Operand != "" {
			assertion = append(assertion, claim(carrier.Operand, l.power(end, sides[end])))
		}
	}
	return assertion
}
