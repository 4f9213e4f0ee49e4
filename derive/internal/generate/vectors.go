package main

import (
	"fmt"

	"github.com/goflame/goflame/derive/internal/simd"
	"github.com/goflame/goflame/derive/internal/simd/handwritten"
	"github.com/goflame/goflame/internal/kernel"
)

// vectors prints the kernels of a kernel.VectorSet.
func (s *set) vectors() {
	s.table.WriteString("VectorSet: kernel.VectorSet{\n")
	single[kernel.Reduction](s, "Dot", "is the inner product.", handwritten.Dot)
	if s.Target().ElemSize == 8 {
		single[kernel.Reduction](s, "WideDot", "is the inner product of float32 vectors.", handwritten.WideDot)
	}
	single[kernel.Reduction](s, "Asum", "sums magnitudes.", handwritten.Asum)
	single[kernel.Reduction](s, "Iamax", "finds the largest magnitude.", handwritten.Iamax)
	single[kernel.Reduction](s, "PairDot", "is the complex inner product.", handwritten.PairDot)
	single[kernel.Map](s, "Axpy", "adds a multiple of a vector.", handwritten.Axpy)
	single[kernel.Map](s, "Scal", "scales a vector.", handwritten.Scal)
	single[kernel.Map](s, "Exchange", "swaps two vectors.", handwritten.Exchange)
	single[kernel.Map](s, "Rotate", "applies a 2×2 matrix to two vectors.", handwritten.Rotate)
	single[kernel.Map](s, "PairAxpy", "adds a multiple of a complex vector.", handwritten.PairAxpy)
	single[kernel.Map](s, "PairScal", "scales a complex vector.", handwritten.PairScal)
	single[kernel.Gemv](s, "Gemv", "multiplies a matrix by a vector.", func(f *simd.Func) { f.InScalars(func() { handwritten.GemvRows(f) }) })
	single[kernel.Gemv](s, "Ger", "adds an outer product.", func(f *simd.Func) { f.InScalars(func() { handwritten.Ger(f) }) })
	if s.Target().Lanes == 1 {
		fmt.Fprintf(&s.table, "GemvRows: %sGemv,\nGerRows: %[1]sGer,\n", s.prefix)
	} else {
		single[kernel.Gemv](s, "GemvRows", "multiplies contiguous rows by a vector.", handwritten.GemvRows)
		single[kernel.Gemv](s, "GerRows", "adds an outer product to contiguous rows.", handwritten.Ger)
	}
	single[kernel.Gemv](s, "GemvColumns", "multiplies contiguous columns by a vector.", handwritten.GemvColumns)
	single[kernel.Update](s, "RankOne", "adds an outer product to a trapezoid.", func(f *simd.Func) { handwritten.Update(f, 1) })
	single[kernel.Update](s, "RankTwo", "adds two outer products.", func(f *simd.Func) { handwritten.Update(f, 2) })
	single[kernel.Mirror](s, "Mirror", "multiplies rows of a symmetric matrix by a vector.", handwritten.Mirror)
	single[kernel.Expand](s, "Expand", "writes a complex matrix as a real one.", handwritten.Expand)
	s.table.WriteString("},\n")
}
