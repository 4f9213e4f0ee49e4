package lower

import (
	"math"

	"github.com/goflame/goflame/derive/internal/simd"
)

// labelled is the placement for one small matrix in a copy with its columns along the lanes.
// Its rows stay where they are, and a swap only trades their labels, which say where each goes in the
// end. So no store has an address that depends on a pivot, and finished columns are left alone.
type labelled struct {
	f *simd.Func
	simd.Permuter
	vectors int
	labels  simd.Ptr // a column of their own, before the others
}

// Labelled lowers a loop over a row-major matrix whose columns take just so many vectors.
// The machine must be a [simd.Permuter], and the arguments are a kernel.Small.
func Labelled(f *simd.Func, loop Loop, vectors int) {
	const width = 3 // a column before the current one, and one after
	step := newStripStep(unroll(loop, columnSizes(loop, width), width)[1], 1, width)
	p := labelled{f, f.Machine.(simd.Permuter), vectors, f.Ptr("Room")}
	f.Scope(func() {
		label, lanes := f.Vec(), f.Constant(float64(f.Lanes))
		f.Iota(label)
		for v := range vectors {
			f.Store(p.at(p.labels, 0, v), label, simd.All)
			f.VecOp(simd.Add, label, label, lanes)
		}
	})
	p.eachSquare(p.copyIn)
	f.Scope(func() { p.iterate(step) })
	p.eachSquare(p.copyOut)
}

// at addresses vector v of the column j after the one at column.
func (p labelled) at(column simd.Ptr, j, v int) simd.Addr {
	return p.f.At(column, (j*p.vectors+v)*p.f.Lanes)
}

// eachSquare visits vector v of Lanes columns at a time, with the first row of those and the first of their copies.
func (p labelled) eachSquare(do func(v int, a, room simd.Ptr, stride simd.Int, m simd.Mask)) {
	f := p.f
	f.Scope(func() {
		a, room, stride, cols := f.Ptr("A"), f.Clone(p.labels), f.Bytes(simd.Arg("ARow")), f.Int(simd.Arg("Cols"))
		f.Advance(room, f.Elems(p.vectors*f.Lanes))
		f.Stream(cols, []simd.Ptr{a}, func(m simd.Mask) {
			for v := range p.vectors {
				f.Scope(func() { do(v, a, room, stride, m) })
			}
			f.Advance(room, f.Elems(f.Lanes*p.vectors*f.Lanes))
		})
	})
}

// eachRow visits the lanes of vector v that are rows of the matrix.
func (p labelled) eachRow(v int, do func(i int)) {
	f, rows := p.f, p.f.Int(simd.Arg("Rows"))
	var from func(i int)
	from = func(i int) {
		f.Scope(func() { do(i) })
		switch {
		case i+1 == f.Lanes:
		case v+1 < p.vectors:
			from(i + 1)
		default:
			f.If(simd.Above(rows, v*f.Lanes+i+1), func() { from(i + 1) })
		}
	}
	from(0)
}

// copyIn makes up the rows with zeros, which never win a search because their labels come last.
func (p labelled) copyIn(v int, a, room simd.Ptr, stride simd.Int, m simd.Mask) {
	f, square, row := p.f, p.f.Vecs(p.f.Lanes), p.f.Clone(a)
	if v > 0 {
		f.Skip(row, simd.Arg("ARow"), simd.Const(v*f.Lanes))
	}
	for i := 1; v+1 == p.vectors && i < f.Lanes; i++ {
		f.Fill(square[i], 0)
	}
	p.eachRow(v, func(i int) {
		f.Load(square[i], f.At(row, 0), m)
		f.Advance(row, stride)
	})
	f.Transpose(square)
	for j, column := range square {
		f.Store(p.at(room, j, v), column, simd.All)
	}
}

func (p labelled) copyOut(v int, a, room simd.Ptr, stride simd.Int, m simd.Mask) {
	f, square := p.f, p.f.Vecs(p.f.Lanes)
	for j, column := range square {
		f.Load(column, p.at(room, j, v), simd.All)
	}
	f.Transpose(square)
	p.eachRow(v, func(i int) {
		label, offset := f.Scalar(), f.NewInt()
		f.Load(label, f.At(p.labels, v*f.Lanes+i), simd.All)
		f.Truncate(offset, label)
		f.IntOp(simd.MulInt, offset, stride)
		f.Store(simd.Addr{Ptr: a, Index: offset, Scale: 1}, square[i], m)
	})
}

