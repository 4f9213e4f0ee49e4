package blas

import (
	"gonum.org/v1/gonum/blas"

	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/driver/vector"
	"github.com/goflame/goflame/internal/routine/arg"
	"github.com/goflame/goflame/internal/routine/band"
)

// A band matrix is stored by rows, each shifted so that a diagonal lies in one column.

// Dgbmv is [Implementation.Dgemv] for a band matrix with kL diagonals below the
// main one and kU above.
func (Implementation) Dgbmv(tA blas.Transpose, m, n, kL, kU int, alpha float64, a []float64, lda int, x []float64, incX int, beta float64, y []float64, incY int) {
	gbmv(realOp(tA), m, n, kL, kU, alpha, a, lda, x, incX, beta, y, incY)
}

// Sgbmv is [Implementation.Dgbmv] in float32.
func (Implementation) Sgbmv(tA blas.Transpose, m, n, kL, kU int, alpha float32, a []float32, lda int, x []float32, incX int, beta float32, y []float32, incY int) {
	gbmv(realOp(tA), m, n, kL, kU, alpha, a, lda, x, incX, beta, y, incY)
}

// Dsbmv is [Implementation.Dsymv] for a band matrix with k diagonals on each
// side.
func (Implementation) Dsbmv(ul blas.Uplo, n, k int, alpha float64, a []float64, lda int, x []float64, incX int, beta float64, y []float64, incY int) {
	sbmv(false, arg.IsUpper(ul, badUplo), n, k, alpha, a, lda, x, incX, beta, y, incY)
}

// Ssbmv is [Implementation.Dsbmv] in float32.
func (Implementation) Ssbmv(ul blas.Uplo, n, k int, alpha float32, a []float32, lda int, x []float32, incX int, beta float32, y []float32, incY int) {
	sbmv(false, arg.IsUpper(ul, badUplo), n, k, alpha, a, lda, x, incX, beta, y, incY)
}

// Dtbmv is [Implementation.Dtrmv] for a band matrix with k diagonals beside the
// main one.
func (Implementation) Dtbmv(ul blas.Uplo, tA blas.Transpose, d blas.Diag, n, k int, a []float64, lda int, x []float64, incX int) {
	tbxv(false, arg.IsUpper(ul, badUplo), realOp(tA), arg.IsUnit(d, badDiag), n, k, a, lda, x, incX)
}

// Stbmv is [Implementation.Dtbmv] in float32.
func (Implementation) Stbmv(ul blas.Uplo, tA blas.Transpose, d blas.Diag, n, k int, a []float32, lda int, x []float32, incX int) {
	tbxv(false, arg.IsUpper(ul, badUplo), realOp(tA), arg.IsUnit(d, badDiag), n, k, a, lda, x, incX)
}

// Dtbsv is [Implementation.Dtrsv] for a band matrix with k diagonals beside the
// main one.
func (Implementation) Dtbsv(ul blas.Uplo, tA blas.Transpose, d blas.Diag, n, k int, a []float64, lda int, x []float64, incX int) {
	tbxv(true, arg.IsUpper(ul, badUplo), realOp(tA), arg.IsUnit(d, badDiag), n, k, a, lda, x, incX)
}

// Stbsv is [Implementation.Dtbsv] in float32.
func (Implementation) Stbsv(ul blas.Uplo, tA blas.Transpose, d blas.Diag, n, k int, a []float32, lda int, x []float32, incX int) {
	tbxv(true, arg.IsUpper(ul, badUplo), realOp(tA), arg.IsUnit(d, badDiag), n, k, a, lda, x, incX)
}

// Zgbmv is [Implementation.Zgemv] for a band matrix with kL diagonals below the
// main one and kU above.
func (Implementation) Zgbmv(tA blas.Transpose, m, n, kL, kU int, alpha complex128, a []complex128, lda int, x []complex128, incX int, beta complex128, y []complex128, incY int) {
	gbmv(complexOp(tA), m, n, kL, kU, alpha, a, lda, x, incX, beta, y, incY)
}

// Cgbmv is [Implementation.Zgbmv] in complex64.
func (Implementation) Cgbmv(tA blas.Transpose, m, n, kL, kU int, alpha complex64, a []complex64, lda int, x []complex64, incX int, beta complex64, y []complex64, incY int) {
	gbmv(complexOp(tA), m, n, kL, kU, alpha, a, lda, x, incX, beta, y, incY)
}

// Zhbmv is [Implementation.Zhemv] for a band matrix with k diagonals on each
// side.
func (Implementation) Zhbmv(ul blas.Uplo, n, k int, alpha complex128, a []complex128, lda int, x []complex128, incX int, beta complex128, y []complex128, incY int) {
	sbmv(true, arg.IsUpper(ul, badUplo), n, k, alpha, a, lda, x, incX, beta, y, incY)
}

