package handwritten

import (
	"math"

	"github.com/goflame/goflame/derive/internal/simd"
)

// inFlight is how many vectors a loop takes at a time, to hide the latency of a sum.
const inFlight = 4

// total stores the sum of all lanes of sums as the result.
func total(f *simd.Func, sums []simd.Vec) {
	for half := len(sums) / 2; half > 0; half /= 2 {
		for i := range half {
			f.VecOp(simd.Add, sums[i], sums[i], sums[i+half])
		}
	}
	f.Reduce(simd.Add, sums[0])
	f.Store(f.At(f.Ptr("Result"), 0), sums[0].First(), simd.All)
}

// Dot writes the inner product.
func Dot(f *simd.Func) {
	anyStride(f, 2, 1, func(each walk) {
		sums := zeros(f, inFlight)
		each(inFlight, func(s step) stores {
			f.VecOp(simd.MulAdd, sums[s.slot], load(f, s.x, s.mask), load(f, s.y, s.mask))
			return nil
		})
		total(f, sums)
	})
}

// WideDot writes the inner product of elements of half the size.
func WideDot(f *simd.Func) {
	x, y, n, sums := f.Ptr("X"), f.Ptr("Y"), f.Int(simd.Arg("N")), zeros(f, inFlight)
	u, v, bytes := f.Vec(), f.Vec(), f.Lanes*f.ElemSize/2
	for _, vectors := range []int{inFlight, 1} {
		f.Repeat(n, vectors*f.Lanes, func() {
			for i, sum := range sums[:vectors] {
				f.Widen(u, simd.Addr{Ptr: x, Offset: i * bytes})
				f.Widen(v, simd.Addr{Ptr: y, Offset: i * bytes})
				f.VecOp(simd.MulAdd, sum, u, v)
			}
			f.Advance(x, simd.Const(vectors*bytes))
			f.Advance(y, simd.Const(vectors*bytes))
		})
	}
	total(f, sums)
}

// Asum writes the sum of magnitudes.
func Asum(f *simd.Func) {
	anyStride(f, 1, 1, func(each walk) {
		sums, sign := zeros(f, inFlight), f.Constant(math.Copysign(0, -1))
		each(inFlight, func(s step) stores {
			v := load(f, s.x, s.mask)
			f.VecOp(simd.Abs, v, v, sign)
			f.VecOp(simd.Add, sums[s.slot], sums[s.slot], v)
			return nil
		})
		total(f, sums)
	})
}

// Iamax writes the search for the largest magnitude.
func Iamax(f *simd.Func) {
	x, n, search := f.Ptr("X"), f.Int(simd.Arg("N")), f.NewSearch()
	for _, count := range unrollings(fewVectors(f)) {
		f.Repeat(n, count*f.Lanes, func() {
			for i := range count {
				f.Scope(func() { search.Next(load(f, f.At(x, i*f.Lanes), simd.All)) })
			}
			f.Advance(x, f.Elems(count*f.Lanes))
		})
	}
	if f.Lanes > 1 {
		f.If(simd.Above(n, 0), func() {
			v, overlap := load(f, f.At(x, 0), lastLanes(f, n, x)), f.Int(simd.Const(f.Lanes))
			f.IntOp(simd.SubInt, overlap, n)
			search.Back(overlap)
			search.Next(v)
		})
	}
	f.StoreInt(f.Ptr("Result"), simd.Const(0), search.Result())
}

// Axpy writes y := A·x + y.
func Axpy(f *simd.Func) {
	anyStride(f, 2, 1, func(each walk) {
		alpha := f.RealArg("A")
		each(inFlight, func(s step) stores {
			v := load(f, s.y, s.mask)
			f.VecOp(simd.MulAdd, v, alpha, load(f, s.x, s.mask))
			return func() { f.Store(s.y, v, s.mask) }
		})
	})
}

// Scal writes x := A·x.
func Scal(f *simd.Func) {
	anyStride(f, 1, 1, func(each walk) {
		alpha := f.RealArg("A")
		each(inFlight, func(s step) stores {
			v := load(f, s.x, s.mask)
			f.VecOp(simd.Mul, v, v, alpha)
			return func() { f.Store(s.x, v, s.mask) }
		})
	})
}

// ByElements writes x := x op y, element by element.
func ByElements(f *simd.Func, op simd.VecOp) {
	anyStride(f, 2, 1, func(each walk) {
		each(fewVectors(f), func(s step) stores {
			v := load(f, s.x, s.mask)
			f.VecOp(op, v, v, load(f, s.y, s.mask))
			return func() { f.Store(s.x, v, s.mask) }
		})
	})
}

// Exchange writes the swap of two vectors.
func Exchange(f *simd.Func) {
	anyStride(f, 2, 1, func(each walk) {
		each(2, func(s step) stores {
			u, v := load(f, s.x, s.mask), load(f, s.y, s.mask)
			return func() {
				f.Store(s.x, v, s.mask)
				f.Store(s.y, u, s.mask)
			}
		})
	})
}

// Rotate writes the product of a 2×2 matrix and two rows.
func Rotate(f *simd.Func) {
	anyStride(f, 2, 1, func(each walk) {
		a, b, c, d := f.RealArg("A"), f.RealArg("B"), f.RealArg("C"), f.RealArg("D")
		each(2, func(s step) stores {
			u, v, first := load(f, s.x, s.mask), load(f, s.y, s.mask), f.Vec()
			f.VecOp(simd.Mul, first, a, u)
			f.VecOp(simd.MulAdd, first, b, v)
			f.VecOp(simd.Mul, v, d, v)
			f.VecOp(simd.MulAdd, v, c, u)
			return func() {
				f.Store(s.x, first, s.mask)
				f.Store(s.y, v, s.mask)
			}
		})
	})
}
