package blas

import (
	"gonum.org/v1/gonum/blas"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/vector"
	"github.com/goflame/goflame/internal/routine/arg"
	"github.com/goflame/goflame/internal/routine/band"
)

// Dgemv computes y := α·op(A)·x + β·y, where A is m×n. It leaves y alone if m or
// n is 0. With β = 0 it does not read y, and with α = 0 it reads neither A nor
// x.
func (Implementation) Dgemv(tA blas.Transpose, m, n int, alpha float64, a []float64, lda int, x []float64, incX int, beta float64, y []float64, incY int) {
	gemv(tA, m, n, alpha, a, lda, x, incX, beta, y, incY)
}

// Sgemv is [Implementation.Dgemv] in float32.
func (Implementation) Sgemv(tA blas.Transpose, m, n int, alpha float32, a []float32, lda int, x []float32, incX int, beta float32, y []float32, incY int) {
	gemv(tA, m, n, alpha, a, lda, x, incX, beta, y, incY)
}

// Dger computes A := α·x·yᵀ + A, where A is m×n. With α = 0 it does nothing.
func (Implementation) Dger(m, n int, alpha float64, x []float64, incX int, y []float64, incY int, a []float64, lda int) {
	ger(m, n, alpha, x, incX, y, incY, a, lda)
}

// Sger is [Implementation.Dger] in float32.
func (Implementation) Sger(m, n int, alpha float32, x []float32, incX int, y []float32, incY int, a []float32, lda int) {
	ger(m, n, alpha, x, incX, y, incY, a, lda)
}

// Dsymv computes y := α·A·x + β·y. A is n×n and symmetric, and only its triangle
// ul is read. With β = 0 it does not read y, and with α = 0 it reads neither A
// nor x.
func (Implementation) Dsymv(ul blas.Uplo, n int, alpha float64, a []float64, lda int, x []float64, incX int, beta float64, y []float64, incY int) {
	symv(ul, n, alpha, a, lda, x, incX, beta, y, incY)
}

// Ssymv is [Implementation.Dsymv] in float32.
func (Implementation) Ssymv(ul blas.Uplo, n int, alpha float32, a []float32, lda int, x []float32, incX int, beta float32, y []float32, incY int) {
	symv(ul, n, alpha, a, lda, x, incX, beta, y, incY)
}

// Dsyr computes A := α·x·xᵀ + A in the triangle ul of the n×n matrix A. With α =
// 0 it does nothing.
func (Implementation) Dsyr(ul blas.Uplo, n int, alpha float64, x []float64, incX int, a []float64, lda int) {
	syr(ul, n, alpha, x, incX, a, lda)
}

// Ssyr is [Implementation.Dsyr] in float32.
func (Implementation) Ssyr(ul blas.Uplo, n int, alpha float32, x []float32, incX int, a []float32, lda int) {
	syr(ul, n, alpha, x, incX, a, lda)
}

// Dsyr2 is like [Implementation.Dsyr] for A := α·x·yᵀ + α·y·xᵀ + A.
func (Implementation) Dsyr2(ul blas.Uplo, n int, alpha float64, x []float64, incX int, y []float64, incY int, a []float64, lda int) {
	syr2(ul, n, alpha, x, incX, y, incY, a, lda)
}

// Ssyr2 is [Implementation.Dsyr2] in float32.
func (Implementation) Ssyr2(ul blas.Uplo, n int, alpha float32, x []float32, incX int, y []float32, incY int, a []float32, lda int) {
	syr2(ul, n, alpha, x, incX, y, incY, a, lda)
}

// Dtrmv computes x := op(A)·x. A is n×n and triangular as ul and d say, and
// nothing else of it is read.
func (Implementation) Dtrmv(ul blas.Uplo, tA blas.Transpose, d blas.Diag, n int, a []float64, lda int, x []float64, incX int) {
	trmv(ul, tA, d, n, a, lda, x, incX)
}

// Strmv is [Implementation.Dtrmv] in float32.
func (Implementation) Strmv(ul blas.Uplo, tA blas.Transpose, d blas.Diag, n int, a []float32, lda int, x []float32, incX int) {
	trmv(ul, tA, d, n, a, lda, x, incX)
}

