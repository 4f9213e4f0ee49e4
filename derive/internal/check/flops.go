package check

import (
	"slices"

	"github.com/goflame/goflame/derive/internal/check/exact"
	"github.com/goflame/goflame/derive/internal/check/machine"
	"github.com/goflame/goflame/derive/internal/ir/cost"
)

// costs is a [cost.Loop] in a form that is quick to evaluate.
type costs struct {
	lists     [][]polynomial // indexed by machine.List
	invariant polynomial
	totals    []polynomial // parallel to the cases
}

type polynomial struct {
	claimed      cost.Polynomial
	coefficients []exact.Number
	variables    [][]string
}

func newPolynomial(claimed cost.Polynomial) polynomial {
	p := polynomial{claimed: claimed}
	for _, m := range claimed.Monomials() {
		p.coefficients, p.variables = append(p.coefficients, exact.Rat(m.Coefficient)), append(p.variables, m.Variables)
	}
	return p
}

func newCosts(loop *cost.Loop) *costs {
	c := &costs{invariant: newPolynomial(loop.Invariant)}
	for _, claimed := range append([][]cost.Polynomial{machine.Init: loop.Init, machine.Blocked: loop.Blocked, machine.Unblocked: loop.Unblocked}, loop.Final...) {
		var list []polynomial
		for _, p := range claimed {
			list = append(list, newPolynomial(p))
		}
		c.lists = append(c.lists, list)
	}
	for _, k := range loop.Cases {
		c.totals = append(c.totals, newPolynomial(k.Total))
	}
	return c
}

func (p polynomial) at(cut machine.Cut) (sum exact.Number) {
	for i, term := range p.coefficients {
		for _, name := range p.variables[i] {
			n := cut.Passed
			if name == cost.Block {
				n = cut.Block
			} else if name != cost.Passed {
				n = cut.Sizes.Of(name)
			}
			term = term.Mul(exact.Int(int64(n)))
		}
		sum = sum.Add(term)
	}
	return sum
}

func (r *run) requireFlops(claimed polynomial, counted int) {
	if want := claimed.at(r.frame.Cut); !want.Equal(exact.Int(int64(counted))) {
		machine.Failf("the count is %d flops, but %v is %v", counted, claimed.claimed, want)
	}
}

// Executed holds a statement to its own count.
func (r *run) Executed(list machine.List, index, flops int) {
	if int(list) >= len(r.costs.lists) || index >= len(r.costs.lists[list]) {
		machine.Failf("it has no flop count")
	}
	r.requireFlops(r.costs.lists[list][index], flops)
}

func (r *run) requireCountSoFar() {
	if r.step = "the cost invariant"; r.blocking == nil {
		r.requireFlops(r.costs.invariant, r.frame.Flops)
	}
}

// requireTotal holds the unblocked loop to every closed form that applies.
func (r *run) requireTotal() {
	applies := func(k cost.Case) bool { return r.sizes.Of(k.Smallest) == r.frame.Shortest() }
	if r.step = "the total cost"; !slices.ContainsFunc(r.variant.Cost.Cases, applies) {
		machine.Failf("no closed form is for these sizes")
	}
	for i, k := range r.variant.Cost.Cases {
		if r.blocking == nil && applies(k) {
			r.requireFlops(r.costs.totals[i], r.frame.Flops)
		}
	}
}
