package main

import (
	"fmt"

	"github.com/goflame/goflame/derive/internal/kernels"
	"github.com/goflame/goflame/derive/internal/vir"
	"github.com/goflame/goflame/internal/kernel"
)

// vectors prints the kernels of a kernel.VectorSet.
func (s *set) vectors() {
	s.table.WriteString("VectorSet: kernel.VectorSet{\n")
	single[kernel.Reduction](s, "Dot", "is the inner product.", kernels.Dot)
	if s.Target().ElemSize == 8 {
		single[kernel.Reduction](s, "WideDot", "is the inner product of float32 vectors.", kernels.WideDot)
	}
	single[kernel.Reduction](s, "Asum", "sums magnitudes.", kernels.Asum)
	single[kernel.Reduction](s, "Iamax", "finds the largest magnitude.", kernels.Iamax)
	single[kernel.Reduction](s, "PairDot", "is the complex inner product.", kernels.PairDot)
	single[kernel.Map](s, "Axpy", "adds a multiple of a vector.", kernels.Axpy)
	single[kernel.Map](s, "Scal", "scales a vector.", kernels.Scal)
	single[kernel.Map](s, "Exchange", "swaps two vectors.", kernels.Exchange)
	single[kernel.Map](s, "Rotate", "applies a 2×2 matrix to two vectors.", kernels.Rotate)
	single[kernel.Map](s, "PairAxpy", "adds a multiple of a complex vector.", kernels.PairAxpy)
	single[kernel.Map](s, "PairScal", "scales a complex vector.", kernels.PairScal)
	single[kernel.Gemv](s, "Gemv", "multiplies a matrix by a vector.", func(f *vir.Func) { f.InScalars(func() { kernels.GemvRows(f) }) })
	single[kernel.Gemv](s, "Ger", "adds an outer product.", func(f *vir.Func) { f.InScalars(func() { kernels.Ger(f) }) })
	if s.Target().Lanes == 1 {
		fmt.Fprintf(&s.table, "GemvRows: %sGemv,\nGerRows: %[1]sGer,\n", s.prefix)
	} else {
		single[kernel.Gemv](s, "GemvRows", "multiplies contiguous rows by a vector.", kernels.GemvRows)
		single[kernel.Gemv](s, "GerRows", "adds an outer product to contiguous rows.", kernels.Ger)
	}
	single[kernel.Gemv](s, "GemvColumns", "multiplies contiguous columns by a vector.", kernels.GemvColumns)
	single[kernel.Update](s, "RankOne", "adds an outer product to a trapezoid.", func(f *vir.Func) { kernels.Update(f, 1) })
	single[kernel.Update](s, "RankTwo", "adds two outer products.", func(f *vir.Func) { kernels.Update(f, 2) })
	single[kernel.Mirror](s, "Mirror", "multiplies rows of a symmetric matrix by a vector.", kernels.Mirror)
	single[kernel.Expand](s, "Expand", "writes a complex matrix as a real one.", kernels.Expand)
	s.table.WriteString("},\n")
}