// Chbmv is [Implementation.Zhbmv] in complex64.
func (Implementation) Chbmv(ul blas.Uplo, n, k int, alpha complex64, a []complex64, lda int, x []complex64, incX int, beta complex64, y []complex64, incY int) {
	sbmv(true, arg.IsUpper(ul, badUplo), n, k, alpha, a, lda, x, incX, beta, y, incY)
}

// Ztbmv is [Implementation.Ztrmv] for a band matrix with k diagonals beside the
// main one.
func (Implementation) Ztbmv(ul blas.Uplo, tA blas.Transpose, d blas.Diag, n, k int, a []complex128, lda int, x []complex128, incX int) {
	op, upper, unit := complexOp(tA), arg.IsUpper(ul, badUplo), arg.IsUnit(d, badDiag)
	tbxv(false, upper, op, unit, n, k, a, lda, x, incX)
}

// Ctbmv is [Implementation.Ztbmv] in complex64.
func (Implementation) Ctbmv(ul blas.Uplo, tA blas.Transpose, d blas.Diag, n, k int, a []complex64, lda int, x []complex64, incX int) {
	op, upper, unit := complexOp(tA), arg.IsUpper(ul, badUplo), arg.IsUnit(d, badDiag)
	tbxv(false, upper, op, unit, n, k, a, lda, x, incX)
}

// Ztbsv is [Implementation.Ztrsv] for a band matrix with k diagonals beside the
// main one.
func (Implementation) Ztbsv(ul blas.Uplo, tA blas.Transpose, d blas.Diag, n, k int, a []complex128, lda int, x []complex128, incX int) {
	op, upper, unit := complexOp(tA), arg.IsUpper(ul, badUplo), arg.IsUnit(d, badDiag)
	tbxv(true, upper, op, unit, n, k, a, lda, x, incX)
}

// Ctbsv is [Implementation.Ztbsv] in complex64.
func (Implementation) Ctbsv(ul blas.Uplo, tA blas.Transpose, d blas.Diag, n, k int, a []complex64, lda int, x []complex64, incX int) {
	op, upper, unit := complexOp(tA), arg.IsUpper(ul, badUplo), arg.IsUnit(d, badDiag)
	tbxv(true, upper, op, unit, n, k, a, lda, x, incX)
}

func gbmv[E vector.Number](op band.Op, m, n, kL, kU int, alpha E, a []E, lda int, x []E, incX int, beta E, y []E, incY int) {
	arg.Require(m >= 0, mLT0)
	arg.Require(n >= 0, nLT0)
	arg.Require(kL >= 0, kLLT0)
	arg.Require(kU >= 0, kULT0)
	arg.Require(lda > kL && lda-kL > kU, badLdA)
	if checkIncrements(incX, incY); m == 0 || n == 0 {
		return
	}
	arg.Require(strided.Fits(n+min(m-n, kL), kL+kU+1, lda, len(a)), shortA)
	rows, cols := stored(op.Transposed, m, n)
	band.Multiply(op, alpha, band.Banded(m, n, kL, kU, a, lda), vectorOf(cols, x, incX, shortX), beta, vectorOf(rows, y, incY, shortY))
}

// checkBand checks a triangle of a band matrix, and reports whether it has any element.
func checkBand(n, k, length, lda, incX, incY int) bool {
	arg.Require(n >= 0, nLT0)
	arg.Require(k >= 0, kLT0)
	arg.Require(lda > k, badLdA)
	checkIncrements(incX, incY)
	arg.RequireMatrix(n, k+1, lda, length, shortA)
	return n > 0
}

func sbmv[E vector.Number](hermitian, upper bool, n, k int, alpha E, a []E, lda int, x []E, incX int, beta E, y []E, incY int) {
	if checkBand(n, k, len(a), lda, incX, incY) {
		band.MultiplySymmetric(hermitian, alpha, band.BandedTriangle(upper, n, k, a, lda), vectorOf(n, x, incX, shortX), beta, vectorOf(n, y, incY, shortY))
	}
}

func tbxv[E vector.Number](inverse, upper bool, op band.Op, unit bool, n, k int, a []E, lda int, x []E, incX int) {
	if checkBand(n, k, len(a), lda, incX, 1) {
		applyTriangle(inverse, op, unit, band.BandedTriangle(upper, n, k, a, lda), vectorOf(n, x, incX, shortX))
	}
}

func applyTriangle[E vector.Number](inverse bool, op band.Op, unit bool, a *band.Matrix[E], x vector.View[E]) {
	if inverse {
		band.Solve(op, unit, a, x)
	} else {
		band.MultiplyTriangular(op, unit, a, x)
	}
}
