package blas

import (
	"math"

	"gonum.org/v1/gonum/blas"

	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/driver/vector"
	"github.com/goflame/goflame/internal/routine/arg"
	"github.com/goflame/goflame/internal/routine/band"
)

// A packed triangle is stored by rows, without gaps.

// Dspmv is [Implementation.Dsymv] for a packed triangle.
func (Implementation) Dspmv(ul blas.Uplo, n int, alpha float64, ap []float64, x []float64, incX int, beta float64, y []float64, incY int) {
	spmv(false, arg.IsUpper(ul, badUplo), n, alpha, ap, x, incX, beta, y, incY)
}

// Sspmv is [Implementation.Dspmv] in float32.
func (Implementation) Sspmv(ul blas.Uplo, n int, alpha float32, ap []float32, x []float32, incX int, beta float32, y []float32, incY int) {
	spmv(false, arg.IsUpper(ul, badUplo), n, alpha, ap, x, incX, beta, y, incY)
}

// Dspr is [Implementation.Dsyr] for a packed triangle.
func (Implementation) Dspr(ul blas.Uplo, n int, alpha float64, x []float64, incX int, ap []float64) {
	spr(false, arg.IsUpper(ul, badUplo), n, alpha, x, incX, ap)
}

// Sspr is [Implementation.Dspr] in float32.
func (Implementation) Sspr(ul blas.Uplo, n int, alpha float32, x []float32, incX int, ap []float32) {
	spr(false, arg.IsUpper(ul, badUplo), n, alpha, x, incX, ap)
}

// Dspr2 is [Implementation.Dsyr2] for a packed triangle.
func (Implementation) Dspr2(ul blas.Uplo, n int, alpha float64, x []float64, incX int, y []float64, incY int, ap []float64) {
	spr2(false, arg.IsUpper(ul, badUplo), n, alpha, x, incX, y, incY, ap)
}

// Sspr2 is [Implementation.Dspr2] in float32.
func (Implementation) Sspr2(ul blas.Uplo, n int, alpha float32, x []float32, incX int, y []float32, incY int, ap []float32) {
	spr2(false, arg.IsUpper(ul, badUplo), n, alpha, x, incX, y, incY, ap)
}

// Dtpmv is [Implementation.Dtrmv] for a packed triangle.
func (Implementation) Dtpmv(ul blas.Uplo, tA blas.Transpose, d blas.Diag, n int, ap []float64, x []float64, incX int) {
	tpxv(false, arg.IsUpper(ul, badUplo), realOp(tA), arg.IsUnit(d, badDiag), n, ap, x, incX)
}

// Stpmv is [Implementation.Dtpmv] in float32.
func (Implementation) Stpmv(ul blas.Uplo, tA blas.Transpose, d blas.Diag, n int, ap []float32, x []float32, incX int) {
	tpxv(false, arg.IsUpper(ul, badUplo), realOp(tA), arg.IsUnit(d, badDiag), n, ap, x, incX)
}

// Dtpsv is [Implementation.Dtrsv] for a packed triangle.
func (Implementation) Dtpsv(ul blas.Uplo, tA blas.Transpose, d blas.Diag, n int, ap []float64, x []float64, incX int) {
	tpxv(true, arg.IsUpper(ul, badUplo), realOp(tA), arg.IsUnit(d, badDiag), n, ap, x, incX)
}

// Stpsv is [Implementation.Dtpsv] in float32.
func (Implementation) Stpsv(ul blas.Uplo, tA blas.Transpose, d blas.Diag, n int, ap []float32, x []float32, incX int) {
	tpxv(true, arg.IsUpper(ul, badUplo), realOp(tA), arg.IsUnit(d, badDiag), n, ap, x, incX)
}

// Zhpmv is [Implementation.Zhemv] for a packed triangle.
func (Implementation) Zhpmv(ul blas.Uplo, n int, alpha complex128, ap []complex128, x []complex128, incX int, beta complex128, y []complex128, incY int) {
	spmv(true, arg.IsUpper(ul, badUplo), n, alpha, ap, x, incX, beta, y, incY)
}

// Chpmv is [Implementation.Zhpmv] in complex64.
func (Implementation) Chpmv(ul blas.Uplo, n int, alpha complex64, ap []complex64, x []complex64, incX int, beta complex64, y []complex64, incY int) {
	spmv(true, arg.IsUpper(ul, badUplo), n, alpha, ap, x, incX, beta, y, incY)
}

// Zhpr is [Implementation.Zher] for a packed triangle.
func (Implementation) Zhpr(ul blas.Uplo, n int, alpha float64, x []complex128, incX int, ap []complex128) {
	spr(true, arg.IsUpper(ul, badUplo), n, complex(alpha, 0), x, incX, ap)
}

