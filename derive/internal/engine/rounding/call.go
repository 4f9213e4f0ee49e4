package rounding

import (
	"slices"

	"github.com/goflame/goflame/derive/internal/ir/cost"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// A callee is an operation as one call sees it. As with flops, a call runs the unblocked loop of its first default.
type callee struct {
	space
	caller *run
	args   []program.Ref
	sizes  map[string]cost.Polynomial
}

// call applies the bounds that were derived for the operation.
func (r *run) call(c program.Call) {
	summary := r.summary(c.Operation)
	if len(summary.Post) == 0 {
		refuse("the sub-problem has %s", summary.Unbounded)
	}
	op := r.program.Operation(c.Operation)
	k := callee{space{Scope: program.Scope{Operation: op, Variant: new(program.Variant)}, parts: map[string][]part{program.One: unit.parts}}, r, c.Args, map[string]cost.Polynomial{}}
	for i, o := range op.Operands {
		rows, cols := r.Shape(c.Args[i])
		for dim, e := range map[string]program.Extent{o.Rows: rows, o.Cols: cols} {
			if a := r.axis(e.Dim, formula.Part(e.Span)); dim != program.One {
				k.parts[dim], k.sizes[dim] = a.parts, a.size()
			}
		}
	}
	for _, d := range op.Dims {
		if d.Min != nil && k.parts[d.Name] == nil {
			smaller := d.Min[0]
			if !covers(k.sizes[d.Min[1]], k.sizes[smaller]) {
				smaller = d.Min[1]
			}
			if !covers(k.sizes[d.Min[0]], k.sizes[smaller]) {
				refuse("either side of its argument may be the shorter")
			}
			k.parts[d.Name], k.sizes[d.Name] = k.parts[smaller], k.sizes[smaller]
		}
	}
	k.read = k.operand
	if summary.Unbounded == "" && k.isFormula(summary.chosen) {
		for i, res := range summary.chosen {
			k.compute(res, k.tally(summary, i))
		}
		return
	}
	for i, res := range summary.chosen {
		k.solve(res, k.tally(summary, i).index())
	}
	for _, c := range r.written(c) {
		if !r.due[c] || len(r.writers[c]) > 1 {
			refuse("it goes on to compute with the solution of a sub-problem that is not an output")
		}
		delete(r.values, c)
		r.final[c] = true
	}
}

// isFormula reports whether each residual gives an output in terms of inputs that no other overwrites.
func (k callee) isFormula(residuals []residual) bool {
	overwrites := slices.ContainsFunc(k.Operation.Operands, func(o program.Operand) bool { return o.Access == program.InOut })
	return (len(residuals) == 1 || !overwrites) && !slices.ContainsFunc(residuals, func(res residual) bool {
		return !res.explicit || slices.ContainsFunc(formula.Find[formula.Block](res.rest()), k.isOutput)
	})
}

func (k callee) tally(summary *result, i int) tally {
	t := summary.Post[i].Tally
	return tally{count{t.Terms.Claim.Substitute(k.sizes)}, count{t.Roundings.Claim.Substitute(k.sizes)}}
}

// argument returns what the caller passes for an input.
func (k callee) argument(name string) matrix {
	o, at := k.find(name)
	ref := k.args[at]
	if ref.Structure = o.Structure; ref.Trans {
		ref.Structure = o.Structure.Transposed()
	}
	return k.caller.source(ref)
}

// operand returns an input as the caller has it, or the blocks of the caller's outputs that an output will be.
func (k callee) operand(b formula.Block) grid {
	o, at := k.find(b.Name)
	rows, cols := k.axis(o.Rows, formula.Whole), k.axis(o.Cols, formula.Whole)
	if o.Access != program.Out {
		m := k.argument(b.Name)
		return newGrid(rows, cols, func(i, j int) sum { return m.at[i][j].summed().sum })
	}
	// An output starts where its argument does, whose parts the callee does not know if it takes it for a vector.
	height, width := k.caller.cells(blockAt(k.args[at]), o.Structure, func(cell, int, int) {})
	return newGrid(rows, cols, func(i, j int) sum {
		row, col := height.parts[i], width.parts[j]
		switch storage := k.args[at].Operand; {
		case stores(o.Structure, row, col):
			return k.caller.output(cell{storage, row.Part, col.Part}, o.Structure)
		case o.Structure.Symmetric():
			return k.caller.output(cell{storage, col.Part, row.Part}, o.Structure).transposed()
		case row.Part == col.Part:
			return number(1)
		}
		return nil
	})
}

// inherited returns the roundings that the arguments bring into any one term of e.
func (k callee) inherited(e formula.Expr) count {
	total := constant(0)
	switch e := e.(type) {
	case formula.Block:
		if k.isPermutation(e) || k.isOutput(e) {
			return total
		}
		for _, v := range slices.Concat(k.argument(e.Name).at...) {
			total = total.or(v.summed().index())
		}
		return total
	case formula.Add:
		for _, t := range e {
			total = total.or(k.inherited(t))
		}
		return total
	}
	for _, child := range formula.Children(e) {
		total = total.plus(k.inherited(child))
	}
	switch e.(type) {
	case formula.Power, formula.Sum:
		if !total.is(0) {
			refuse("no rule covers powers of a rounded argument")
		}
	}
	return total
}

// lone returns the argument that a term is, but for its sign and the order of its rows.
func (k callee) lone(e formula.Expr) (m matrix, ok bool) {
	switch e := e.(type) {
	case formula.Neg:
		return k.lone(e.X)
	case formula.Mul:
		if factors := slices.DeleteFunc(slices.Clone(e), k.isPermutation); len(factors) == 1 {
			return k.lone(factors[0])
		}
	case formula.Block:
		if !k.isOutput(e) {
			return k.argument(e.Name), true
		}
	}
	return m, false
}

// compute is the rule for an operation that is a formula for its output.
func (k callee) compute(res residual, t tally) {
	anchor, rest := res.terms[res.anchor], terms(res.rest(), true)
	if neg, ok := anchor.(formula.Neg); ok {
		anchor, rest = neg.X, terms(res.rest(), false)
	}
	output, ok := anchor.(formula.Block)
	if !ok {
		if product, isProduct := anchor.(formula.Mul); isProduct && len(product) == 2 {
			output, ok = product[1].(formula.Block)
			rest = []formula.Expr{formula.Mul{formula.Total(rest...), formula.Inverse{X: product[0]}}}
		}
	}
	if !ok {
		refuse("no rule covers the form of the sub-problem")
	}
	_, at := k.find(output.Name)
	dst := k.args[at]
	rows, cols := k.caller.cells(blockAt(dst), dst.Structure, func(cell, int, int) {})
	g := k.expand(formula.Total(rest...))
	if len(g.rows.parts) != len(rows.parts) || len(g.cols.parts) != len(cols.parts) {
		refuse("no rule covers the form of the sub-problem")
	}
	k.caller.update(dst, func(_ func() value, i, j int) value {
		v := value{sum: g.cells[i][j], tally: t}
		for _, e := range rest {
			if m, ok := k.lone(e); ok && m.rows.fits(rows) && m.cols.fits(cols) {
				added := m.at[i][j].summed()
				v.tally = tally{v.terms.plus(added.terms.add(-1)), v.roundings.or(added.roundings)}
			} else {
				v.roundings = v.roundings.or(t.roundings.plus(k.inherited(e)))
			}
		}
		return v
	})
}

// solve is the rule for an operation whose outputs obey an equation.
func (k callee) solve(res residual, index count) {
	left := k.expand(res.rest())
	right := scalar(nil)
	if res.anchor >= 0 {
		right = k.expand(formula.Neg{X: res.terms[res.anchor]})
	}
	right, index = right.shaped(left.rows, left.cols), index.plus(k.inherited(res.rest()))
	for i := range left.rows.parts {
		for j := range left.cols.parts {
			v := exact(right.cells[i][j])
			if res.anchor >= 0 {
				if m, ok := k.lone(res.terms[res.anchor]); ok {
					v.tally = m.at[i][j].summed().tally
				} else {
					v.tally = v.rounded(k.inherited(res.terms[res.anchor]))
				}
			}
			v.solved = &solution{roundings: index}
			k.caller.settle(left.cells[i][j], v)
			k.caller.reach(v)
		}
	}
}
