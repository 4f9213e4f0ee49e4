package lower

import (
	"fmt"
	"slices"

	"github.com/goflame/goflame/derive/internal/ir/program"
	"github.com/goflame/goflame/derive/internal/simd"
)

// inStrips is the placement for one small matrix in memory, with its rows along
// the lanes. A strip is as many columns as make a vector.
type inStrips struct {
	f      *simd.Func
	corner simd.Ptr // the current block on the diagonal
	stride simd.Int
	done   simd.Int // the rows and columns before it
}

// Strips lowers a whole blocked loop, with a strip for its block. The recursive call is
// unrolled, and so are the updates of the other strips. Its arguments are a kernel.Small.
//
// With several lanes it works on a copy whose rows are whole vectors, because a
// masked store is slow to reach the loads that follow it.
func Strips(f *simd.Func, loop Loop) {
	if f.Lanes == 1 {
		sweepStrips(f, loop, "A", "ARow")
		return
	}
	throughRoom(f, func(v simd.Vec, a, room simd.Addr, m simd.Mask) {
		f.Load(v, a, m)
		f.Store(room, v, simd.All)
	})
	f.Scope(func() { sweepStrips(f, loop, "Room", "RoomRow") })
	throughRoom(f, func(v simd.Vec, a, room simd.Addr, m simd.Mask) {
		f.Load(v, room, simd.All)
		f.Store(a, v, m)
	})
}

// throughRoom visits each vector of the matrix, and of its copy, a strip at a time.
func throughRoom(f *simd.Func, move func(v simd.Vec, a, room simd.Addr, m simd.Mask)) {
	f.Scope(func() {
		a, aRow, room, roomRow := f.Ptr("A"), f.Bytes(simd.Arg("ARow")), f.Ptr("Room"), f.Bytes(simd.Arg("RoomRow"))
		f.Stream(f.Int(simd.Arg("Cols")), []simd.Ptr{a, room}, func(m simd.Mask) {
			a, room := f.Clone(a), f.Clone(room)
			f.Repeat(f.Int(simd.Arg("Rows")), 1, func() {
				move(f.Vec(), f.At(a, 0), f.At(room, 0), m)
				f.Advance(a, aRow)
				f.Advance(room, roomRow)
			})
		})
	})
}

func sweepStrips(f *simd.Func, loop Loop, base string, stride simd.Arg) {
	p := inStrips{f, f.Ptr(base), f.Bytes(stride), f.Int(simd.Const(0))}
	panel, beyond := unroll(loop, columnSizes(loop, f.Lanes), f.Lanes), opsBeyond(loop, f.Lanes)
	f.Repeat(f.Sum(simd.Arg("Steps"), f.Lanes-1), f.Lanes, func() {
		f.Scope(func() { p.from(0, panel, f.NewInt()) })
		f.Scope(func() { p.updateBeyond(beyond) })
		f.Skip(p.corner, stride, simd.Const(f.Lanes))
		f.Advance(p.corner, f.Elems(f.Lanes))
		f.IntOp(simd.AddInt, p.done, simd.Const(f.Lanes))
	})
}

// opsBeyond returns what one blocked iteration does to a column after its block. The swaps are
// left out, since the unblocked loop makes them on whole rows.
func opsBeyond(loop Loop, width int) []op {
	u := enter(loop, columnSizes(loop, width+1))
	u.current = width
	if call, ok := loop.Variant.Blocked[0].(program.Call); !ok || call.Operation != loop.Operation.Name {
		refuse("%s does not start with its own block", loop.Variant.Name)
	}
	u.run(loop.Variant.Blocked[1:])
	ops := slices.DeleteFunc(*u.trace, func(o op) bool { return o.kind == swap })
	for _, o := range ops {
		if o.kind != mulSub && o.kind != mulAdd || o.dst.col.at != width || o.y.col != o.dst.col || o.y.isRun() || o.x.row != o.dst.row {
			refuse("%s does not update a column from the rows of its block", loop.Variant.Name)
		}
	}
	return ops
}

// left returns a new register with what remains of a size after the block's first so many rows or columns.
func (p inStrips) left(size simd.Arg, after int) simd.Int {
	n := p.f.Sum(size, -after)
	p.f.IntOp(simd.SubInt, n, p.done)
	return n
}

// row returns a new register that points at a row of the block.
func (p inStrips) row(i int) simd.Ptr {
	if i == 0 {
		return p.f.Clone(p.corner)
	}
	row := simd.Ptr{Reg: p.f.Int(p.stride), Base: p.corner.Base}
	p.f.IntOp(simd.MulInt, row.Reg, simd.Const(i))
	p.f.Advance(row, p.corner.Reg)
	return row
}

// down calls body for each row from the block's row first on.
func (p inStrips) down(row simd.Ptr, first int, body func()) {
	p.f.Repeat(p.left("Rows", first), 1, func() {
		body()
		p.f.Advance(row, p.stride)
	})
}

// updateBeyond applies ops, which are for one column, to all later strips, a few at a time.
func (p inStrips) updateBeyond(ops []op) {
	f, lanes := p.f, p.f.Lanes
	f.Comment("The strips after the block.")
	cols, offset := p.left("Cols", 1), f.Int(f.Elems(lanes))
	for strips := min((f.Target().Vecs-1)/(lanes+1), 4); strips > 0; strips-- {
		f.Repeat(cols, strips*lanes, func() {
			multipliers, block := f.Clone(p.corner), f.Tile(lanes, strips, simd.All).Vecs
			update := func(row index, vs []simd.Vec) {
				at := func(j int) simd.Addr {
					return simd.Addr{Ptr: multipliers, Index: offset, Scale: 1, Offset: j * lanes * f.ElemSize}
				}
				for j, v := range vs {
					f.Load(v, at(j), simd.All)
				}
				factor, changed := f.Factor(), false
				for _, o := range ops {
					if o.dst.row == row {
						f.Broadcast(factor, f.At(multipliers, o.x.col.at))
						for j, v := range vs {
							f.VecOp(o.kind.vecOp(), v, factor, block[o.y.row.at][j])
						}
						changed = true
					}
				}
				for j := 0; changed && j < len(vs); j++ {
					f.Store(at(j), vs[j], simd.All)
				}
			}
			for i, vs := range block {
				f.Scope(func() { update(index{at: i}, vs) })
				f.Advance(multipliers, p.stride)
			}
			p.down(multipliers, lanes, func() { update(index{lanes, true}, f.Vecs(strips)) })
			f.IntOp(simd.AddInt, offset, f.Elems(strips*lanes))
		})
	}
}

// from runs the block's iterations from column k on, as far as the argument Steps.
// Each makes the search for the next as it goes, and leaves its result in pivot.
func (p inStrips) from(k int, steps [][]op, pivot simd.Int) {
	f := p.f
	f.Comment(fmt.Sprint("Column ", k))
	step := newStripStep(steps[k], k, f.Lanes)
	if k == 0 {
		f.Scope(func() {
			search, row, v := f.NewLaneSearch(), p.row(0), f.Vec()
			p.down(row, 0, func() {
				f.Load(v, f.At(row, 0), simd.All)
				search.Next(v)
			})
			search.ResultIn(pivot, 0)
		})
	}
	f.Scope(func() { p.eliminate(step, pivot) })
	if k+1 < len(steps) {
		var more simd.Int
		f.Scope(func() { more = p.left("Steps", k+1) }) // dead once it has been compared
		f.If(simd.Above(more, 0), func() { p.from(k+1, steps, pivot) })
	}
}
