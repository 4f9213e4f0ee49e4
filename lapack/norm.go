package lapack

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack"

	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/routine/arg"
	"github.com/goflame/goflame/internal/routine/norm"
)

// Dlange returns a norm of the m×n matrix A, which is NaN if an element is.
// For lapack.MaxColumnSum, work must have length at least n.
func (Implementation) Dlange(kind lapack.MatrixNorm, m, n int, a []float64, lda int, work []float64) float64 {
	requireNorm(kind)
	arg.Require(m >= 0, mLT0)
	arg.Require(n >= 0, nLT0)
	arg.Require(lda >= max(1, n), badLdA)
	if m == 0 || n == 0 {
		return 0
	}
	arg.Require(strided.Fits(m, n, lda, len(a)), badLdA) // gonum's word for it
	arg.Require(kind != lapack.MaxColumnSum || len(work) >= n, shortWork)
	if isSum(kind) && norm.IsSmall(m, n, lda) {
		return norm.SmallSum(kind == lapack.MaxRowSum, m, n, a, lda, -m, n, false)
	}
	return normOf(kind, norm.Whole(general(m, n, a, lda)), work)
}

// Dlansy returns a norm of the symmetric n×n matrix A, which is NaN if an element
// is. It reads only the triangle that uplo names. For lapack.MaxColumnSum and
// lapack.MaxRowSum, work must have length at least n.
func (Implementation) Dlansy(kind lapack.MatrixNorm, uplo blas.Uplo, n int, a []float64, lda int, work []float64) float64 {
	requireNorm(kind)
	upper := arg.IsUpper(uplo, badUplo)
	arg.Require(n >= 0, nLT0)
	arg.Require(lda >= max(1, n), badLdA)
	if n == 0 {
		return 0
	}
	arg.Require(strided.Fits(n, n, lda, len(a)), shortA)
	arg.Require(!isSum(kind) || len(work) >= n, shortWork)
	if isSum(kind) && norm.IsSmallTriangle(n, n, lda) {
		return norm.SmallSymmetricSum(n, a, lda, upper)
	}
	return normOf(kind, norm.Symmetric(general(n, n, a, lda), upper), work)
}

// Dlantr returns a norm of the m×n matrix A, which is NaN if an element is.
// A is trapezoidal as uplo and diag say, and nothing else of it is read. For
// lapack.MaxColumnSum, work must have length at least n.
func (Implementation) Dlantr(kind lapack.MatrixNorm, uplo blas.Uplo, diag blas.Diag, m, n int, a []float64, lda int, work []float64) float64 {
	requireNorm(kind)
	upper, unit := arg.IsUpper(uplo, badUplo), arg.IsUnit(diag, badDiag)
	arg.Require(m >= 0, mLT0)
	arg.Require(n >= 0, nLT0)
	arg.Require(lda >= max(1, n), badLdA)
	if m == 0 || n == 0 {
		return 0
	}
	arg.Require(strided.Fits(m, n, lda, len(a)), shortA)
	arg.Require(kind != lapack.MaxColumnSum || len(work) >= n, shortWork)
	if from, to := norm.Diagonals(m, n, upper, unit); isSum(kind) && norm.IsSmallTriangle(m, n, lda) {
		return norm.SmallSum(kind == lapack.MaxRowSum, m, n, a, lda, from, to, unit)
	}
	return normOf(kind, norm.Trapezoid(general(m, n, a, lda), upper, unit), work)
}

func isSum(kind lapack.MatrixNorm) bool {
	return kind == lapack.MaxColumnSum || kind == lapack.MaxRowSum
}

func requireNorm(kind lapack.MatrixNorm) {
	arg.Require(isSum(kind) || kind == lapack.MaxAbs || kind == lapack.Frobenius, badNorm)
}

func normOf(kind lapack.MatrixNorm, a norm.Matrix, work []float64) float64 {
	switch kind {
	case lapack.MaxColumnSum:
		return a.ColumnSum(work)
	case lapack.MaxRowSum:
		return a.RowSum(work)
	case lapack.MaxAbs:
		return a.Largest()
	}
	return a.Frobenius()
}
