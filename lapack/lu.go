package lapack

import (
	"gonum.org/v1/gonum/blas"

	"github.com/goflame/goflame/flame/lu"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/routine/arg"
	"github.com/goflame/goflame/internal/routine/factored"
)

// Dgetrf computes P·A = L·U with partial pivoting, for an m×n matrix A. It
// overwrites A with U and, below the diagonal, with the unit triangular L.
// P swaps rows i and ipiv[i] for i = 0, 1, … in turn; ipiv must have length min(m, n).
//
// Dgetrf reports whether the diagonal of U is free of zeros. The factorization
// is complete either way.
func (Implementation) Dgetrf(m, n int, a []float64, lda int, ipiv []int) (ok bool) {
	arg.Require(m >= 0, mLT0)
	arg.Require(n >= 0, nLT0)
	arg.Require(lda >= max(1, n), badLdA)
	if m == 0 || n == 0 {
		return true
	}
	arg.Require(strided.Fits(m, n, lda, len(a)), shortA)
	arg.Require(len(ipiv) == min(m, n), badLenIpiv)
	if m == 1 { // one row is its own U
		ipiv[0] = 0
		return a[0] != 0
	}
	return lu.Factor(view(m, n, a, lda), ipiv) == nil
}

// Dgetrs overwrites the n×nrhs matrix B with the solution X of op(A)·X = B,
// given a and ipiv from Dgetrf. A zero on the diagonal of U gives infinities or NaNs.
func (Implementation) Dgetrs(trans blas.Transpose, n, nrhs int, a []float64, lda int, ipiv []int, b []float64, ldb int) {
	transposed := arg.IsTransposed(trans, badTrans)
	if (!arg.IsPlain(n, n, lda, len(a)) || !arg.IsPlain(n, nrhs, ldb, len(b))) && !checkSolve(n, nrhs, len(a), lda, len(b), ldb) {
		return
	}
	requirePivots(ipiv, n)
	factors, x := factored.Matrix{Storage: general(n, n, a, lda), Lower: factored.Unit, Upper: factored.NonUnit}, general(n, nrhs, b, ldb)
	if !transposed {
		move.Permute(move.Pivots{Rows: ipiv, Absolute: true}, x)
		factors.Solve(x)
		return
	}
	factors.Transpose()
	factors.Solve(x)
	move.Permute(move.Pivots{Rows: ipiv, Absolute: true, Inverse: true}, x)
}
