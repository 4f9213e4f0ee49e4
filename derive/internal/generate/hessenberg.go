package main

import (
	"github.com/goflame/goflame/derive/internal/simd"
	"github.com/goflame/goflame/derive/internal/simd/handwritten"
	"github.com/goflame/goflame/internal/kernel"
)

// hessenberg adds the kernels for the Schur form, which exist for float64 only.
func (s *set) hessenberg() {
	if s.ElemSize != 8 {
		return
	}
	fused := s.Arch != "amd64" // as Go's compiler has it
	single[kernel.Bulge](s, "Bulge", "applies a reflector of order three on both sides.", func(f *simd.Func) { handwritten.Bulge(f, fused) })
	single[kernel.Chase](s, "Chase", "moves a bulge down the diagonal.", func(f *simd.Func) { handwritten.Chase(f, fused) })
	single[kernel.Chain](s, "Chain", "applies reflectors of order three, each one row below the last.", handwritten.Chain)
	single[kernel.QuasiRow](s, "QuasiRow", "solves a row of blocks of a quasi-triangular Sylvester equation.", handwritten.QuasiRow)
}
