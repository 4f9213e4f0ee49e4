package blas

import (
	"gonum.org/v1/gonum/blas"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/trsm"
	"github.com/goflame/goflame/internal/strided"
)

// Dtrsm overwrites the m×n matrix B with the solution X of op(A)·X = α·B if s
// is blas.Left, or of X·op(A) = α·B if it is blas.Right. A is triangular as ul
// and d say, and nothing else of it is read. A zero on its diagonal gives
// infinities or NaNs.
func (impl Implementation) Dtrsm(s blas.Side, ul blas.Uplo, tA blas.Transpose, d blas.Diag, m, n int, alpha float64, a []float64, lda int, b []float64, ldb int) {
	left, upper, transposed, unit := isLeft(s), isUpper(ul), isTransposed(tA), isUnit(d)
	require(m >= 0, mLT0)
	require(n >= 0, nLT0)
	order, _ := stored(!left, m, n)
	require(lda >= max(1, order), badLdA)
	require(ldb >= max(1, n), badLdB)
	if m == 0 || n == 0 {
		return
	}
	require(holds(a, order, order, lda), shortA)
	require(holds(b, m, n, ldb), shortB)
	if m|lda|ldb > strided.Limit {
		impl.fallback.Dtrsm(s, ul, tA, d, m, n, alpha, a, lda, b, ldb)
		return
	}

	x := flame.Matrix[float64](view(false, m, n, b, ldb))
	if alpha != 1 {
		if flame.Scale(alpha, x); alpha == 0 {
			return
		}
	}
	if t := triangle(view(transposed, order, order, a, lda), upper, transposed, unit); left {
		trsm.Left(t, x)
	} else {
		trsm.Right(x, t)
	}
}

// Dtrsv overwrites the vector x with op(A)⁻¹·x. A is n×n and triangular as ul
// and d say, and nothing else of it is read. A zero on its diagonal gives
// infinities or NaNs.
func (impl Implementation) Dtrsv(ul blas.Uplo, tA blas.Transpose, d blas.Diag, n int, a []float64, lda int, x []float64, incX int) {
	upper, transposed, unit := isUpper(ul), isTransposed(tA), isUnit(d)
	require(n >= 0, nLT0)
	require(lda >= max(1, n), badLdA)
	require(incX != 0, zeroIncX)
	if n == 0 {
		return
	}
	require(holds(a, n, n, lda), shortA)
	b := flame.Matrix[float64](column(n, x, incX, shortX))
	if lda|max(incX, -incX) > strided.Limit {
		impl.fallback.Dtrsv(ul, tA, d, n, a, lda, x, incX)
		return
	}
	trsm.Left(triangle(view(transposed, n, n, a, lda), upper, transposed, unit), b)
}