// Chpr is [Implementation.Zhpr] in complex64.
func (Implementation) Chpr(ul blas.Uplo, n int, alpha float32, x []complex64, incX int, ap []complex64) {
	spr(true, arg.IsUpper(ul, badUplo), n, complex(alpha, 0), x, incX, ap)
}

// Zhpr2 is [Implementation.Zher2] for a packed triangle.
func (Implementation) Zhpr2(ul blas.Uplo, n int, alpha complex128, x []complex128, incX int, y []complex128, incY int, ap []complex128) {
	spr2(true, arg.IsUpper(ul, badUplo), n, alpha, x, incX, y, incY, ap)
}

// Chpr2 is [Implementation.Zhpr2] in complex64.
func (Implementation) Chpr2(ul blas.Uplo, n int, alpha complex64, x []complex64, incX int, y []complex64, incY int, ap []complex64) {
	spr2(true, arg.IsUpper(ul, badUplo), n, alpha, x, incX, y, incY, ap)
}

// Ztpmv is [Implementation.Ztrmv] for a packed triangle.
func (Implementation) Ztpmv(ul blas.Uplo, tA blas.Transpose, d blas.Diag, n int, ap []complex128, x []complex128, incX int) {
	tpxv(false, arg.IsUpper(ul, badUplo), complexOp(tA), arg.IsUnit(d, badDiag), n, ap, x, incX)
}

// Ctpmv is [Implementation.Ztpmv] in complex64.
func (Implementation) Ctpmv(ul blas.Uplo, tA blas.Transpose, d blas.Diag, n int, ap []complex64, x []complex64, incX int) {
	tpxv(false, arg.IsUpper(ul, badUplo), complexOp(tA), arg.IsUnit(d, badDiag), n, ap, x, incX)
}

// Ztpsv is [Implementation.Ztrsv] for a packed triangle.
func (Implementation) Ztpsv(ul blas.Uplo, tA blas.Transpose, d blas.Diag, n int, ap []complex128, x []complex128, incX int) {
	tpxv(true, arg.IsUpper(ul, badUplo), complexOp(tA), arg.IsUnit(d, badDiag), n, ap, x, incX)
}

// Ctpsv is [Implementation.Ztpsv] in complex64.
func (Implementation) Ctpsv(ul blas.Uplo, tA blas.Transpose, d blas.Diag, n int, ap []complex64, x []complex64, incX int) {
	tpxv(true, arg.IsUpper(ul, badUplo), complexOp(tA), arg.IsUnit(d, badDiag), n, ap, x, incX)
}

// holdsPacked reports whether length is at least n(n+1)/2, for n ≥ 1.
func holdsPacked(n, length int) bool { return strided.Fits(n/2+1, n&1*n, n|1, length) }

func spmv[E vector.Number](hermitian, upper bool, n int, alpha E, ap []E, x []E, incX int, beta E, y []E, incY int) {
	if checkSquare(n, math.MaxInt, incX, incY); n > 0 {
		arg.Require(holdsPacked(n, len(ap)), shortAP)
		band.MultiplySymmetric(hermitian, alpha, band.Packed(upper, n, ap), vectorOf(n, x, incX, shortX), beta, vectorOf(n, y, incY, shortY))
	}
}

func spr[E vector.Number](hermitian, upper bool, n int, alpha E, x []E, incX int, ap []E) {
	if checkSquare(n, math.MaxInt, incX, 1); n > 0 {
		u := vectorOf(n, x, incX, shortX)
		arg.Require(holdsPacked(n, len(ap)), shortAP)
		band.UpdateSymmetric(hermitian, alpha, u, band.Packed(upper, n, ap))
	}
}

func spr2[E vector.Number](hermitian, upper bool, n int, alpha E, x []E, incX int, y []E, incY int, ap []E) {
	if checkSquare(n, math.MaxInt, incX, incY); n > 0 {
		u, v := vectorOf(n, x, incX, shortX), vectorOf(n, y, incY, shortY)
		arg.Require(holdsPacked(n, len(ap)), shortAP)
		band.UpdateSymmetric2(hermitian, alpha, u, v, band.Packed(upper, n, ap))
	}
}

func tpxv[E vector.Number](inverse, upper bool, op band.Op, unit bool, n int, ap []E, x []E, incX int) {
	if checkSquare(n, math.MaxInt, incX, 1); n > 0 {
		arg.Require(holdsPacked(n, len(ap)), shortAP)
		applyTriangle(inverse, op, unit, band.Packed(upper, n, ap), vectorOf(n, x, incX, shortX))
	}
}
