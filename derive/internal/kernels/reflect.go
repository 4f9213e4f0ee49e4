package kernels

import "github.com/goflame/goflame/derive/internal/vir"

// Reflect writes one step of Householder QR on rows of the given shape, which
// says how many rows are in flight. A row lies across the lanes, so the
// products of one column with all the others need no sum across lanes.
func Reflect(f *vir.Func, shape Shape) {
	last := vir.All
	if shape.Partial {
		last = f.MaskFirst(vir.Arg("Last"))
	}
	a, stride, rows := f.Ptr("A"), f.Bytes(vir.Arg("ARow")), f.Int(vir.Arg("Rows"))
	col, next := f.Int(vir.Arg("Col")), f.Int(vir.Arg("Next"))
	element := func(p vir.Ptr, i vir.Int) vir.Addr { return vir.Addr{Ptr: p, Index: i, Scale: f.ElemSize} }
	isCol := laneMasks(f, col, shape.Vectors)
	u, uNext, scale := f.Vecs(shape.Vectors), f.Vec(), f.RealArg("Scale")
	f.Scope(func() {
		p := f.Ptr("U")
		for j := range u {
			f.Load(u[j], f.At(p, j*f.Lanes), vir.All)
		}
		f.Broadcast(uNext, element(p, next))
	})
	row := func(dots []vir.Vec) {
		f.Scope(func() {
			v, factor, x := f.Vec(), f.Vec(), f.Vec()
			f.Broadcast(v, element(a, col))
			f.VecOp(vir.Mul, v, v, scale)
			if dots != nil {
				// Updating the next column's element again is cheaper than taking it from its lane.
				f.Broadcast(factor, element(a, next))
				f.VecOp(vir.MulSub, factor, v, uNext)
			}
			for j := range u {
				m := vir.All
				if j == len(u)-1 {
					m = last
				}
				f.Load(x, f.At(a, j*f.Lanes), m)
				f.VecOp(vir.MulSub, x, v, u[j])
				f.Blend(x, v, isCol[j])
				f.Store(f.At(a, j*f.Lanes), x, m)
				if dots != nil {
					f.VecOp(vir.MulAdd, dots[j], factor, x)
				}
			}
			f.Advance(a, stride)
		})
	}

	f.IntOp(vir.SubInt, rows, vir.Arg("Skip"))
	f.If(vir.Above(f.Int(vir.Arg("Skip")), 0), func() { row(nil) })
	dots := f.Tile(shape.Rows, shape.Vectors, vir.All)
	dots.Each(func(v vir.Vec) { f.Fill(v, 0) })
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
			f.VecOp(vir.Add, total[j], total[j], sums[j])
		}
		f.Store(f.At(out, j*f.Lanes), total[j], vir.All)
	}
}

// laneMasks returns masks that together select element i of a row of vectors.
func laneMasks(f *vir.Func, i vir.Int, vectors int) []vir.Mask {
	masks := make([]vir.Mask, vectors)
	for j := range masks {
		masks[j] = f.Mask()
	}
	f.Scope(func() {
		lanes, wanted, offset := f.Vec(), f.Vec(), f.Int(i)
		f.Iota(lanes)
		for j, m := range masks {
			if j > 0 {
				f.IntOp(vir.SubInt, offset, vir.Const(f.Lanes))
			}
			f.Convert(wanted, offset)
			f.CompareLanes(m, lanes, vir.Equal, wanted)
		}
	})
	return masks
}
