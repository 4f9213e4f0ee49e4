// Package lapack implements gonum's LAPACK interface on goflame's algorithms.
//
// Matrices are row-major, pivots count from 0, and a slice may be longer than
// its operand. A bad argument panics with the same string as in gonum, before
// anything is written.
package lapack

import (
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/gonum"
)

// Implementation is ready to use as its zero value. The routines that it
// declares are goflame's, unless they say otherwise; the rest are gonum's, and call
// the BLAS that is registered with blas64. A routine that it declares panics if a size,
// or the stride of a matrix with several rows, is 2³¹ or more.
type Implementation struct{ fallback }

type fallback = gonum.Implementation

var _ lapack.Float64 = Implementation{}
