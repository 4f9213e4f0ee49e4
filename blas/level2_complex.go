package blas

import (
	"gonum.org/v1/gonum/blas"

	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/routine/arg"
	"github.com/goflame/goflame/internal/routine/band"
)

// Zgemv is [Implementation.Dgemv] in complex128.
func (Implementation) Zgemv(tA blas.Transpose, m, n int, alpha complex128, a []complex128, lda int, x []complex128, incX int, beta complex128, y []complex128, incY int) {
	complexGemv(complexOp(tA), m, n, alpha, a, lda, x, incX, beta, y, incY)
}

// Cgemv is [Implementation.Zgemv] in complex64.
func (Implementation) Cgemv(tA blas.Transpose, m, n int, alpha complex64, a []complex64, lda int, x []complex64, incX int, beta complex64, y []complex64, incY int) {
	complexGemv(complexOp(tA), m, n, alpha, a, lda, x, incX, beta, y, incY)
}

// Zgeru is [Implementation.Dger] in complex128.
func (Implementation) Zgeru(m, n int, alpha complex128, x []complex128, incX int, y []complex128, incY int, a []complex128, lda int) {
	complexGer(false, m, n, alpha, x, incX, y, incY, a, lda)
}

// Cgeru is [Implementation.Zgeru] in complex64.
func (Implementation) Cgeru(m, n int, alpha complex64, x []complex64, incX int, y []complex64, incY int, a []complex64, lda int) {
	complexGer(false, m, n, alpha, x, incX, y, incY, a, lda)
}

// Zgerc is like [Implementation.Zgeru] for A := α·x·yᴴ + A.
func (Implementation) Zgerc(m, n int, alpha complex128, x []complex128, incX int, y []complex128, incY int, a []complex128, lda int) {
	complexGer(true, m, n, alpha, x, incX, y, incY, a, lda)
}

// Cgerc is [Implementation.Zgerc] in complex64.
func (Implementation) Cgerc(m, n int, alpha complex64, x []complex64, incX int, y []complex64, incY int, a []complex64, lda int) {
	complexGer(true, m, n, alpha, x, incX, y, incY, a, lda)
}

// Zhemv is [Implementation.Dsymv] for a Hermitian A. It ignores the imaginary
// parts of the diagonal.
func (Implementation) Zhemv(ul blas.Uplo, n int, alpha complex128, a []complex128, lda int, x []complex128, incX int, beta complex128, y []complex128, incY int) {
	hemv(arg.IsUpper(ul, badUplo), n, alpha, a, lda, x, incX, beta, y, incY)
}

// Chemv is [Implementation.Zhemv] in complex64.
func (Implementation) Chemv(ul blas.Uplo, n int, alpha complex64, a []complex64, lda int, x []complex64, incX int, beta complex64, y []complex64, incY int) {
	hemv(arg.IsUpper(ul, badUplo), n, alpha, a, lda, x, incX, beta, y, incY)
}

// Zher computes A := α·x·xᴴ + A in the triangle ul of the n×n matrix A, and
// makes the diagonal real. With α = 0 it does nothing.
func (Implementation) Zher(ul blas.Uplo, n int, alpha float64, x []complex128, incX int, a []complex128, lda int) {
	her(arg.IsUpper(ul, badUplo), n, complex(alpha, 0), x, incX, a, lda)
}

// Cher is [Implementation.Zher] in complex64.
func (Implementation) Cher(ul blas.Uplo, n int, alpha float32, x []complex64, incX int, a []complex64, lda int) {
	her(arg.IsUpper(ul, badUplo), n, complex(alpha, 0), x, incX, a, lda)
}

// Zher2 is like [Implementation.Zher] for A := α·x·yᴴ + ᾱ·y·xᴴ + A.
func (Implementation) Zher2(ul blas.Uplo, n int, alpha complex128, x []complex128, incX int, y []complex128, incY int, a []complex128, lda int) {
	her2(arg.IsUpper(ul, badUplo), n, alpha, x, incX, y, incY, a, lda)
}

// Cher2 is [Implementation.Zher2] in complex64.
func (Implementation) Cher2(ul blas.Uplo, n int, alpha complex64, x []complex64, incX int, y []complex64, incY int, a []complex64, lda int) {
	her2(arg.IsUpper(ul, badUplo), n, alpha, x, incX, y, incY, a, lda)
}

