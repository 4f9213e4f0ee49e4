// Package blas implements gonum's BLAS interfaces on goflame's algorithms.
//
// Matrices are row-major, and a slice may be longer than its operand. A bad
// argument panics with the same string as in gonum, before anything is written.
package blas

import "gonum.org/v1/gonum/blas"

// Implementation is ready to use as its zero value. A level 3 routine panics if
// a size, or the stride of a matrix with several rows, is 2³¹ or more, or for
// complex matrices 2³⁰.
type Implementation struct{}

var (
	_ blas.Float32    = Implementation{}
	_ blas.Float64    = Implementation{}
	_ blas.Complex64  = Implementation{}
	_ blas.Complex128 = Implementation{}
)
