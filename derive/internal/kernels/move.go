package kernels

import (
	"slices"

	"github.com/goflame/goflame/derive/internal/vir"
)

// Pack writes the copy of a matrix into panels that are a number of vectors wide.
func Pack(f *vir.Func, vectors int) {
	const rowsAhead = 8
	src, dst := f.Ptr("Src"), f.Ptr("Dst")
	srcRow, dstRow, panel := f.Bytes(vir.Arg("SrcRow")), f.Bytes(vir.Arg("DstRow")), f.Bytes(vir.Arg("Panel"))
	f.Repeat(f.Int(vir.Arg("Rows")), 1, func() {
		from, to, cols, v := f.Clone(src), f.Clone(dst), f.Int(vir.Arg("Cols")), f.Vec()
		move := func(j int, m vir.Mask) {
			if f.Lanes > 1 && j*f.ElemSize%64 == 0 {
				f.Prefetch(vir.Addr{Ptr: from, Index: srcRow, Scale: rowsAhead, Offset: j * f.ElemSize})
			}
			f.Load(v, f.At(from, j), m)
			f.Store(f.At(to, j), v, m)
		}
		f.Repeat(cols, vectors*f.Lanes, func() {
			for j := range vectors {
				move(j*f.Lanes, vir.All)
			}
			f.Advance(from, f.Elems(vectors*f.Lanes))
			f.Advance(to, panel)
		})
		f.Stream(cols, []vir.Ptr{from, to}, func(m vir.Mask) { move(0, m) })
		f.Advance(src, srcRow)
		f.Advance(dst, dstRow)
	})
}

// Transpose writes the transposing copy, in square blocks of one vector a row.
func Transpose(f *vir.Func) {
	src, dst := f.Ptr("Src"), f.Ptr("Dst")
	srcRow, dstRow := f.Bytes(vir.Arg("SrcRow")), f.Bytes(vir.Arg("DstRow"))
	rows := f.Int(vir.Arg("Rows"))
	f.Stream(rows, []vir.Ptr{dst}, func(rowMask vir.Mask) {
		from, to, cols := f.Clone(src), f.Clone(dst), f.Int(vir.Arg("Cols"))
		f.Stream(cols, []vir.Ptr{from}, func(colMask vir.Mask) {
			block, p := f.Vecs(f.Lanes), f.Clone(from)
			upTo(f, rows, rowMask, func(i int) {
				f.Load(block[i], f.At(p, 0), colMask)
				f.Advance(p, srcRow)
			})
			f.Transpose(block)
			upTo(f, cols, colMask, func(j int) {
				f.Store(f.At(to, 0), block[j], rowMask)
				f.Advance(to, dstRow)
			})
		})
		f.Skip(src, vir.Arg("SrcRow"), vir.Const(f.Lanes))
	})
}

// upTo calls do for each lane of m, which has all lanes or the first n < Lanes.
func upTo(f *vir.Func, n vir.Int, m vir.Mask, do func(i int)) {
	var from func(i int)
	from = func(i int) {
		do(i)
		switch {
		case !m.Partial && i+1 < f.Lanes:
			from(i + 1)
		case m.Partial && i+2 < f.Lanes:
			f.If(vir.Above(n, i+1), func() { from(i + 1) })
		}
	}
	from(0)
}

// Merge writes the update of a trapezoid.
func Merge(f *vir.Func) {
	src, dst, cols, beta := f.Ptr("Src"), f.Ptr("Dst"), f.Int(vir.Arg("Cols")), f.RealArg("Beta")
	srcRow, dstRow := f.Bytes(vir.Arg("SrcRow")), f.Bytes(vir.Arg("DstRow"))
	f.Repeat(f.Int(vir.Arg("Rows")), 1, func() {
		from, to := f.Clone(src), f.Clone(dst)
		f.Stream(f.Int(cols), []vir.Ptr{from, to}, func(m vir.Mask) {
			v, old := f.Vec(), f.Vec()
			f.Load(v, f.At(from, 0), m)
			f.If(vir.ArgIs{Name: "Beta", Value: 0, Not: true}, func() {
				f.Load(old, f.At(to, 0), m)
				f.VecOp(vir.MulAdd, v, beta, old)
			})
			f.Store(f.At(to, 0), v, m)
		})
		f.Advance(src, srcRow)
		f.Advance(dst, dstRow)
		f.IntOp(vir.AddInt, cols, vir.Arg("Growth"))
	})
}

// Swap writes the exchange of rows.
func Swap(f *vir.Func) {
	i, pivots := f.Int(vir.Arg("First")), f.Ptr("Pivots")
	f.Repeat(f.Int(vir.Arg("Count")), 1, func() {
		other := f.Int(i)
		f.IntOp(vir.MulInt, other, vir.Arg("Relative"))
		pivot := f.NewInt()
		f.LoadInt(pivot, pivots, i)
		f.IntOp(vir.AddInt, other, pivot)
		f.If(vir.Compare{X: other, Is: vir.NotEqual, Y: i}, func() {
			upper, lower := f.Ptr("A"), f.Ptr("A")
			f.Skip(upper, i, vir.Arg("ARow"))
			f.Skip(lower, other, vir.Arg("ARow"))
			cols := f.Int(vir.Arg("Cols"))
			// The rest goes singly: a row that a masked store has just written is slow to load.
			for _, step := range slices.Compact([]int{f.Lanes, 1}) {
				f.Repeat(cols, step, func() {
					x, y := f.Vec(), f.Vec()
					x.Scalar, y.Scalar = step == 1, step == 1
					f.Load(x, f.At(upper, 0), vir.All)
					f.Load(y, f.At(lower, 0), vir.All)
					f.Store(f.At(upper, 0), y, vir.All)
					f.Store(f.At(lower, 0), x, vir.All)
					f.Advance(upper, f.Elems(step))
					f.Advance(lower, f.Elems(step))
				})
			}
		})
		f.IntOp(vir.AddInt, i, vir.Arg("Direction"))
	})
}
