package handwritten

import "github.com/goflame/goflame/derive/internal/simd"

// Reflect writes one step of Householder QR on rows of the given shape, which
// says how many rows are in flight. A row lies across the lanes, so the
// products of one column with all the others need no sum across lanes.
//
// A partial vector that follows a whole one reaches back into it, and computes
// those lanes twice. That is faster than a mask, and stays clear of the next row.
func Reflect(f *simd.Func, shape Shape) {
	mask, back := simd.All, f.Int(simd.Const(0))
	overlaps := shape.Partial && shape.Vectors > 1
	if overlaps {
		f.IntOp(simd.SetInt, back, simd.Arg("Last"))
		f.IntOp(simd.SubInt, back, simd.Const(f.Lanes))
	} else if shape.Partial {
		mask = f.MaskFirst(simd.Arg("Last"))
	}
	vector := func(p simd.Ptr, j int) simd.Addr {
		if overlaps && j == shape.Vectors-1 {
			return simd.Addr{Ptr: p, Index: back, Scale: f.ElemSize, Offset: j * f.Lanes * f.ElemSize}
		}
		return f.At(p, j*f.Lanes)
	}
	a, stride, rows := f.Ptr("A"), f.Bytes(simd.Arg("ARow")), f.Int(simd.Arg("Rows"))
	col, next, ahead := f.Int(simd.Arg("Col")), f.Int(simd.Arg("Next")), f.Bytes(simd.Arg("Ahead"))
	element := func(p simd.Ptr, i simd.Int) simd.Addr { return simd.Addr{Ptr: p, Index: i, Scale: f.ElemSize} }
	isCol := laneMasks(f, col, shape.Vectors, back)
	u, uNext, scale := f.Vecs(shape.Vectors), f.Vec(), f.RealArg("Scale")
	f.Scope(func() {
		p := f.Ptr("U")
		for j := range u {
			f.Load(u[j], vector(p, j), simd.All)
		}
		f.Broadcast(uNext, element(p, next))
	})
	// The first vectors of a row are finished, and only read, once the column lies beyond them.
	row := func(finished int, dots []simd.Vec, isFar bool) {
		f.Scope(func() {
			v, factor, xs := f.Vec(), f.Vec(), f.Vecs(len(u))
			f.Broadcast(v, element(a, col))
			f.VecOp(simd.Mul, v, v, scale)
			if dots != nil {
				// Updating the next column's element again is cheaper than taking it from its lane.
				f.Broadcast(factor, element(a, next))
				f.VecOp(simd.MulSub, factor, v, uNext)
			}
			for j, x := range xs {
				f.Load(x, vector(a, j), mask)
			}
			for j, x := range xs {
				if j >= finished {
					f.VecOp(simd.MulSub, x, v, u[j])
					f.Blend(x, v, isCol[j])
					f.Store(vector(a, j), x, mask)
				}
				if dots != nil {
					f.VecOp(simd.MulAdd, dots[j], factor, x)
				}
			}
			for offset := 0; offset < shape.Vectors*f.Lanes*f.ElemSize && isFar; offset += cacheLine {
				f.Prefetch(simd.Addr{Ptr: a, Index: ahead, Scale: 1, Offset: offset})
			}
			f.Advance(a, stride)
		})
	}

	f.IntOp(simd.SubInt, rows, simd.Arg("Skip"))
	f.If(simd.Above(f.Int(simd.Arg("Skip")), 0), func() { row(0, nil, false) })
	dots := f.Tile(shape.Rows, shape.Vectors, simd.All)
	dots.Each(func(v simd.Vec) { f.Fill(v, 0) })
	total := dots.Vecs[0]
	f.Switch(f.Sum(col, 1), f.Lanes, shape.Vectors, func(reached int) {
		groups := func(isFar bool) func() {
			return func() {
				f.Repeat(rows, shape.Rows, func() {
					for _, sums := range dots.Vecs {
						row(reached-1, sums, isFar)
					}
				})
			}
		}
		if shape.Rows > 1 {
			f.IfElse(simd.Above(ahead, 0), groups(true), groups(false))
		}
		f.Repeat(rows, 1, func() { row(reached-1, total, false) })
	})
	out := f.Ptr("Dots")
	for j := range total {
		for _, sums := range dots.Vecs[1:] {
			f.VecOp(simd.Add, total[j], total[j], sums[j])
		}
		f.Store(vector(out, j), total[j], simd.All)
	}
}

// laneMasks returns masks that together select element i of a row of vectors, the last of which is moved by shift.
func laneMasks(f *simd.Func, i simd.Int, vectors int, shift simd.Int) []simd.Mask {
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
			if j == vectors-1 {
				f.IntOp(simd.SubInt, offset, shift)
			}
			f.Convert(wanted, offset)
			f.CompareLanes(m, lanes, simd.Equal, wanted)
		}
	})
	return masks
}