// Ztrmv is [Implementation.Dtrmv] in complex128.
func (Implementation) Ztrmv(ul blas.Uplo, tA blas.Transpose, d blas.Diag, n int, a []complex128, lda int, x []complex128, incX int) {
	op, upper, unit := complexOp(tA), arg.IsUpper(ul, badUplo), arg.IsUnit(d, badDiag)
	trxv(false, upper, op, unit, n, a, lda, x, incX)
}

// Ctrmv is [Implementation.Ztrmv] in complex64.
func (Implementation) Ctrmv(ul blas.Uplo, tA blas.Transpose, d blas.Diag, n int, a []complex64, lda int, x []complex64, incX int) {
	op, upper, unit := complexOp(tA), arg.IsUpper(ul, badUplo), arg.IsUnit(d, badDiag)
	trxv(false, upper, op, unit, n, a, lda, x, incX)
}

// Ztrsv is [Implementation.Dtrsv] in complex128.
func (Implementation) Ztrsv(ul blas.Uplo, tA blas.Transpose, d blas.Diag, n int, a []complex128, lda int, x []complex128, incX int) {
	op, upper, unit := complexOp(tA), arg.IsUpper(ul, badUplo), arg.IsUnit(d, badDiag)
	trxv(true, upper, op, unit, n, a, lda, x, incX)
}

// Ctrsv is [Implementation.Ztrsv] in complex64.
func (Implementation) Ctrsv(ul blas.Uplo, tA blas.Transpose, d blas.Diag, n int, a []complex64, lda int, x []complex64, incX int) {
	op, upper, unit := complexOp(tA), arg.IsUpper(ul, badUplo), arg.IsUnit(d, badDiag)
	trxv(true, upper, op, unit, n, a, lda, x, incX)
}

func complexGemv[C complex64 | complex128](op band.Op, m, n int, alpha C, a []C, lda int, x []C, incX int, beta C, y []C, incY int) {
	if checkGeneral(m, n, lda, incX, incY); m > 0 && n > 0 {
		arg.Require(strided.Fits(m, n, lda, len(a)), shortA)
		rows, cols := stored(op.Transposed, m, n)
		band.Multiply(op, alpha, band.Dense(m, n, a, lda), vectorOf(cols, x, incX, shortX), beta, vectorOf(rows, y, incY, shortY))
	}
}

func complexGer[C complex64 | complex128](conj bool, m, n int, alpha C, x []C, incX int, y []C, incY int, a []C, lda int) {
	if checkGeneral(m, n, lda, incX, incY); m > 0 && n > 0 {
		u, v := vectorOf(m, x, incX, shortX), vectorOf(n, y, incY, shortY)
		arg.Require(strided.Fits(m, n, lda, len(a)), shortA)
		band.Update(conj, alpha, u, v, band.Dense(m, n, a, lda))
	}
}

func hemv[C complex64 | complex128](upper bool, n int, alpha C, a []C, lda int, x []C, incX int, beta C, y []C, incY int) {
	if checkSquare(n, lda, incX, incY); n > 0 {
		arg.Require(strided.Fits(n, n, lda, len(a)), shortA)
		band.MultiplySymmetric(true, alpha, band.Triangle(upper, n, a, lda), vectorOf(n, x, incX, shortX), beta, vectorOf(n, y, incY, shortY))
	}
}

func her[C complex64 | complex128](upper bool, n int, alpha C, x []C, incX int, a []C, lda int) {
	if checkSquare(n, lda, incX, 1); n > 0 {
		u := vectorOf(n, x, incX, shortX)
		arg.Require(strided.Fits(n, n, lda, len(a)), shortA)
		band.UpdateSymmetric(true, alpha, u, band.Triangle(upper, n, a, lda))
	}
}

func her2[C complex64 | complex128](upper bool, n int, alpha C, x []C, incX int, y []C, incY int, a []C, lda int) {
	if checkSquare(n, lda, incX, incY); n > 0 {
		u, v := vectorOf(n, x, incX, shortX), vectorOf(n, y, incY, shortY)
		arg.Require(strided.Fits(n, n, lda, len(a)), shortA)
		band.UpdateSymmetric2(true, alpha, u, v, band.Triangle(upper, n, a, lda))
	}
}

func trxv[C complex64 | complex128](inverse, upper bool, op band.Op, unit bool, n int, a []C, lda int, x []C, incX int) {
	if checkSquare(n, lda, incX, 1); n > 0 {
		arg.Require(strided.Fits(n, n, lda, len(a)), shortA)
		applyTriangle(inverse, op, unit, band.Triangle(upper, n, a, lda), vectorOf(n, x, incX, shortX))
	}
}
