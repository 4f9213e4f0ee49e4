package lower

import (
	"math"

	"github.com/goflame/goflame/derive/internal/simd"
)

// PivotedLeaf unrolls a loop that chooses pivots, for a square matrix of just that order. The kernel
// does not branch on a pivot: each row is exchanged under a mask. Its arguments are a kernel.Leaf.
func PivotedLeaf(f *simd.Func, loop Loop, order int) {
	sizes := map[string]int{}
	for _, d := range loop.Operation.Dims {
		sizes[d.Name] = order
	}
	u := enter(loop, sizes)
	u.whole()
	c := cache{f: f, place: grid(f, order)}
	c.start([][]op{spellOutPivots(*u.trace, order)})
	c.run(c.stages[0])
}

// grid addresses each element of the square A without an instruction. The exchanges
// go to and fro so much that a [cursor] would spend one on most.
func grid(f *simd.Func, order int) func(cell) simd.Addr {
	rows := []simd.Ptr{f.Ptr("A")}
	for len(rows) < order {
		rows = append(rows, simd.Ptr{Reg: f.NewInt(), Base: "A"})
	}
	f.Scope(func() {
		stride := f.Bytes(simd.Arg("ARow"))
		for i, row := range rows[1:] {
			f.IntOp(simd.SetInt, row.Reg, rows[i].Reg)
			f.Advance(row, stride)
		}
	})
	oddMultiples := map[int]simd.Int{}
	for j := 1; j < order; j += 2 {
		oddMultiples[j] = f.Int(simd.Arg("ACol"))
		f.IntOp(simd.MulInt, oddMultiples[j], f.Elems(j))
	}
	return func(x cell) simd.Addr {
		a := simd.Addr{Ptr: rows[x.row.at]}
		if j := x.col.at; j > 0 {
			a.Index, a.Scale = oddMultiples[j/(j&-j)], j&-j
		}
		return a
	}
}

// A cellList is the cells that a search or an exchange reads.
type cellList []cell

func (l cellList) cells() []cell { return l }

// spellOutPivots gives each search its candidates, and turns the swaps by its
// pivot into an exchange with each of those.
func spellOutPivots(trace []op, rows int) (ops []op) {
	for len(trace) > 0 {
		first, n := trace[0], 1
		switch first.kind {
		case argMax:
			var candidates cellList
			for x := first.x; x.row.at < rows; x.row.at++ {
				candidates = append(candidates, x)
			}
			ops = append(ops, op{kind: argMax, dst: first.dst, value: candidates})
		case swap:
			if len(ops) == 0 || ops[len(ops)-1].dst != first.x {
				refuse("a swap in %s does not follow its search", first.dst.operand)
			}
			for n < len(trace) && trace[n].kind == swap && trace[n].x == first.x {
				n++
			}
			last := rows - 1 - first.dst.row.at
			for offset := last; offset > 0; offset-- {
				if offset < last { // the search has just made that comparison
					ops = append(ops, op{kind: compare, value: constant(offset)})
				}
				for _, o := range trace[:n] {
					other := o.dst
					other.row.at += offset
					ops = append(ops, op{kind: exchange, dst: o.dst, x: other, value: cellList{o.dst, other}})
				}
			}
		default:
			ops = append(ops, first)
		}
		trace = trace[n:]
	}
	return ops
}

// search keeps the offset of the first largest candidate in c.pivot, and in c.chosen whether that is the
// last. It stores its row, and reports a failure if it is zero. A NaN counts as zero.
func (c *cache) search(o op) {
	f, candidates := c.f, o.value.cells()
	store := func(row simd.Int) { f.StoreInt(f.Ptr("B"), simd.Const(o.dst.row.at), row) }
	checkZero := func(x simd.Vec) {
		f.IfElse(simd.Nonzero{X: x}, func() {}, func() { f.StoreInt(f.Ptr("Failed"), simd.Const(0), f.Int(simd.Const(1))) })
	}
	if len(candidates) == 1 {
		only := c.read(candidates[0])
		checkZero(only.reg)
		only.busy--
		f.Scope(func() { store(f.Int(simd.Const(o.dst.row.at))) })
		return
	}
	f.Fill(c.pivot, 0)
	sign, largest, size := c.read(constant(math.Copysign(0, -1))), c.read(constant(0)), c.take()
	for i, x := range candidates {
		s := c.read(x)
		f.VecOp(simd.Abs, size.reg, s.reg, sign.reg)
		if s.busy--; i > 0 {
			offset := c.read(constant(i))
			f.CompareLanes(c.chosen, size.reg, simd.Greater, largest.reg)
			f.Blend(c.pivot, offset.reg, c.chosen)
			offset.busy--
		}
		f.VecOp(simd.Max, largest.reg, size.reg, largest.reg)
	}
	checkZero(largest.reg)
	sign.busy, largest.busy, size.busy = 0, 0, 0
	f.Scope(func() {
		row := f.NewInt()
		if f.Truncate(row, c.pivot); o.dst.row.at > 0 {
			f.IntOp(simd.AddInt, row, simd.Const(o.dst.row.at))
		}
		store(row)
	})
}

// compare makes the exchanges that follow depend on whether the pivot has a given offset.
func (c *cache) compare(o op) {
	offset := c.read(o.value)
	c.f.CompareLanes(c.chosen, c.pivot, simd.Equal, offset.reg)
	offset.busy--
}

func (c *cache) exchange(o op) {
	upper, lower, old := c.read(o.dst), c.read(o.x), c.take()
	c.f.Move(old.reg, upper.reg)
	c.f.Blend(upper.reg, lower.reg, c.chosen)
	c.f.Blend(lower.reg, old.reg, c.chosen)
	upper.dirty, lower.dirty = true, true
	upper.busy, lower.busy, old.busy = 0, 0, 0
}

func (c *cache) divideUnlessZero(o op) {
	dst, divisor := c.read(o.dst), c.read(o.x)
	c.f.If(simd.Nonzero{X: divisor.reg}, func() { c.f.VecOp(simd.Div, dst.reg, dst.reg, divisor.reg) })
	dst.dirty, dst.busy, divisor.busy = true, 0, 0
}
