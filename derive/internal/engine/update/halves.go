package update

import (
	"slices"

	"github.com/goflame/goflame/derive/internal/engine/algebra"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// Limits on the search for halves: the work for one update, and the products at one moment that are chosen among.
const (
	halvesBudget = 20_000
	maxChoices   = 6
)

// An effect says what a step has done to its destination.
type effect struct {
	leaves algebra.Sum
	// adds, if not nil, is the product that it has added, with the help of the steps − 1 before it.
	adds  algebra.Sum
	steps int
}

// inHalves rids the updates of symmetric blocks of their temporaries where it can.
//
// If a block V becomes V + X·S, where S is symmetric, then V·Xᵀ + X·Vᵀ + X·S·Xᵀ is the old V times Xᵀ
// plus X times the new Vᵀ. So a symmetric term can be added in two halves, one before and one after
// another block's update, and X·S·Xᵀ is never formed. The first kept locals of r stay in any case.
func (s *search) inHalves(r recipe, kept int) recipe {
	budget := Budget(halvesBudget)
	for from := 0; from < len(r.steps); from++ {
		dst, sum, to := additions(r.steps, from)
		if to == from {
			continue
		}
		others := slices.Concat(r.steps[:from], r.steps[to:])
		first, last := from, from
		for first > 0 && !others[first-1].touches(dst) {
			first--
		}
		for last < len(others) && !others[last].touches(dst) {
			last++
		}
		h := halving{search: s, budget: &budget, dst: dst, others: others}
		if slices.ContainsFunc(r.steps[from:to], func(s Step) bool { return s.effect == nil }) {
			if spread, ok := h.spread(s.expand(sum), first, last); ok {
				r.steps, to = slices.Concat(others[:first], spread), first
			}
		}
		from = max(from, to-1)
	}
	r.locals = slices.Concat(r.locals[:kept], slices.DeleteFunc(slices.Clone(r.locals[kept:]), func(o program.Operand) bool {
		return !slices.ContainsFunc(r.steps, func(s Step) bool {
			return slices.ContainsFunc(s.refs(), func(ref program.Ref) bool { return ref.Operand == o.Name })
		})
	}))
	return r
}

// additions returns the run of steps from the given one that do no more than add products to one symmetric block.
func additions(steps []Step, from int) (dst program.Ref, sum algebra.Sum, to int) {
	to = from
	for i := from; i < len(steps); i++ {
		e := steps[i].effect
		if e == nil {
			continue
		}
		own := steps[i].refs()[0]
		if e.adds == nil || e.steps != i+1-to || !own.Structure.Symmetric() || to > from && own != dst {
			break
		}
		dst, sum, to = own, sum.Add(e.adds), i+1
	}
	return dst, sum, to
}

func (s Step) refs() []program.Ref {
	if s.Call != nil {
		return s.Call.Args
	}
	return program.Refs(s.Stmt)
}

func sameBlock(a, b program.Ref) bool {
	return a.Operand == b.Operand && a.Rows == b.Rows && a.Cols == b.Cols
}

func (s Step) touches(block program.Ref) bool {
	return slices.ContainsFunc(s.refs(), func(r program.Ref) bool { return sameBlock(r, block) })
}

func (s Step) writes(block program.Ref) bool {
	if s.Call == nil {
		return sameBlock(s.refs()[0], block)
	}
	return slices.ContainsFunc(s.Call.Problem.Operands, func(o *algebra.Operand) bool { return o.Output && sameBlock(s.Call.Args[o.Index], block) })
}

// A halving places the products that are added to dst among the other steps.
type halving struct {
	*search
	budget *Budget
	dst    program.Ref
	others []Step
}

// spread returns the other steps from the one at on, with products of two blocks among them that add up to sum.
// None comes after the step at last has begun.
func (h halving) spread(sum algebra.Sum, at, last int) ([]Step, bool) {
	if len(sum) == 0 {
		return h.others[at:], true
	}
	if at > last || *h.budget < 0 {
		return nil, false
	}
	products, _ := h.budget.cover(sum, h.valuesAt(at), false)
	products = products[:min(len(products), maxChoices)]
	for chosen := 1<<len(products) - 1; chosen >= 0; chosen-- {
		var r recipe
		rest := sum
		for i, p := range products {
			if chosen&(1<<i) != 0 {
				r.accumulate(h.Frame, h.dst, p, false)
				rest = rest.Sub(p.sum)
			}
		}
		next := min(at+1, len(h.others))
		if at == last && len(rest) > 0 {
			continue
		}
		if later, ok := h.spread(rest, next, last); ok {
			return slices.Concat(r.steps, h.others[at:next], later), true
		}
	}
	return nil, false
}

// valuesAt returns what can be read just before one of the other steps.
func (h halving) valuesAt(at int) (values []value) {
	for _, cell := range h.cells {
		ref := cell.Ref(program.General)
		writes := func(s Step) bool { return s.writes(ref) }
		done, toCome := slices.DeleteFunc(slices.Clone(h.others[:at]), func(s Step) bool { return !writes(s) }), slices.ContainsFunc(h.others[at:], writes)
		switch {
		case sameBlock(ref, h.dst):
		case len(done) == 0 || !toCome:
			values = append(values, h.read(version{cell, len(done) > 0, true})...)
		case done[len(done)-1].effect != nil && done[len(done)-1].refs()[0] == ref:
			v := value{Sum: h.expand(done[len(done)-1].effect.leaves), ref: ref, shape: cell.Original().Shape()}
			values = append(values, v, v.transposed())
		}
	}
	return values
}
