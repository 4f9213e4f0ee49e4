package main

import (
	"github.com/goflame/goflame/derive/internal/simd"
	"github.com/goflame/goflame/derive/internal/simd/handwritten"
	"github.com/goflame/goflame/internal/kernel"
)

// spectral adds the kernels for symmetric eigenvalues and singular values, which exist for float64 only.
func (s *set) spectral() {
	if s.ElemSize != 8 {
		return
	}
	s.number("Granule", "what the lengths of [kernel.SpectralArgs] are multiples of.", handwritten.Granule(s.Lanes))
	single[kernel.Rotations](s, "Rotations", "applies a sweep of plane rotations.", handwritten.Rotations)
	single[kernel.Reflections](s, "Reflections", "applies a bundle of reflectors.", handwritten.Reflections)
	single[kernel.Staircase](s, "Staircase", "applies a run of bundles of short reflectors.", handwritten.Staircase)
	single[kernel.Tridiagonal](s, "Tridiagonal", "takes a step towards tridiagonal form.", handwritten.Tridiagonal)
	single[kernel.Bidiagonal](s, "Bidiagonal", "takes a step towards bidiagonal form.", handwritten.Bidiagonal)
	plainAndSquared[kernel.Secular](s, "Secular", "evaluates the secular equation.", handwritten.Secular)
	plainAndSquared[kernel.Loewner](s, "Loewner", "recovers the weights from the roots.", handwritten.Loewner)
	plainAndSquared[kernel.Cauchy](s, "Cauchy", "forms the vectors that belong to the roots.", handwritten.Cauchy)
}

// plainAndSquared adds both forms of a kernel for the secular equation.
func plainAndSquared[A kernel.Args](s *set, name, doc string, body func(f *simd.Func, squares bool)) {
	s.several(name, "for plain poles, and then for squared ones, the kernel that "+doc, "[2]"+funcType[A](), []string{
		define[A](s, name, doc, func(f *simd.Func) { body(f, false) }),
		define[A](s, name+"Squares", doc, func(f *simd.Func) { body(f, true) }),
	})
}
