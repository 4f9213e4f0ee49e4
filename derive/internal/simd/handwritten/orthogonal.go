package handwritten

import (
	"github.com/goflame/goflame/derive/internal/simd"
	"github.com/goflame/goflame/internal/kernel"
)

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

// Reflections writes a bundle of reflectors. One pass over a strip gathers W = Vᵀ·A in
// registers, a substitution turns that into what each reflector subtracts, and a second pass subtracts V·W.
func Reflections(f *simd.Func) {
	const n = kernel.Bundle
	const ahead = 512 // elements, which reach into the bundles that come next
	stride, bundle := f.Bytes(simd.Arg("ARow")), f.Ptr("Bundle")
	columnStrips(f, min(4, (f.Target().Vecs-1)/(n+1)), func(top simd.Ptr, vectors int) {
		var w [n][]simd.Vec
		for i := range w {
			w[i] = zeros(f, vectors)
		}
		row, factor := f.Vecs(vectors), f.Factor()
		// withElement calls do for each vector of a row, with an element from p in factor.
		withElement := func(p simd.Ptr, element int, do func(j int)) {
			f.Broadcast(factor, f.At(p, element))
			for j := range vectors {
				do(j)
			}
		}
		pass := func(body func(a, v simd.Ptr)) {
			f.Scope(func() {
				a, v := f.Clone(top), f.Clone(bundle)
				f.Advance(v, f.Elems(n*n+n))
				f.Repeat(f.Int(simd.Arg("Rows")), 1, func() {
					loadRow(f, row, a)
					body(a, v)
					f.Advance(a, stride)
					f.Advance(v, f.Elems(n))
				})
			})
		}
		pass(func(_, v simd.Ptr) {
			if f.Lanes > 1 {
				f.Prefetch(f.At(v, ahead))
			}
			for i := range n {
				withElement(v, i, func(j int) { f.VecOp(simd.MulAdd, w[i][j], factor, row[j]) })
			}
		})
		for i := n - 1; i >= 0; i-- {
			withElement(bundle, n*n+i, func(j int) { f.VecOp(simd.Mul, w[i][j], factor, w[i][j]) })
			for k := range i {
				withElement(bundle, n*i+k, func(j int) { f.VecOp(simd.MulSub, w[k][j], factor, w[i][j]) })
			}
		}
		pass(func(a, v simd.Ptr) {
			for i := n - 1; i >= 0; i-- {
				withElement(v, i, func(j int) { f.VecOp(simd.MulSub, row[j], factor, w[i][j]) })
			}
			for j, x := range row {
				f.Store(f.At(a, j*f.Lanes), x, simd.All)
			}
		})
	})
}

// indexed addresses element i from p.
func indexed(f *simd.Func, p simd.Ptr, i simd.Int) simd.Addr {
	return simd.Addr{Ptr: p, Index: i, Scale: f.ElemSize}
}
