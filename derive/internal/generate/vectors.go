package main

import (
	"github.com/goflame/goflame/derive/internal/simd"
	"github.com/goflame/goflame/derive/internal/simd/handwritten"
	"github.com/goflame/goflame/internal/kernel"
)

// vectors adds the kernels for vectors, for matrices with vectors, and for
// complex numbers, which are pairs of elements.
func (s *set) vectors() {
	single[kernel.Reduction](s, "Dot", "computes Σ xᵢ·yᵢ.", handwritten.Dot)
	if s.ElemSize == 8 {
		single[kernel.Reduction](s, "WideDot", "computes Σ xᵢ·yᵢ for contiguous float32 elements, whole vectors of them.", handwritten.WideDot)
	}
	single[kernel.Reduction](s, "Asum", "computes Σ |xᵢ|.", handwritten.Asum)
	single[kernel.Reduction](s, "Iamax", "gives, as an int, the first place in a contiguous x of the largest |xᵢ| that is not NaN, or 0.", handwritten.Iamax)
	single[kernel.Reduction](s, "PairDot", "gives four sums over the pairs: re x·re y, im x·im y, re x·im y and im x·re y.", handwritten.PairDot)
	single[kernel.Map](s, "Axpy", "computes y := A·x + y.", handwritten.Axpy)
	single[kernel.Map](s, "Scal", "computes x := A·x.", handwritten.Scal)
	single[kernel.Map](s, "Times", "computes xᵢ := xᵢ·yᵢ.", func(f *simd.Func) { handwritten.ByElements(f, simd.Mul) })
	single[kernel.Map](s, "Over", "computes xᵢ := xᵢ/yᵢ.", func(f *simd.Func) { handwritten.ByElements(f, simd.Div) })
	single[kernel.Map](s, "Exchange", "computes x, y := y, x.", handwritten.Exchange)
	single[kernel.Map](s, "Rotate", "computes x, y := A·x + B·y, C·x + D·y.", handwritten.Rotate)
	single[kernel.Map](s, "PairAxpy", "computes y := (A + Bi)·(re x + C·im x·i) + y.", handwritten.PairAxpy)
	single[kernel.Map](s, "PairScal", "computes x := (A + Bi)·x.", handwritten.PairScal)
	s.anyStrideAndRows("Gemv", "computes y := α·A·x + β·y", "x", handwritten.GemvRows)
	s.anyStrideAndRows("Ger", "computes A := α·x·yᵀ + A", "y", handwritten.Ger)
	single[kernel.Gemv](s, "GemvColumns", "computes y := α·A·x + β·y for contiguous columns.", handwritten.GemvColumns)
	single[kernel.Update](s, "RankOne", "adds an outer product to a trapezoid.", func(f *simd.Func) { handwritten.Update(f, 1) })
	single[kernel.Update](s, "RankTwo", "adds two outer products to a trapezoid.", func(f *simd.Func) { handwritten.Update(f, 2) })
	rows := min(max(s.Lanes, 4), s.Vecs/4) // whole vectors where they fit, so that loads of y line up with the last stores
	s.number("MirrorRows", "the number of rows that [Mirror] takes, a power of two.", rows)
	single[kernel.Mirror](s, "Mirror", "multiplies rows of a symmetric matrix by a vector.", func(f *simd.Func) { handwritten.Mirror(f, rows, false) })
	single[kernel.Mirror](s, "FarMirror", "is [Mirror] for a matrix that is not in cache.", func(f *simd.Func) { handwritten.Mirror(f, kernel.FarMirrorRows, true) })
	single[kernel.Expand](s, "Expand", "writes a complex matrix as a real one.", handwritten.Expand)
}

// anyStrideAndRows adds a kernel in scalars, and the same in vectors for contiguous rows.
func (s *set) anyStrideAndRows(name, doc, alongRows string, body func(*simd.Func)) {
	single[kernel.Gemv](s, name, doc+".", func(f *simd.Func) { f.InScalars(func() { body(f) }) })
	doc += " for contiguous rows and " + alongRows + "."
	if s.Lanes == 1 {
		alias[kernel.Gemv](s, name+"Rows", doc, s.prefix+name)
	} else {
		single[kernel.Gemv](s, name+"Rows", doc, body)
	}
}
