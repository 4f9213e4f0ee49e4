package handwritten

import (
	"slices"

	"github.com/goflame/goflame/derive/internal/simd"
)

// Pack writes the copy of a matrix into panels that are a number of vectors wide.
func Pack(f *simd.Func, vectors int) {
	const rowsAhead = 8
	src, dst := f.Ptr("Src"), f.Ptr("Dst")
	srcRow, dstRow, panel := f.Bytes(simd.Arg("SrcRow")), f.Bytes(simd.Arg("DstRow")), f.Bytes(simd.Arg("Panel"))
	f.Repeat(f.Int(simd.Arg("Rows")), 1, func() {
		from, to, cols, v := f.Clone(src), f.Clone(dst), f.Int(simd.Arg("Cols")), f.Vec()
		move := func(j int, m simd.Mask) {
			if f.Lanes > 1 && j*f.ElemSize%64 == 0 {
				f.Prefetch(simd.Addr{Ptr: from, Index: srcRow, Scale: rowsAhead, Offset: j * f.ElemSize})
			}
			f.Load(v, f.At(from, j), m)
			f.Store(f.At(to, j), v, m)
		}
		f.Repeat(cols, vectors*f.Lanes, func() {
			for j := range vectors {
				move(j*f.Lanes, simd.All)
			}
			f.Advance(from, f.Elems(vectors*f.Lanes))
			f.Advance(to, panel)
		})
		f.Stream(cols, []simd.Ptr{from, to}, func(m simd.Mask) { move(0, m) })
		f.Advance(src, srcRow)
		f.Advance(dst, dstRow)
	})
}

// Transpose writes the transposing copy, in square blocks of one vector a row.
func Transpose(f *simd.Func) {
	src, dst := f.Ptr("Src"), f.Ptr("Dst")
	srcRow, dstRow := f.Bytes(simd.Arg("SrcRow")), f.Bytes(simd.Arg("DstRow"))
	rows := f.Int(simd.Arg("Rows"))
	srcAhead, dstAhead := f.Bytes(simd.Arg("SrcAhead")), f.Bytes(simd.Arg("DstAhead"))
	f.Stream(rows, []simd.Ptr{dst}, func(rowMask simd.Mask) {
		from, to, cols := f.Clone(src), f.Clone(dst), f.Int(simd.Arg("Cols"))
		square := func(colMask simd.Mask, fetches bool) {
			block, p := f.Vecs(f.Lanes), f.Clone(from)
			prefetch := func(p simd.Ptr, ahead simd.Int) {
				if fetches {
					f.Prefetch(simd.Addr{Ptr: p, Index: ahead, Scale: 1})
				}
			}
			f.UpTo(rows, rowMask, func(i int) {
				f.Load(block[i], f.At(p, 0), colMask)
				prefetch(p, srcAhead)
				f.Advance(p, srcRow)
			})
			f.Transpose(block)
			f.UpTo(cols, colMask, func(j int) {
				f.Store(f.At(to, 0), block[j], rowMask)
				prefetch(to, dstAhead)
				f.Advance(to, dstRow)
			})
		}
		if f.Lanes > 1 && !rowMask.Partial {
			f.If(simd.Compare{X: srcAhead, Is: simd.Equal, Y: simd.Const(0)}, func() {
				f.Repeat(cols, f.Lanes, func() {
					square(simd.All, false)
					f.Advance(from, f.Elems(f.Lanes))
				})
			})
		}
		f.Stream(cols, []simd.Ptr{from}, func(colMask simd.Mask) { square(colMask, f.Lanes > 1) })
		f.Skip(src, simd.Arg("SrcRow"), simd.Const(f.Lanes))
	})
}

// Merge writes the update of a trapezoid.
func Merge(f *simd.Func) {
	src, dst, cols, beta := f.Ptr("Src"), f.Ptr("Dst"), f.Int(simd.Arg("Cols")), f.RealArg("Beta")
	srcRow, dstRow := f.Bytes(simd.Arg("SrcRow")), f.Bytes(simd.Arg("DstRow"))
	f.Repeat(f.Int(simd.Arg("Rows")), 1, func() {
		from, to := f.Clone(src), f.Clone(dst)
		f.Stream(f.Int(cols), []simd.Ptr{from, to}, func(m simd.Mask) {
			v, old := f.Vec(), f.Vec()
			f.Load(v, f.At(from, 0), m)
			f.If(simd.ArgIs{Name: "Beta", Value: 0, Not: true}, func() {
				f.Load(old, f.At(to, 0), m)
				f.VecOp(simd.MulAdd, v, beta, old)
			})
			f.Store(f.At(to, 0), v, m)
		})
		f.Advance(src, srcRow)
		f.Advance(dst, dstRow)
		f.IntOp(simd.AddInt, cols, simd.Arg("Growth"))
	})
}

// Swap writes the exchange of rows.
func Swap(f *simd.Func) {
	i, pivots := f.Int(simd.Arg("First")), f.Ptr("Pivots")
	f.Repeat(f.Int(simd.Arg("Count")), 1, func() {
		other := f.Int(i)
		f.IntOp(simd.MulInt, other, simd.Arg("Relative"))
		pivot := f.NewInt()
		f.LoadInt(pivot, pivots, i)
		f.IntOp(simd.AddInt, other, pivot)
		f.If(simd.Compare{X: other, Is: simd.NotEqual, Y: i}, func() {
			upper, lower := f.Ptr("A"), f.Ptr("A")
			f.Skip(upper, i, simd.Arg("ARow"))
			f.Skip(lower, other, simd.Arg("ARow"))
			cols := f.Int(simd.Arg("Cols"))
			// The rest goes singly: a row that a masked store has just written is slow to load.
			for _, step := range slices.Compact([]int{f.Lanes, 1}) {
				f.Repeat(cols, step, func() {
					x, y := f.Vec(), f.Vec()
					x.Scalar, y.Scalar = step == 1, step == 1
					f.Load(x, f.At(upper, 0), simd.All)
					f.Load(y, f.At(lower, 0), simd.All)
					f.Store(f.At(upper, 0), y, simd.All)
					f.Store(f.At(lower, 0), x, simd.All)
					f.Advance(upper, f.Elems(step))
					f.Advance(lower, f.Elems(step))
				})
			}
		})
		f.IntOp(simd.AddInt, i, simd.Arg("Direction"))
	})
}
