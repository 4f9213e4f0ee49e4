package blas

import (
	"gonum.org/v1/gonum/blas"

	"github.com/goflame/goflame/internal/gemm"
	"github.com/goflame/goflame/internal/strided"
)

// Dgemm computes C := α·op(A)·op(B) + β·C, where op(A) is m×k, op(B) is k×n and
// op transposes or not as tA and tB say. With β = 0 it does not read C, and
// with α = 0 it reads neither A nor B.
func (impl Implementation) Dgemm(tA, tB blas.Transpose, m, n, k int, alpha float64, a []float64, lda int, b []float64, ldb int, beta float64, c []float64, ldc int) {
	transA, transB := isTransposed(tA), isTransposed(tB)
	require(m >= 0, mLT0)
	require(n >= 0, nLT0)
	require(k >= 0, kLT0)
	aRows, aCols := stored(transA, m, k)
	bRows, bCols := stored(transB, k, n)
	require(lda >= max(1, aCols), badLdA)
	require(ldb >= max(1, bCols), badLdB)
	require(ldc >= max(1, n), badLdC)
	if m == 0 || n == 0 {
		return
	}
	require(holds(a, aRows, aCols, lda), shortA)
	require(holds(b, bRows, bCols, ldb), shortB)
	require(holds(c, m, n, ldc), shortC)
	if m|n|k|lda|ldb|ldc > strided.Limit {
		impl.fallback.Dgemm(tA, tB, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc)
		return
	}
	gemm.Gemm(alpha, view(transA, m, k, a, lda), view(transB, k, n, b, ldb), beta, view(false, m, n, c, ldc))
}
