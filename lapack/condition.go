package lapack

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack"

	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/routine/arg"
	"github.com/goflame/goflame/internal/routine/condition"
	"github.com/goflame/goflame/internal/routine/factored"
)

// Dgecon estimates 1/(‖A‖·‖A⁻¹‖) for an n×n matrix A, given its factors from
// Dgetrf and anorm = ‖A‖, in the norm lapack.MaxColumnSum or lapack.MaxRowSum.
// work must have length at least 4n, and iwork at least n.
//
// The estimate is not below the true value, and nearly always within a factor
// of 3, however A is scaled. It is 0 if A is singular or anorm infinite, and
// may be if the true value is below about 2⁻⁸⁰⁰. It is NaN if anorm is.
func (Implementation) Dgecon(kind lapack.MatrixNorm, n int, a []float64, lda int, anorm float64, work []float64, iwork []int) float64 {
	arg.Require(isSum(kind), badNorm)
	if checkEstimate(n, a, lda, anorm, len(work)/4, iwork); n == 0 {
		return 1
	}
	lu := factored.Matrix{Storage: general(n, n, a, lda), Lower: factored.Unit, Upper: factored.NonUnit}
	if kind == lapack.MaxRowSum {
		lu.Transpose()
	}
	return condition.Reciprocal(anorm, work, &lu)
}

// Dpocon is [Implementation.Dgecon] for a positive definite matrix, given its
// factor from Dpotrf. work must have length at least 3n, and iwork at least n.
func (Implementation) Dpocon(uplo blas.Uplo, n int, a []float64, lda int, anorm float64, work []float64, iwork []int) float64 {
	upper := arg.IsUpper(uplo, badUplo)
	if checkEstimate(n, a, lda, anorm, len(work)/3, iwork); n == 0 {
		return 1
	}
	return condition.Reciprocal(anorm, work, cholesky(strided.Matrix[float64](lower(upper, n, a, lda)), 0))
}

// Dtrcon is [Implementation.Dgecon] for a matrix that is triangular as uplo and
// diag say. work must have length at least 3n, and iwork at least n.
// A NaN gives 0, which is what makes mat's least-squares solves report an error.
func (impl Implementation) Dtrcon(kind lapack.MatrixNorm, uplo blas.Uplo, diag blas.Diag, n int, a []float64, lda int, work []float64, iwork []int) float64 {
	arg.Require(isSum(kind), badNorm)
	upper, unit := arg.IsUpper(uplo, badUplo), arg.IsUnit(diag, badDiag)
	if checkEstimate(n, a, lda, 0, len(work)/3, iwork); n == 0 {
		return 1
	}
	t := factored.Matrix{Storage: strided.Matrix[float64](lower(upper, n, a, lda)), Lower: factored.NonUnit}
	if unit {
		t.Lower = factored.Unit
	}
	if upper != (kind == lapack.MaxRowSum) {
		t.Transpose()
	}
	if norm := impl.Dlantr(kind, uplo, diag, n, n, a, lda, work); !math.IsNaN(norm) {
		return condition.Reciprocal(norm, work, &t)
	}
	return 0
}

// checkEstimate checks what the estimators share. Their workspace is enough for order workOrder.
func checkEstimate(n int, a []float64, lda int, anorm float64, workOrder int, iwork []int) {
	arg.Require(n >= 0, nLT0)
	arg.Require(lda >= max(1, n), badLdA)
	arg.Require(!(anorm < 0), negANorm)
	arg.RequireMatrix(n, n, lda, len(a), shortA)
	arg.Require(workOrder >= n, shortWork)
	arg.Require(len(iwork) >= n, shortIWork)
}
