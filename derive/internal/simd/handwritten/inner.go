package handwritten

import "github.com/goflame/goflame/derive/internal/simd"

// InnerGemm is [TinyGemm] by an inner product in vectors for each element, for contiguous rows of A and B.
func InnerGemm(f *simd.Func, parts int) { innerProducts(f, parts, false, false) }

// InnerSyrk is [InnerGemm] for a symmetric C, with the update of rank 2k if twice is set.
func InnerSyrk(f *simd.Func, parts int, twice bool) { innerProducts(f, parts, true, twice) }

func innerProducts(f *simd.Func, parts int, symmetric, twice bool) {
	row, done := f.Ptr("C"), f.NewInt()
	// The rows that an element is the product of, and for rank 2k those of its mirror image.
	left := []simd.Ptr{f.Ptr("A")}
	if twice {
		left = append(left, f.Ptr("B"))
	}
	w := newInnerWalk(f, parts)
	eachRow(f, done, func() {
		c, right, cols := f.Clone(row), []simd.Ptr{f.Ptr("B")}, f.Int(simd.Arg("Cols"))
		if twice {
			right = append(right, f.Ptr("A"))
		}
		if symmetric {
			f.IntOp(simd.SetInt, cols, done)
			f.IntOp(simd.AddInt, cols, simd.Const(1))
		}
		f.Repeat(cols, 1, func() {
			sum := w.product(left[0], right[0])
			if twice {
				mirror := w.product(left[1], right[1])
				f.InScalars(func() { sum.finishWith(mirror, c) })
			} else {
				f.InScalars(func() { sum.finish(c) })
			}
			f.Advance(c, simd.Arg("CCol"))
			toNextRows(f, right)
		})
		if symmetric && parts == 2 {
			f.If(simd.ArgIs{Name: "Mirror", Value: -1}, func() {
				f.IntOp(simd.SubInt, c.Reg, simd.Arg("CCol"))
				f.Store(f.At(c, 1), f.Constant(0).First(), simd.All)
			})
		}
		f.Advance(row, simd.Arg("CRow"))
		toNextRows(f, left)
	})
}

func toNextRows(f *simd.Func, ptrs []simd.Ptr) {
	for _, p := range ptrs {
		f.Advance(p, simd.Arg(p.Base+"Row"))
	}
}

// An innerWalk is what all the inner products of a kernel share.
type innerWalk struct {
	f     *simd.Func
	parts int
	twist simd.Vec
}

func newInnerWalk(f *simd.Func, parts int) innerWalk {
	w := innerWalk{f: f, parts: parts}
	if parts == 2 {
		w.twist = f.RealArg("Twist")
	}
	return w
}

// product returns the inner product of the rows at x and y, as a row of one sum.
func (w innerWalk) product(x, y simd.Ptr) *tinyRow {
	f, registers := w.f, max(1, w.parts/w.f.Lanes)
	sum, scalars := f.Vecs(w.parts), make([]simd.Vec, w.parts)
	f.Scope(func() {
		// For each of two vectors in flight, the products of like parts and then those of unlike ones.
		var sums [2][]pairs
		for slot := range sums {
			for range w.parts {
				sums[slot] = append(sums[slot], zeros(f, registers))
			}
		}
		w.walk(f.Clone(x), f.Clone(y), func(slot int, u, v simd.Addr, m simd.Mask) {
			if w.parts == 1 {
				f.VecOp(simd.MulAdd, sums[slot][0][0], load(f, u, m), load(f, v, m))
				return
			}
			p, q := loadPairs(f, u, m), loadPairs(f, v, m)
			sums[slot][0].apply(f, simd.MulAdd, p, q)
			sums[slot][1].apply(f, simd.MulAdd, p, q.swapped(f))
		})
		for kind, z := range sums[0] {
			z.apply(f, simd.Add, z, sums[1][kind])
		}
		if w.parts == 1 {
			f.Reduce(simd.Add, sums[0][0][0])
			f.Move(sum[0], sums[0][0][0])
		} else {
			w.join(sum[0], sums[0][0], simd.MulSub)
			w.join(sum[1], sums[0][1], simd.MulAdd)
		}
	})
	for part, v := range sum {
		scalars[part] = v.First()
	}
	return &tinyRow{f: f, sums: [][]simd.Vec{scalars}}
}

// walk calls body for each vector of K numbers at x and y.
func (w innerWalk) walk(x, y simd.Ptr, body func(slot int, u, v simd.Addr, m simd.Mask)) {
	f, n, step := w.f, w.f.Int(simd.Arg("K")), max(w.f.Lanes, w.parts)
	f.IntOp(simd.MulInt, n, simd.Const(w.parts))
	for slots := 2; slots > 0; slots-- {
		f.Repeat(n, slots*step, func() {
			for slot := range slots {
				f.Scope(func() { body(slot, f.At(x, slot*step), f.At(y, slot*step), simd.All) })
			}
			f.Advance(x, f.Elems(slots*step))
			f.Advance(y, f.Elems(slots*step))
		})
	}
	if step > w.parts {
		f.If(simd.Above(n, 0), func() {
			// The last vector reaches back, or it would wait for stores just past the end.
			m := f.Mask()
			f.Skip(x, n)
			f.Skip(y, n)
			f.LastLanes(m, n)
			body(1, f.At(x, -step), f.At(y, -step), m)
		})
	}
}

// join leaves one part of a complex inner product in the first lane of sum. That is the first parts of z, less or plus Twist times the second.
func (w innerWalk) join(sum simd.Vec, z pairs, op simd.VecOp) {
	f := w.f
	f.Scope(func() { f.VecOp(op, z[0], w.twist, z.swapped(f)[0]) })
	f.Move(sum, z[0])
	for distance := f.Lanes / 2; distance > 1; distance /= 2 {
		f.Exchange(z[0], sum, distance)
		f.VecOp(simd.Add, sum, sum, z[0])
	}
}
