package handwritten

import "github.com/goflame/goflame/derive/internal/simd"

// Granule returns the number of elements that padded rows are a multiple of.
func Granule(lanes int) int { return max(lanes, 4) }

// columnStrips calls body for strips of the Cols columns of A, each up to most
// vectors wide. Body may move the pointer that it gets.
func columnStrips(f *simd.Func, most int, body func(a simd.Ptr, vectors int)) {
	a, left, step := f.Ptr("A"), f.Int(simd.Arg("Cols")), Granule(f.Lanes)/f.Lanes
	f.Repeat(left, most*f.Lanes, func() {
		body(f.Clone(a), most)
		f.Advance(a, f.Elems(most*f.Lanes))
	})
	for vectors := step; vectors < most; vectors += step {
		f.If(simd.Compare{X: left, Is: simd.Equal, Y: simd.Const(vectors * f.Lanes)}, func() { body(a, vectors) })
	}
}

func loadRow(f *simd.Func, row []simd.Vec, p simd.Ptr) {
	for j, v := range row {
		f.Load(v, f.At(p, j*f.Lanes), simd.All)
	}
}

// Rotations writes a sweep of rotations. The row that two neighbours share stays in
// registers, so a rotation costs one load and one store for its four products.
func Rotations(f *simd.Func) {
	stride := f.Bytes(simd.Arg("ARow"))
	columnStrips(f, 4, func(a simd.Ptr, vectors int) {
		turns, shared := f.Ptr("Turns"), f.Vecs(vectors)
		loadRow(f, shared, a)
		f.Repeat(f.Int(simd.Arg("Count")), 1, func() {
			c, s, y, done := f.Factor(), f.Factor(), f.Vec(), f.Vec()
			f.Broadcast(c, f.At(turns, 0))
			f.Broadcast(s, f.At(turns, 1))
			for j, x := range shared {
				f.Load(y, simd.Addr{Ptr: a, Index: stride, Scale: 1, Offset: int(f.Elems(j * f.Lanes))}, simd.All)
				f.VecOp(simd.Mul, done, s, y)
				f.VecOp(simd.MulAdd, done, c, x)
				f.VecOp(simd.Mul, y, c, y)
				f.VecOp(simd.MulSub, y, s, x)
				f.Move(x, y)
				f.Store(f.At(a, j*f.Lanes), done, simd.All)
			}
			f.Advance(a, stride)
			f.Advance(turns, f.Elems(2))
		})
		for j, x := range shared {
			f.Store(f.At(a, j*f.Lanes), x, simd.All)
		}
	})
}

// Reflections writes a run of reflectors. The pass that applies one also gathers the products with the next.
func Reflections(f *simd.Func) {
	stride := f.Bytes(simd.Arg("ARow"))
	columnStrips(f, 4, func(top simd.Ptr, vectors int) {
		v, tau, rows := f.Ptr("V"), f.Ptr("Tau"), f.Int(simd.Arg("Rows"))
		w, dots := f.Vecs(vectors), zeros(f, vectors)
		// A pass subtracts v·wᵀ if it updates, and adds the products with next to dots if there is one.
		pass := func(updates bool, next *simd.Ptr) {
			f.Scope(func() {
				a, i, x, old, coming := f.Clone(top), f.Int(simd.Const(0)), f.Vec(), f.Factor(), f.Factor()
				if updates {
					f.Broadcast(old, f.At(tau, 0))
					for j := range w {
						f.VecOp(simd.Mul, w[j], old, dots[j])
					}
				}
				if updates && next != nil {
					f.IntOp(simd.SubInt, top.Reg, stride)
					loadRow(f, dots, top)
				}
				f.Repeat(f.Int(rows), 1, func() {
					if updates {
						f.Broadcast(old, indexed(f, v, i))
					}
					if next != nil {
						f.Broadcast(coming, indexed(f, *next, i))
					}
					for j := range w {
						if f.Load(x, f.At(a, j*f.Lanes), simd.All); updates {
							f.VecOp(simd.MulSub, x, old, w[j])
							f.Store(f.At(a, j*f.Lanes), x, simd.All)
						}
						if next != nil {
							f.VecOp(simd.MulAdd, dots[j], coming, x)
						}
					}
					f.Advance(a, stride)
					f.IntOp(simd.AddInt, i, simd.Const(1))
				})
			})
		}
		pass(false, &v)
		left := f.Int(simd.Arg("Count"))
		f.IntOp(simd.SubInt, left, simd.Const(1))
		f.Repeat(left, 1, func() {
			next := f.Clone(v)
			f.Skip(next, simd.Arg("VStep"), simd.Const(-1))
			f.Advance(next, f.Elems(1))
			pass(true, &next)
			f.IntOp(simd.SetInt, v.Reg, next.Reg)
			f.Advance(v, f.Elems(-1))
			f.Advance(tau, f.Elems(-1))
			f.IntOp(simd.AddInt, rows, simd.Const(1))
		})
		pass(true, nil)
	})
}

// indexed addresses element i from p.
func indexed(f *simd.Func, p simd.Ptr, i simd.Int) simd.Addr {
	return simd.Addr{Ptr: p, Index: i, Scale: f.ElemSize}
}
