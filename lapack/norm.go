package lapack

import (
	"math"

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
	if !arg.IsPlain(m, n, lda, len(a)) && !checkMeasured(m, n, a, lda, badLdA) { // gonum's word for a short slice
		return 0
	}
	arg.Require(kind != lapack.MaxColumnSum || len(work) >= n, shortWork)
	switch order, rows := max(m, n), (norm.Stairs{Lines: m, Length: n, Next: lda}); {
	case order > norm.SmallSums || lda > strided.Limit:
	case kind == lapack.MaxRowSum:
		return rows.Sum(&a[0], 0, 1)
	case kind == lapack.MaxColumnSum && order <= norm.SmallColumnSums:
		return norm.Stairs{Lines: n, Length: m, Next: 1}.Sum(&a[0], 0, lda)
	case order > norm.Small:
	case kind == lapack.MaxAbs:
		return rows.Largest(&a[0], 0, 0)
	default:
		if squares := rows.Squares(&a[0], 0); norm.HasRoot(squares) {
			return math.Sqrt(squares)
		}
	}
	return normOf(kind, norm.Whole(general(m, n, a, lda)), work)
}

// Dlansy returns a norm of the symmetric n×n matrix A, which is NaN if an element
// is. It reads only the triangle that uplo names. For lapack.MaxColumnSum and
// lapack.MaxRowSum, work must have length at least n.
func (Implementation) Dlansy(kind lapack.MatrixNorm, uplo blas.Uplo, n int, a []float64, lda int, work []float64) float64 {
	requireNorm(kind)
	upper := arg.IsUpper(uplo, badUplo)
	if !arg.IsPlain(n, n, lda, len(a)) && !checkMeasured(max(n, 0), n, a, lda, shortA) {
		return 0
	}
	arg.Require(!isSum(kind) || len(work) >= n, shortWork)
	switch {
	case n > norm.SmallSums || lda > strided.Limit:
	case isSum(kind):
		return norm.SymmetricSum(&a[0], lda, upper, work[:n])
	case n > norm.SmallTriangle:
	case kind == lapack.MaxAbs:
		rows, first := norm.Triangle(n, lda, 1, upper, false)
		return rows.Largest(&a[0], first, 0)
	default:
		rows, first := norm.Triangle(n, lda, 1, upper, true)
		diagonal := norm.Stairs{Lines: n, Length: 1, Next: lda + 1}
		if squares := 2*rows.Squares(&a[0], first) + diagonal.Squares(&a[0], 0); norm.HasRoot(squares) {
			return math.Sqrt(squares)
		}
	}
	return normOf(kind, norm.Symmetric(general(n, n, a, lda), upper), work)
}

// Dlantr returns a norm of the m×n matrix A, which is NaN if an element is.
// A is trapezoidal as uplo and diag say, and nothing else of it is read. For
// lapack.MaxColumnSum, work must have length at least n.
func (Implementation) Dlantr(kind lapack.MatrixNorm, uplo blas.Uplo, diag blas.Diag, m, n int, a []float64, lda int, work []float64) float64 {
	requireNorm(kind)
	upper, unit := arg.IsUpper(uplo, badUplo), arg.IsUnit(diag, badDiag)
	if !arg.IsPlain(m, n, lda, len(a)) && !checkMeasured(m, n, a, lda, shortA) {
		return 0
	}
	arg.Require(kind != lapack.MaxColumnSum || len(work) >= n, shortWork)
	implied := 0.0 // on the diagonal
	if unit {
		implied = 1
	}
	switch rows, first := norm.Triangle(n, lda, 1, upper, unit); {
	case m != n || n > norm.SmallSums || lda > strided.Limit:
	case kind == lapack.MaxRowSum:
		return implied + rows.Sum(&a[0], first, 1)
	case kind == lapack.MaxColumnSum:
		columns, first := norm.Triangle(n, 1, lda, !upper, unit)
		return implied + columns.Sum(&a[0], first, lda)
	case n > norm.SmallTriangle:
	case kind == lapack.MaxAbs:
		return rows.Largest(&a[0], first, implied)
	default:
		if squares := implied*float64(n) + rows.Squares(&a[0], first); norm.HasRoot(squares) {
			return math.Sqrt(squares)
		}
	}
	return normOf(kind, norm.Trapezoid(general(m, n, a, lda), upper, unit), work)
}

// checkMeasured reports whether the matrix has any element.
func checkMeasured(m, n int, a []float64, lda int, tooShort string) bool {
	arg.Require(m >= 0, mLT0)
	arg.Require(n >= 0, nLT0)
	arg.Require(lda >= max(1, n), badLdA)
	arg.Require(m == 0 || n == 0 || strided.Fits(m, n, lda, len(a)), tooShort)
	return m > 0 && n > 0
}

func isSum(kind lapack.MatrixNorm) bool {
	return kind == lapack.MaxColumnSum || kind == lapack.MaxRowSum
}

func requireNorm(kind lapack.MatrixNorm) {
	if kind != lapack.MaxRowSum && kind != lapack.MaxColumnSum && kind != lapack.MaxAbs && kind != lapack.Frobenius {
		panic(badNorm)
	}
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
