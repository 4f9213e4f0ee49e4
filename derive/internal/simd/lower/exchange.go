package lower

import (
	"math"

	"github.com/goflame/goflame/derive/internal/ir/program"
	"github.com/goflame/goflame/derive/internal/simd"
)

// NewPivotedLeaf unrolls a loop that chooses pivots, for a square matrix of just that order.
// The kernel does not branch on a pivot: each row is exchanged under a mask.
func NewPivotedLeaf(loop Loop, order int) *Leaf {
	sizes := map[string]int{}
	for _, d := range loop.Operation.Dims {
		sizes[d.Name] = order
	}
	u := enter(loop, sizes)
	u.whole()
	return &Leaf{Order: order, operands: loop.Operation.Operands, stages: [][]op{spellOutPivots(*u.trace, order)}}
}

func isPivots(o program.Operand) bool { return o.Kind == program.Pivots }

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
			for n < len(trace) && trace[n].kind == swap && trace[n].x == first.x {
				n++
			}
			for offset := 1; first.dst.row.at+offset < rows; offset++ {
				ops = append(ops, op{kind: compare, value: constant(offset)})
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

// search stores the offset of the first largest candidate, and keeps it in c.pivot. A NaN counts as zero.
func (c *cache) search(o op) {
	f, candidates := c.f, o.value.cells()
	f.Fill(c.pivot, 0)
	if len(candidates) > 1 {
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
		sign.busy, largest.busy, size.busy = 0, 0, 0
	}
	f.Scope(func() {
		offset := f.NewInt()
		f.Truncate(offset, c.pivot)
		f.StoreInt(f.Ptr(c.numbers[o.dst.operand]), simd.Const(o.dst.row.at), offset)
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
