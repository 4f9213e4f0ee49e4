package lapack

import (
	"gonum.org/v1/gonum/blas"

	"github.com/goflame/goflame/flame/chol"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/driver/basecase"
	"github.com/goflame/goflame/internal/kernel"
	"github.com/goflame/goflame/internal/routine/arg"
	"github.com/goflame/goflame/internal/routine/factored"
)

// Dpotrf computes A = Uᵀ·U or A = L·Lᵀ, as ul says, in that triangle of the n×n
// symmetric A. It reports whether A is positive definite. If not, it stops at
// the first pivot that is not positive, which it leaves on the diagonal.
func (Implementation) Dpotrf(ul blas.Uplo, n int, a []float64, lda int) (ok bool) {
	upper := arg.IsUpper(ul, badUplo)
	if n <= kernel.TriangleOrder && arg.IsPlain(n, n, lda, len(a)) {
		// At these orders the way through the family would be a fifth of the time.
		l := strided.Over(a, n, n, lda, 1)
		if upper {
			l = l.T()
		}
		return basecase.Cholesky(l)
	}
	checkSquare(n, a, lda)
	return chol.Factor(lower(upper, n, a, lda).SymmetricLower()) == nil
}

// Dpotrs overwrites the n×nrhs matrix B with the solution X of A·X = B, given a from Dpotrf.
func (Implementation) Dpotrs(uplo blas.Uplo, n, nrhs int, a []float64, lda int, b []float64, ldb int) {
	upper := arg.IsUpper(uplo, badUplo)
	if arg.IsPlain(n, n, lda, len(a)) && arg.IsPlain(n, nrhs, ldb, len(b)) || checkSolve(n, nrhs, len(a), lda, len(b), ldb) {
		cholesky(strided.Matrix[float64](lower(upper, n, a, lda)), 0).Solve(general(n, nrhs, b, ldb))
	}
}

// Dpotri overwrites a from Dpotrf with the same triangle of A⁻¹. If the factor
// has a zero on its diagonal, it writes nothing and returns false.
func (Implementation) Dpotri(uplo blas.Uplo, n int, a []float64, lda int) (ok bool) {
	upper := arg.IsUpper(uplo, badUplo)
	checkSquare(n, a, lda)
	return chol.Invert(lower(upper, n, a, lda).SymmetricLower()) == nil
}

// cholesky returns L·Lᵀ, where L has so many diagonals, or with 0 all.
func cholesky(l strided.Matrix[float64], diagonals int) *factored.Matrix {
	return &factored.Matrix{Storage: l, Band: diagonals, Lower: factored.NonUnit, Upper: factored.NonUnit, Mirrored: true}
}
