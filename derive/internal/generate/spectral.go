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
	single[kernel.Reflections](s, "Reflections", "applies a run of reflectors.", handwritten.Reflections)
	const passes, poles = "for a pass that only reads, and then for one that updates,", "for plain poles, and then for squared ones,"
	twoForms[kernel.Tridiagonal](s, "Tridiagonal", "Update", passes, "takes a step towards tridiagonal form.", handwritten.Tridiagonal)
	twoForms[kernel.Bidiagonal](s, "Bidiagonal", "Update", passes, "takes a step towards bidiagonal form.", handwritten.Bidiagonal)
	twoForms[kernel.Secular](s, "Secular", "Squares", poles, "evaluates the secular equation.", handwritten.Secular)
	twoForms[kernel.Loewner](s, "Loewner", "Squares", poles, "recovers the weights from the roots.", handwritten.Loewner)
	twoForms[kernel.Cauchy](s, "Cauchy", "Squares", poles, "forms the vectors that belong to the roots.", handwritten.Cauchy)
}

// twoForms adds a kernel without an option, and then with it under a name with the suffix.
func twoForms[A kernel.Args](s *set, name, suffix, forms, doc string, body func(f *simd.Func, option bool)) {
	s.several(name, forms+" the kernel that "+doc, "[2]"+funcType[A](), []string{
		define[A](s, name, doc, func(f *simd.Func) { body(f, false) }),
		define[A](s, name+suffix, doc, func(f *simd.Func) { body(f, true) }),
	})
}
