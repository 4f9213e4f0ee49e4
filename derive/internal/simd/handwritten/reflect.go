package handwritten

import "github.com/goflame/goflame/derive/internal/simd"

// Reflect writes one step of Householder QR on rows of the given shape, which
// says how many rows are in flight. A row lies across the lanes, so the
// products of one column with all the others need no sum across lanes.
func Reflect(f *simd.Func, shape Shape) {
	last := simd.All
	if shape.Partial {
		last = f.MaskFirst(simd.Arg("Last"))
	}
	a, stride, rows := f.Ptr("A"), f.Bytes(simd.Arg("ARow")), f.Int(simd.Arg("Rows"))
	col, next, ahead := f.Int(simd.Arg("Col")), f.Int(simd.Arg("Next")), f.Bytes(simd.Arg("Ahead"))
	element := func(p simd.Ptr, i simd.Int) simd.Addr { return simd.Addr{Ptr: p, Index: i, Scale: f.ElemSize} }
	isCol := laneMasks(f, col, shape.Vectors)
	u, uNext, scale := f.Vecs(shape.Vectors), f.Vec(), f.RealArg("Scale")
	f.Scope(func() {
		p := f.Ptr("U")
		for j := range u {
			f.Load(u[j], f.At(p, j*f.Lanes), simd.All)
		}
		f.Broadcast(uNext, element(p, next))
	})
	row := func(dots []simd.Vec) {
		f.Scope(func() {
			v, factor, x := f.Vec(), f.Vec(), f.Vec()
			f.Broadcast(v, element(a, col))
			f.VecOp(simd.Mul, v, v, scale)
			if dots != nil {
				// Updating the next column's element again is cheaper than taking it from its lane.
				f.Broadcast(factor, element(a, next))
				f.VecOp(simd.MulSub, factor, v, uNext)
			}
			for j := range u {
				m := simd.All
				if j == len(u)-1 {
					m = last
				}
				f.Load(x, f.At(a, j*f.Lanes), m)
				f.VecOp(simd.MulSub, x, v, u[j])
				f.Blend(x, v, isCol[j])
				f.Store(f.At(a, j*f.Lanes), x, m)
				if dots != nil {
					f.VecOp(simd.MulAdd, dots[j], factor, x)
				}
			}
			if shape.Partial {
				f.Prefetch(simd.Addr{Ptr: a, Index: ahead, Scale: 1})
			}
			f.Advance(a, stride)
		})
	}

	f.IntOp(simd.SubInt, rows, simd.Arg("Skip"))
	f.If(simd.Above(f.Int(simd.Arg("Skip")), 0), func() { row(nil) })
	dots := f.Tile(shape.Rows, shape.Vectors, simd.All)
	dots.Each(func(v simd.Vec) { f.Fill(v, 0) })
	total := dots.Vecs[0]
	if shape.Rows > 1 {
		f.Repeat(rows, shape.Rows, func() {
			for _, sums := range dots.Vecs {
				row(sums)
			}
		})
	}
	f.Repeat(rows, 1, func() { row(total) })
	out := f.Ptr("Dots")
	for j := range total {
		for _, sums := range dots.Vecs[1:] {
			f.VecOp(simd.Add, total[j], total[j], sums[j])
		}
		f.Store(f.At(out, j*f.Lanes), total[j], simd.All)
	}
}

// laneMasks returns masks that together select element i of a row of vectors.
func laneMasks(f *simd.Func, i simd.Int, vectors int) []simd.Mask {
	masks := make([]simd.Mask, vectors)
	for j := range masks {
		masks[j] = f.Mask()
	}
	f.Scope(func() {
		lanes, wanted, offset := f.Vec(), f.Vec(), f.Int(i)
		f.Iota(lanes)
		for j, m := range masks {
			if j > 0 {
				f.IntOp(simd.SubInt, offset, simd.Const(f.Lanes))
			}
			f.Convert(wanted, offset)
			f.CompareLanes(m, lanes, simd.Equal, wanted)
		}
	})
	return masks
}
