package kernels

import (
	"math"

	"github.com/goflame/goflame/derive/internal/vir"
)

// inFlight is how many vectors a loop takes at a time, to hide the latency of a sum.
const inFlight = 4

// unrolled is [vir.Func.Stream] with a main loop of several vectors. Body gets
// a number below that of the vectors, and its offset in elements from the pointers.
func unrolled(f *vir.Func, vectors int, n vir.Int, ptrs []vir.Ptr, body func(slot, offset int, m vir.Mask)) {
	f.Repeat(n, vectors*f.Lanes, func() {
		for slot := range vectors {
			f.Scope(func() { body(slot, slot*f.Lanes, vir.All) })
		}
		for _, p := range ptrs {
			f.Advance(p, f.Elems(vectors*f.Lanes))
		}
	})
	f.Stream(n, ptrs, func(m vir.Mask) {
		if m.Partial {
			body(vectors-1, 0, m)
		} else {
			body(0, 0, m)
		}
	})
}

// lightly is [unrolled] for a body that needs no slots. It unrolls only
// where vectors are so narrow that the loop's own instructions would count.
func lightly(f *vir.Func, n vir.Int, ptrs []vir.Ptr, body func(offset int, m vir.Mask)) {
	const bytes = 32
	if vectors := min(bytes/int(f.Elems(f.Lanes)), inFlight); vectors > 1 {
		unrolled(f, vectors, n, ptrs, func(_, offset int, m vir.Mask) { body(offset, m) })
	} else {
		f.Stream(n, ptrs, func(m vir.Mask) { body(0, m) })
	}
}

// load returns a new register with the elements at an offset from p.
func load(f *vir.Func, p vir.Ptr, offset int, m vir.Mask) vir.Vec {
	v := f.Vec()
	f.Load(v, f.At(p, offset), m)
	return v
}

func zeros(f *vir.Func, n int) []vir.Vec {
	vs := f.Vecs(n)
	for _, v := range vs {
		f.Fill(v, 0)
	}
	return vs
}

// total stores the sum of all lanes of sums as the result.
func total(f *vir.Func, sums []vir.Vec) {
	for half := len(sums) / 2; half > 0; half /= 2 {
		for i := range half {
			f.VecOp(vir.Add, sums[i], sums[i], sums[i+half])
		}
	}
	f.Reduce(vir.Add, sums[0])
	f.Store(f.At(f.Ptr("Result"), 0), sums[0].First(), vir.All)
}

// Dot writes the inner product.
func Dot(f *vir.Func) {
	x, y, sums := f.Ptr("X"), f.Ptr("Y"), zeros(f, inFlight)
	unrolled(f, inFlight, f.Int(vir.Arg("N")), []vir.Ptr{x, y}, func(slot, at int, m vir.Mask) {
		f.VecOp(vir.MulAdd, sums[slot], load(f, x, at, m), load(f, y, at, m))
	})
	total(f, sums)
}

// WideDot writes the inner product of elements of half the size.
func WideDot(f *vir.Func) {
	x, y, n, sums := f.Ptr("X"), f.Ptr("Y"), f.Int(vir.Arg("N")), zeros(f, inFlight)
	u, v, bytes := f.Vec(), f.Vec(), f.Lanes*f.ElemSize/2
	for _, vectors := range []int{inFlight, 1} {
		f.Repeat(n, vectors*f.Lanes, func() {
			for i, sum := range sums[:vectors] {
				f.Widen(u, vir.Addr{Ptr: x, Offset: i * bytes})
				f.Widen(v, vir.Addr{Ptr: y, Offset: i * bytes})
				f.VecOp(vir.MulAdd, sum, u, v)
			}
			f.Advance(x, vir.Const(vectors*bytes))
			f.Advance(y, vir.Const(vectors*bytes))
		})
	}
	total(f, sums)
}

// Asum writes the sum of magnitudes.
func Asum(f *vir.Func) {
	x, sums, sign := f.Ptr("X"), zeros(f, inFlight), f.Constant(math.Copysign(0, -1))
	unrolled(f, inFlight, f.Int(vir.Arg("N")), []vir.Ptr{x}, func(slot, at int, m vir.Mask) {
		v := load(f, x, at, m)
		f.VecOp(vir.Abs, v, v, sign)
		f.VecOp(vir.Add, sums[slot], sums[slot], v)
	})
	total(f, sums)
}

// Iamax writes the search for the largest magnitude.
func Iamax(f *vir.Func) {
	x, search := f.Ptr("X"), f.NewSearch()
	lightly(f, f.Int(vir.Arg("N")), []vir.Ptr{x}, func(at int, m vir.Mask) { search.Next(load(f, x, at, m)) })
	f.StoreInt(f.Ptr("Result"), vir.Const(0), search.Result())
}

// Axpy writes y := A·x + y.
func Axpy(f *vir.Func) {
	x, y, alpha := f.Ptr("X"), f.Ptr("Y"), f.RealArg("A")
	unrolled(f, inFlight, f.Int(vir.Arg("N")), []vir.Ptr{x, y}, func(_, at int, m vir.Mask) {
		v := load(f, y, at, m)
		f.VecOp(vir.MulAdd, v, alpha, load(f, x, at, m))
		f.Store(f.At(y, at), v, m)
	})
}

// Scal writes x := A·x.
func Scal(f *vir.Func) {
	x, alpha := f.Ptr("X"), f.RealArg("A")
	unrolled(f, inFlight, f.Int(vir.Arg("N")), []vir.Ptr{x}, func(_, at int, m vir.Mask) {
		v := load(f, x, at, m)
		f.VecOp(vir.Mul, v, v, alpha)
		f.Store(f.At(x, at), v, m)
	})
}

// Exchange writes the swap of two vectors.
func Exchange(f *vir.Func) {
	x, y := f.Ptr("X"), f.Ptr("Y")
	lightly(f, f.Int(vir.Arg("N")), []vir.Ptr{x, y}, func(at int, m vir.Mask) {
		u, v := load(f, x, at, m), load(f, y, at, m)
		f.Store(f.At(x, at), v, m)
		f.Store(f.At(y, at), u, m)
	})
}

// Rotate writes the product of a 2×2 matrix and two rows.
func Rotate(f *vir.Func) {
	x, y := f.Ptr("X"), f.Ptr("Y")
	a, b, c, d := f.RealArg("A"), f.RealArg("B"), f.RealArg("C"), f.RealArg("D")
	lightly(f, f.Int(vir.Arg("N")), []vir.Ptr{x, y}, func(at int, m vir.Mask) {
		u, v, first := load(f, x, at, m), load(f, y, at, m), f.Vec()
		f.VecOp(vir.Mul, first, a, u)
		f.VecOp(vir.MulAdd, first, b, v)
		f.VecOp(vir.Mul, v, d, v)
		f.VecOp(vir.MulAdd, v, c, u)
		f.Store(f.At(x, at), first, m)
		f.Store(f.At(y, at), v, m)
	})
}
