package cost

import (
	"fmt"
	"slices"

	"github.com/goflame/goflame/derive/internal/ir/program"
)

func (c counter) each(statements []program.Stmt) []Polynomial {
	flops := make([]Polynomial, len(statements))
	for i, s := range statements {
		flops[i] = c.statement(s)
	}
	return flops
}

func (c counter) size(e program.Extent) Polynomial {
	if e.Dim == program.One {
		return Int(1)
	}
	sweep, swept := c.Variant.Sweep(e.Dim)
	if !swept || e.Span == program.Whole {
		return Variable(e.Dim)
	}
	var size Polynomial
	for part, end := e.Span.Parts(); part < end; part++ {
		switch {
		case part == 1:
			size = size.Add(c.block)
		case (part == 2) == sweep.Backward:
			size = size.Add(Variable(Passed))
		default:
			size = size.Add(Variable(e.Dim).Sub(c.block.Add(Variable(Passed))))
		}
	}
	return size
}

// A constraint says which values two of the indices of a sum may take together.
type constraint struct {
	i, j   int
	allows func(i, j int) bool
}

func stored(r program.Ref, i, j int) []constraint {
	if r.Structure == program.General {
		return nil
	}
	return []constraint{{i, j, r.Structure.Stores}}
}

func nonzero(r program.Ref, i, j int) []constraint {
	if !r.Structure.Triangular() {
		return nil
	}
	if r.Trans {
		i, j = j, i
	}
	return []constraint{{i, j, func(i, j int) bool { return i == j || r.Structure.Stores(i, j) }}}
}

// tuples counts the values of up to three indices that meet the constraints.
// Indices that a constraint ties have one range, so only their order matters:
// each order with r distinct values occurs C(n, r) times.
func (c counter) tuples(ranges []program.Extent, constraints ...constraint) Polynomial {
	count := Int(1)
	var tied []int
	for i, e := range ranges {
		if slices.ContainsFunc(constraints, func(k constraint) bool { return k.i == i || k.j == i }) {
			tied = append(tied, i)
		} else {
			count = count.Mul(c.size(e))
		}
	}
	if tied == nil {
		return count
	}
	var orders [4]int64
	for code := range []int{1, 1, 4, 27}[len(tied)] {
		var index [3]int
		used := 0
		for _, i := range tied {
			index[i], code = code%len(tied), code/len(tied)
			used |= 1 << index[i]
		}
		if r := slices.Index([]int{0, 1, 3, 7}, used); r > 0 &&
			!slices.ContainsFunc(constraints, func(k constraint) bool { return !k.allows(index[k.i], index[k.j]) }) {
			orders[r]++
		}
	}
	var sum Polynomial
	n, choose := c.size(ranges[tied[0]]), Int(1)
	for r := int64(1); r <= int64(len(tied)); r++ {
		choose = choose.Mul(n.Sub(Int(r - 1))).Mul(Ratio(1, r))
		sum = sum.Add(choose.Mul(Int(orders[r])))
	}
	return count.Mul(sum)
}

func (c counter) elements(dst program.Ref, constraints ...constraint) Polynomial {
	rows, cols := c.Shape(dst)
	return c.tuples([]program.Extent{rows, cols}, append(stored(dst, 0, 1), constraints...)...)
}

func isSign(x program.Scalar) bool { return x == program.Const(1) || x == program.Const(-1) }

func (c counter) statement(stmt program.Stmt) Polynomial {
	switch s := stmt.(type) {
	case program.MulAdd:
		rows, inner := c.Shape(s.A)
		_, cols := c.Shape(s.Dst)
		products := c.tuples([]program.Extent{rows, cols, inner}, slices.Concat(stored(s.Dst, 0, 1), nonzero(s.A, 0, 2), nonzero(s.B, 2, 1))...)
		if isSign(s.Alpha) {
			return products.Mul(Int(2))
		}
		return products.Mul(Int(2)).Add(c.elements(s.Dst)).Add(c.scalar(s.Alpha))
	case program.Add:
		return c.add(s)
	case program.Scale:
		if s.By == program.Const(-1) {
			return Int(0)
		}
		return c.elements(s.Dst).Add(c.scalar(s.By))
	case program.Multiply:
		return c.triangular(s.Dst, s.T, s.Right)
	case program.Solve:
		return c.triangular(s.Dst, s.T, s.Right)
	case program.Call:
		return c.call(s)
	case program.Assign:
		return c.scalar(s.Value)
	case program.Require:
		return c.scalar(s.Value)
	case program.ArgMax, program.Swap:
		return Int(0)
	}
	panic(fmt.Sprintf("cost: unknown statement %T", stmt))
}

func (c counter) add(s program.Add) Polynomial {
	if s.Alpha == program.Const(0) {
		return Int(0)
	}
	src := program.Ref{Structure: program.Diagonal}
	if s.Src != nil {
		src = *s.Src
	}
	flops, terms := c.scalar(s.Alpha), c.elements(s.Dst, nonzero(src, 0, 1)...)
	if !s.Overwrite {
		flops = flops.Add(terms)
	}
	switch {
	case isSign(s.Alpha) || s.Src == nil:
		return flops
	case src.Structure.Unit():
		terms = terms.Sub(c.elements(s.Dst, constraint{0, 1, program.Diagonal.Stores}))
	}
	return flops.Add(terms)
}

func (c counter) triangular(dst, t program.Ref, right bool) Polynomial {
	order, width := c.Shape(dst)
	if right {
		order, width = width, order
	}
	n := c.size(order)
	switch {
	case t.Structure == program.Diagonal:
		return n.Mul(c.size(width))
	case t.Structure.Unit():
		return n.Mul(n).Sub(n).Mul(c.size(width))
	}
	return n.Mul(n).Mul(c.size(width))
}

func (c counter) call(s program.Call) Polynomial {
	callee, loop := c.library(s.Operation)
	sizes, spans := map[string]Polynomial{}, map[string]program.Span{}
	for i, o := range callee.Operands {
		rows, cols := c.Shape(s.Args[i])
		sizes[o.Rows], sizes[o.Cols] = c.size(rows), c.size(cols)
		spans[o.Rows], spans[o.Cols] = rows.Span, cols.Span
	}
	// A default that sweeps two dimensions is called on a panel, whose short side is part 1.
	i := max(slices.IndexFunc(loop.Cases, func(k Case) bool { return spans[k.Smallest] == program.Part1 }), 0)
	return loop.Cases[i].Total.Substitute(sizes)
}

func (c counter) scalar(x program.Scalar) Polynomial {
	switch x := x.(type) {
	case program.Neg:
		return c.scalar(x.X)
	case program.Sqrt:
		return c.scalar(x.X).Add(Int(1))
	case program.Trace:
		order, _ := c.Shape(x.Of)
		return c.size(order)
	case program.Binary:
		return c.scalar(x.X).Add(c.scalar(x.Y)).Add(Int(1))
	case program.Power:
		return c.scalar(x.Base).Add(c.size(x.Exponent))
	}
	return Int(0)
}
