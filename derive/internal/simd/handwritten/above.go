package handwritten

import (
	"slices"

	"github.com/goflame/goflame/derive/internal/simd"
)

// These apply op, MulAdd or MulSub, to a few rows of a vector, with the product of those rows of a
// triangle and the done elements above. Both pointers are at the first of the rows, and are used up.
// The other arguments are a kernel.Substitute.

// AboveByRows takes inner products along the rows. In scalars it follows any strides.
func AboveByRows(f *simd.Func, op simd.VecOp, rows int, l, x simd.Ptr, done simd.Int) {
	sums := zeros(f, rows)
	f.Scope(func() {
		above := f.Ptr("X")
		if f.Lanes > 1 {
			toLowest(f, f.Sum(done, -1), l, above)
		}
		a := f.Rows(l, f.Bytes(simd.Arg("LRow")), rows)
		products := func(m simd.Mask) {
			factor, element := load(f, f.At(above, 0), m), f.Vec()
			for i, sum := range sums {
				f.Load(element, a.At(i, 0), m)
				f.VecOp(op, sum, element, factor)
			}
		}
		if f.Lanes > 1 {
			f.Stream(f.Int(done), append([]simd.Ptr{above}, a.Ptrs...), products)
			return
		}
		across, along := f.Bytes(simd.Arg("LCol")), f.Bytes(simd.Arg("XRow"))
		f.Repeat(f.Int(done), 1, func() {
			products(simd.All)
			a.Advance(across)
			f.Advance(above, along)
		})
	})
	down, old := f.Bytes(simd.Arg("XRow")), f.Scalar()
	for _, sum := range sums {
		f.Reduce(simd.Add, sum)
		f.Load(old, f.At(x, 0), simd.All)
		f.VecOp(simd.Add, old, old, sum.First())
		f.Store(f.At(x, 0), old, simd.All)
		f.Advance(x, down)
	}
}

// AboveByColumns adds up multiples of the columns.
func AboveByColumns(f *simd.Func, op simd.VecOp, rows int, l, x simd.Ptr, done simd.Int) {
	vectors, m := max(rows/f.Lanes, 1), simd.All
	if rows < f.Lanes {
		m = f.MaskFirst(simd.Const(rows))
	}
	f.Scope(func() { toLowest(f, f.Int(simd.Const(rows-1)), l, x) })
	chains := max(inFlight/vectors, 1)
	sums := zeros(f, chains*vectors)
	for i, sum := range sums[:vectors] {
		f.Load(sum, f.At(x, i*f.Lanes), m)
	}
	above, n, across, along := f.Ptr("X"), f.Int(done), f.Bytes(simd.Arg("LCol")), f.Bytes(simd.Arg("XRow"))
	factor, element := f.Factor(), f.Vec()
	for _, count := range slices.Compact([]int{chains, 1}) {
		f.Repeat(n, count, func() {
			for chain := range count {
				f.Broadcast(factor, f.At(above, 0))
				for i := range vectors {
					f.Load(element, f.At(l, i*f.Lanes), m)
					f.VecOp(op, sums[chain*vectors+i], factor, element)
				}
				f.Advance(l, across)
				f.Advance(above, along)
			}
		})
	}
	for half := len(sums) / 2; half >= vectors; half /= 2 {
		for i, sum := range sums[:half] {
			f.VecOp(simd.Add, sum, sum, sums[half+i])
		}
	}
	for i, sum := range sums[:vectors] {
		f.Store(f.At(x, i*f.Lanes), sum, m)
	}
}

// toLowest moves the pointers back by so many elements if the vector runs backward in memory.
func toLowest(f *simd.Func, elements simd.Int, ptrs ...simd.Ptr) {
	f.Scope(func() {
		f.If(simd.Compare{X: f.Int(simd.Arg("XRow")), Is: simd.Less, Y: simd.Const(0)}, func() {
			f.IntOp(simd.MulInt, elements, f.Elems(-1))
			for _, p := range ptrs {
				f.Advance(p, elements)
			}
		})
	})
}