// iterate keeps the current column in registers, so that the next search need not wait for memory.
func (p labelled) iterate(step stripStep) {
	f := p.f
	column, below := f.Vecs(p.vectors), make([]simd.Mask, p.vectors)
	current, k, label := f.Clone(p.labels), f.Int(simd.Const(0)), f.Constant(0)
	f.Advance(current, f.Elems(p.vectors*f.Lanes))
	for v := range column {
		below[v] = f.MaskFirst(simd.Const(f.Lanes))
		f.Load(column[v], p.at(current, 0, v), simd.All)
	}
	f.Repeat(f.Int(simd.Arg("Steps")), 1, func() {
		pivot := p.search(column, below)
		f.Scope(func() { p.relabel(pivot, k, label, below) })
		element := func(column simd.Ptr) simd.Vec {
			v := f.Vec()
			f.Broadcast(v, simd.Addr{Ptr: column, Index: pivot, Scale: f.ElemSize})
			return v
		}
		// change applies an operation to the rows below the current one.
		change := func(column simd.Ptr, v int, do func(dst simd.Vec)) {
			f.Scope(func() {
				old, changed := f.Vec(), f.Vec()
				f.Load(old, p.at(column, 0, v), simd.All)
				f.Move(changed, old)
				do(changed)
				f.Blend(old, changed, below[v])
				f.Store(p.at(column, 0, v), old, simd.All)
			})
		}
		multipliers := f.Vecs(p.vectors)
		f.Scope(func() {
			divisor := element(current)
			if step.skipZero {
				f.IfElse(simd.Nonzero{X: divisor}, func() {}, func() { f.Fill(divisor, 1) })
			}
			for v, multiplier := range multipliers {
				f.VecOp(simd.Div, multiplier, column[v], divisor)
				change(current, v, func(dst simd.Vec) { f.Move(dst, multiplier) })
			}
		})
		f.Advance(current, f.Elems(p.vectors*f.Lanes))
		f.IntOp(simd.AddInt, k, simd.Const(1))
		later, left := f.Clone(current), f.Int(simd.Arg("Cols"))
		f.IntOp(simd.SubInt, left, k)
		update := func(keep bool) {
			f.Scope(func() {
				entry := element(later)
				for v, multiplier := range multipliers {
					change(later, v, func(dst simd.Vec) {
						if f.VecOp(step.update, dst, multiplier, entry); keep {
							f.Move(column[v], dst)
						}
					})
				}
			})
			f.Advance(later, f.Elems(p.vectors*f.Lanes))
		}
		f.If(simd.Above(left, 0), func() {
			update(true)
			f.IntOp(simd.SubInt, left, simd.Const(1))
			f.Repeat(left, 1, func() { update(false) })
		})
	})
}

// search narrows rows down to those with the largest magnitude, and returns the first lane of them. A NaN counts as zero.
func (p labelled) search(column []simd.Vec, rows []simd.Mask) simd.Int {
	f, lane := p.f, p.f.NewInt()
	f.Scope(func() {
		sizes, size := f.Vecs(p.vectors), f.Vec()
		f.Scope(func() {
			sign, zero := f.Constant(math.Copysign(0, -1)), f.Constant(0)
			for v := range sizes {
				f.VecOp(simd.Abs, size, column[v], sign)
				f.VecOp(simd.Max, size, size, zero)
				if v == 0 {
					f.Fill(sizes[len(sizes)-1], -1)
				}
				f.Move(sizes[v], sizes[len(sizes)-1])
				f.Blend(sizes[v], size, rows[v])
			}
		})
		f.Move(size, sizes[0])
		for _, other := range sizes[1:] {
			f.VecOp(simd.Max, size, size, other)
		}
		f.Reduce(simd.Max, size)
		for v, m := range rows {
			f.CompareLanes(m, sizes[v], simd.Equal, size)
		}
	})
	p.FirstSelected(lane, rows)
	return lane
}

// relabel takes the lowest label among rows for pivot k, trades it for label, which is k, and moves that on.
// It leaves in rows those below. Only after a tie can it change lane, so the work that needs that runs ahead.
func (p labelled) relabel(lane, k simd.Int, label simd.Vec, rows []simd.Mask) {
	f, labels, lowest := p.f, p.f.Vecs(p.vectors), p.f.Constant(math.Inf(1))
	for v, m := range rows {
		f.Scope(func() {
			lower := f.Vec()
			f.Load(labels[v], p.at(p.labels, 0, v), simd.All)
			f.VecOp(simd.Min, lower, lowest, labels[v])
			f.Blend(lowest, lower, m)
		})
	}
	f.Reduce(simd.Min, lowest)
	for v, m := range rows {
		f.CompareLanes(m, labels[v], simd.Equal, lowest)
	}
	found := f.NewInt()
	p.FirstSelected(found, rows)
	f.If(simd.Compare{X: found, Is: simd.NotEqual, Y: lane}, func() { f.IntOp(simd.SetInt, lane, found) })
	f.Truncate(found, lowest)
	f.IntOp(simd.SubInt, found, k)
	f.StoreInt(f.Ptr("Pivots"), k, found)
	isCurrent := f.Mask()
	for v, m := range rows {
		f.CompareLanes(isCurrent, labels[v], simd.Equal, label)
		f.Blend(labels[v], lowest, isCurrent)
		f.Blend(labels[v], label, m)
		f.Store(p.at(p.labels, 0, v), labels[v], simd.All)
		f.CompareLanes(m, labels[v], simd.Greater, label)
	}
	f.VecOp(simd.Add, label, label, f.Constant(1))
}
