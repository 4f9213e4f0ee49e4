package lower

import "github.com/goflame/goflame/derive/internal/simd"

// exactRows is the height up to which a column is divided, not multiplied by a
// reciprocal. That costs little there, and two equal rows then leave an exact zero.
const exactRows = 24

// A stripStep is one unblocked iteration on a strip, with the operations on its columns joined into vectors.
type stripStep struct {
	lane     int // the current column
	skipZero bool
	update   simd.VecOp // of the later columns
}

// newStripStep refuses ops unless they are a search, a swap of whole rows, a division
// of the current column, and the same update of each later one.
func newStripStep(ops []op, k, lanes int) stripStep {
	current, below := index{at: k}, index{k + 1, true}
	if len(ops) != 2*lanes+1-k || ops[0].kind != argMax || ops[0].x.col != current || ops[0].x.row.at != k {
		refuse("an update of %s does not start with the choice of a pivot", ops[0].dst.operand)
	}
	step := stripStep{lane: k, skipZero: ops[lanes+1].skipZero, update: ops[len(ops)-1].kind.vecOp()}
	for i, o := range ops[1:] {
		entry, multipliers := o.dst, o.dst
		entry.row, multipliers.col = current, current
		var fits bool
		switch j := i - lanes + k; {
		case i < lanes:
			fits = o.kind == swap && o.dst.row.at == k && o.dst.col.at == i && o.x == ops[0].dst
		case j == k:
			fits = o.kind == divide && o.dst.row == below && o.dst.col == current && o.x == entry
		default:
			fits = o.kind == ops[len(ops)-1].kind && (o.kind == mulSub || o.kind == mulAdd) &&
				o.dst.row == below && o.dst.col.at == j && o.x == multipliers && o.y == entry
		}
		if !fits {
			refuse("an update of %s reads beyond the current row and column", o.dst.operand)
		}
	}
	return step
}

// eliminate runs a step, given the offset of its pivot, which it replaces with the next step's.
func (p inStrips) eliminate(step stripStep, pivot simd.Int) {
	f, k := p.f, step.lane
	row, pivotRow, divisor, divides := p.row(k), f.Vec(), f.Vec(), f.Int(simd.Const(1))
	f.Scope(func() {
		other := simd.Ptr{Reg: f.Int(pivot), Base: row.Base}
		f.IntOp(simd.MulInt, other.Reg, p.stride)
		f.Advance(other, row.Reg)
		f.Load(pivotRow, f.At(other, 0), simd.All)
		f.Broadcast(divisor, f.At(other, k))
		if step.skipZero {
			f.IfElse(simd.Nonzero{X: divisor}, func() {}, func() { f.Fill(divisor, 1) })
		}
		f.Scope(func() {
			f.If(simd.Above(f.Int(simd.Arg("Rows")), exactRows), func() {
				quotients(f, divisor, func(op simd.VecOp) {
					if op == simd.Mul {
						f.IntOp(simd.SetInt, divides, simd.Const(0))
					}
				})
			})
		})
		f.Scope(func() { f.StoreInt(f.Ptr("Pivots"), f.Sum(p.done, k), pivot) })
		p.swapRows(row, other)
	})
	f.Advance(row, p.stride)

	var fromCurrent, later simd.Mask
	var search simd.Search
	isLast := k+1 == f.Lanes
	if k > 0 {
		fromCurrent = f.MaskLast(f.Lanes - k)
	}
	if !isLast {
		later, search = f.MaskLast(f.Lanes-k-1), f.NewLaneSearch()
	}
	rows := func(op simd.VecOp) func() {
		return func() {
			p.down(row, k+1, func() {
				multiplier, v := f.Vec(), f.Vec()
				if op == simd.Div { // a whole vector of quotients takes longer
					f.Load(multiplier.First(), f.At(row, k), simd.All)
					f.VecOp(op, multiplier.First(), multiplier.First(), divisor.First())
					f.Splat(multiplier, multiplier)
				} else {
					f.Broadcast(multiplier, f.At(row, k))
					f.VecOp(op, multiplier, multiplier, divisor)
				}
				if k > 0 {
					f.Load(v, f.At(row, 0), simd.All)
					f.Blend(v, multiplier, fromCurrent)
				} else {
					f.Move(v, multiplier)
				}
				if !isLast {
					updated := f.Vec()
					f.Load(updated, f.At(row, 0), simd.All)
					f.VecOp(step.update, updated, multiplier, pivotRow)
					f.Blend(v, updated, later)
					f.Store(f.At(row, 0), v, simd.All)
					search.Next(updated)
					return
				}
				f.Store(f.At(row, 0), v, simd.All)
			})
		}
	}
	f.IfElse(simd.Above(divides, 0), rows(simd.Div), rows(simd.Mul))
	if !isLast {
		search.ResultIn(pivot, k+1)
	}
}

// swapRows exchanges two whole rows, given their places in the block's strip.
func (p inStrips) swapRows(upper, lower simd.Ptr) {
	f := p.f
	offset := f.Bytes(p.done, simd.Const(-1))
	f.Repeat(f.Sum(simd.Arg("Cols"), f.Lanes-1), f.Lanes, func() {
		here, there := simd.Addr{Ptr: upper, Index: offset, Scale: 1}, simd.Addr{Ptr: lower, Index: offset, Scale: 1}
		x, y := f.Vec(), f.Vec()
		f.Load(x, here, simd.All)
		f.Load(y, there, simd.All)
		f.Store(here, y, simd.All)
		f.Store(there, x, simd.All)
		f.IntOp(simd.AddInt, offset, f.Elems(f.Lanes))
	})
}
