package main

import (
	"strings"

	"github.com/goflame/goflame/derive/internal/simd"
	"github.com/goflame/goflame/derive/internal/simd/handwritten"
	"github.com/goflame/goflame/internal/kernel"
)

// tiny adds the kernels that are a whole routine on a few rows and columns.
func (s *set) tiny() {
	for i, kind := range [][2]string{{"Tiny", "real"}, {"TinyPair", "complex"}} {
		name, numbers, parts := kind[0], kind[1], i+1
		single[kernel.TinyProduct](s, name+"Gemm", "multiplies "+numbers+" matrices.", func(f *simd.Func) { handwritten.TinyGemm(f, parts) })
		single[kernel.TinyProduct](s, name+"Symm", "multiplies by a "+numbers+" symmetric matrix.", func(f *simd.Func) { handwritten.TinySymm(f, parts) })
		single[kernel.TinyProduct](s, name+"Syrk", "is a "+numbers+" update of rank k.", func(f *simd.Func) { handwritten.TinySyrk(f, parts, false) })
		single[kernel.TinyProduct](s, name+"Syr2k", "is a "+numbers+" update of rank 2k.", func(f *simd.Func) { handwritten.TinySyrk(f, parts, true) })

		const inner, wide = " by inner products of contiguous rows.", ", for contiguous rows of C and Bᵀ."
		name = strings.TrimPrefix(name, "Tiny")
		single[kernel.TinyProduct](s, "Inner"+name+"Gemm", "multiplies "+numbers+" matrices"+inner, func(f *simd.Func) { handwritten.InnerGemm(f, parts) })
		single[kernel.TinyProduct](s, "Inner"+name+"Syrk", "is a "+numbers+" update of rank k"+inner, func(f *simd.Func) { handwritten.InnerSyrk(f, parts, false) })
		single[kernel.TinyProduct](s, "Inner"+name+"Syr2k", "is a "+numbers+" update of rank 2k"+inner, func(f *simd.Func) { handwritten.InnerSyrk(f, parts, true) })
		single[kernel.TinyProduct](s, "Wide"+name+"Symm", "multiplies by a "+numbers+" symmetric matrix"+wide, func(f *simd.Func) { handwritten.WideSymm(f, parts) })
		if parts == 2 { // the real one is Block
			single[kernel.TinyProduct](s, "WidePairGemm", "multiplies complex matrices"+wide, func(f *simd.Func) { handwritten.WideGemm(f, parts) })
		}
	}
	for i, kind := range [][2]string{{"PairMultiply", "multiplies by"}, {"PairSolve", "solves with"}} {
		name, doc, solving := kind[0], kind[1]+" a complex triangle", i == 1
		single[kernel.PairTriangle](s, name, doc+", for contiguous rows.", func(f *simd.Func) { handwritten.PairTriangle(f, solving) })
		single[kernel.PairTriangle](s, name+"Strided", doc+".", func(f *simd.Func) { handwritten.PairTriangleStrided(f, solving) })
	}
	if s.ElemSize == 8 {
		single[kernel.Reflectors](s, "Reflectors", "applies reflectors to contiguous rows.", handwritten.Reflectors)
		single[kernel.Reflectors](s, "ReflectorsStrided", "applies reflectors.", handwritten.ReflectorsStrided)
		single[kernel.Stairs](s, "LargestSum", "finds the largest sum of the magnitudes in a row.", handwritten.LargestSum)
	}
}
