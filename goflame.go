// Package goflame makes gonum programs faster with one line:
//
//	goflame.Use()
//
// It needs no cgo. Its LU and Cholesky factorizations and its triangular
// routines are derived mechanically from their equations by the FLAME method,
// and emitted as blocked Go and vector assembly.
//
// The other packages are for direct use:
//
//   - [github.com/goflame/goflame/blas] and [github.com/goflame/goflame/lapack]
//     implement gonum's interfaces.
//   - [github.com/goflame/goflame/lapack/schur] has the real Schur form, and
//     solves Sylvester and Lyapunov equations, on the types of gonum's mat.
//   - [github.com/goflame/goflame/flame] has matrix views and plans, and the
//     packages below it have the families of algorithms, every variant callable.
//   - [github.com/goflame/goflame/asm] tells which kernels are in use.
//   - [github.com/goflame/goflame/derive] derives the family for an equation of your own.
//
// Two environment variables are read at start-up. GOFLAME_THREADS caps the
// goroutines that work on one call, and GOFLAME_ISA caps the instruction set.
package goflame

//go:generate go run ./derive/internal/generate

import (
	"gonum.org/v1/gonum/blas/blas32"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/blas/cblas128"
	"gonum.org/v1/gonum/blas/cblas64"
	"gonum.org/v1/gonum/lapack/lapack64"

	"github.com/goflame/goflame/blas"
	"github.com/goflame/goflame/lapack"
)

// Use registers goflame with gonum's blas64, blas32, cblas128, cblas64 and
// lapack64, and so with everything built on them, such as mat and stat.
// Call it before other goroutines use gonum. Importing goflame changes nothing.
func Use() {
	blas64.Use(blas.Implementation{})
	blas32.Use(blas.Implementation{})
	cblas128.Use(blas.Implementation{})
	cblas64.Use(blas.Implementation{})
	lapack64.Use(lapack.Implementation{})
}