func gemv[T flame.Float](tA blas.Transpose, m, n int, alpha T, a []T, lda int, x []T, incX int, beta T, y []T, incY int) {
	transposed := arg.IsTransposed(tA, badTranspose)
	rows, cols := stored(transposed, m, n)
	if threshold.TinyGemv(rows, cols) && alpha != 0 && arg.IsPlain(m, n, lda, len(a)) && arg.IsPlain(cols, 1, incX, len(x)) && arg.IsPlain(rows, 1, incY, len(y)) {
		var p tinyProduct // as vector.Gemv would fill it in
		p.A, p.ACol, _ = inBytes(false, x, incX)
		p.B, p.BRow, p.BCol = inBytes(transposed, a, lda)
		p.C, p.CCol, _ = inBytes(false, y, incY)
		p.Rows, p.Cols, p.K, p.Alpha, p.Beta = 1, rows, cols, float64(alpha), float64(beta)
		asm.TinyGemm[T]().Call(&p)
		return
	}
	if checkGeneral(m, n, lda, incX, incY); m == 0 || n == 0 {
		return
	}
	u, v := vectorOf(cols, x, incX, shortX), vectorOf(rows, y, incY, shortY)
	arg.Require(strided.Fits(m, n, lda, len(a)), shortA)
	if isHuge(max(m, lda), incX, incY) {
		band.Multiply(band.Op{Transposed: transposed}, alpha, band.Dense(m, n, a, lda), u, beta, v)
		return
	}
	vector.Gemv(alpha, view(transposed, rows, cols, a, lda), u, beta, v)
}

func ger[T flame.Float](m, n int, alpha T, x []T, incX int, y []T, incY int, a []T, lda int) {
	if checkGeneral(m, n, lda, incX, incY); m == 0 || n == 0 {
		return
	}
	u, v := vectorOf(m, x, incX, shortX), vectorOf(n, y, incY, shortY)
	arg.Require(strided.Fits(m, n, lda, len(a)), shortA)
	if threshold.TinyGer(m, n) && alpha != 0 {
		for i := range m {
			vector.ShortAxpy(alpha**u.Ptr(i), v, vector.View[T]{Data: &a[i*lda], N: n, Inc: 1})
		}
		return
	}
	if isHuge(max(m, lda), incX, incY) {
		band.Update(false, alpha, u, v, band.Dense(m, n, a, lda))
		return
	}
	vector.Ger(alpha, u, v, view(false, m, n, a, lda))
}

func symv[T flame.Float](ul blas.Uplo, n int, alpha T, a []T, lda int, x []T, incX int, beta T, y []T, incY int) {
	upper := arg.IsUpper(ul, badUplo)
	if checkSquare(n, lda, incX, incY); n == 0 {
		return
	}
	arg.Require(strided.Fits(n, n, lda, len(a)), shortA)
	u, v := vectorOf(n, x, incX, shortX), vectorOf(n, y, incY, shortY)
	if isHuge(lda, incX, incY) {
		band.MultiplySymmetric(false, alpha, band.Triangle(upper, n, a, lda), u, beta, v)
		return
	}
	vector.Symv(alpha, view(false, n, n, a, lda), upper, u, beta, v)
}

func syr[T flame.Float](ul blas.Uplo, n int, alpha T, x []T, incX int, a []T, lda int) {
	upper := arg.IsUpper(ul, badUplo)
	if checkSquare(n, lda, incX, 1); n == 0 {
		return
	}
	u := vectorOf(n, x, incX, shortX)
	arg.Require(strided.Fits(n, n, lda, len(a)), shortA)
	if isHuge(lda, incX, 1) {
		band.UpdateSymmetric(false, alpha, u, band.Triangle(upper, n, a, lda))
		return
	}
	vector.Syr(alpha, u, view(false, n, n, a, lda), upper)
}

func syr2[T flame.Float](ul blas.Uplo, n int, alpha T, x []T, incX int, y []T, incY int, a []T, lda int) {
	upper := arg.IsUpper(ul, badUplo)
	if checkSquare(n, lda, incX, incY); n == 0 {
		return
	}
	u, v := vectorOf(n, x, incX, shortX), vectorOf(n, y, incY, shortY)
	arg.Require(strided.Fits(n, n, lda, len(a)), shortA)
	if isHuge(lda, incX, incY) {
		band.UpdateSymmetric2(false, alpha, u, v, band.Triangle(upper, n, a, lda))
		return
	}
	vector.Syr2(alpha, u, v, view(false, n, n, a, lda), upper)
}

func trmv[T flame.Float](ul blas.Uplo, tA blas.Transpose, d blas.Diag, n int, a []T, lda int, x []T, incX int) {
	upper, transposed, unit := arg.IsUpper(ul, badUplo), arg.IsTransposed(tA, badTranspose), arg.IsUnit(d, badDiag)
	if checkSquare(n, lda, incX, 1); n == 0 {
		return
	}
	arg.Require(strided.Fits(n, n, lda, len(a)), shortA)
	u := vectorOf(n, x, incX, shortX)
	if isHuge(lda, incX, 1) {
		band.MultiplyTriangular(band.Op{Transposed: transposed}, unit, band.Triangle(upper, n, a, lda), u)
		return
	}
	if n == 1 {
		if !unit {
			x[0] *= a[0]
		}
		return
	}
	vector.Trmv(view(transposed, n, n, a, lda), upper != transposed, unit, u)
}
