// Package blas implements gonum's BLAS interfaces on goflame's algorithms.
//
// Matrices are row-major, and a slice may be longer than its operand. A bad
// argument panics with the same string as in gonum, before anything is written.
package blas

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/gonum"
)

// Implementation is ready to use as its zero value. The routines that it
// declares are goflame's; the rest are gonum's, as is a level 3 call with
// a size or stride of 2³¹ or more, or for complex matrices 2³⁰.
type Implementation struct{ fallback }

// Views cannot hold such sizes, so the functions behind the level 3 methods
// check their arguments and then report whether they have done the work.
type fallback = gonum.Implementation

var (
	_ blas.Float32    = Implementation{}
	_ blas.Float64    = Implementation{}
	_ blas.Complex64  = Implementation{}
	_ blas.Complex128 = Implementation{}
)
