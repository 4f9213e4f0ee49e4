package lapack

import (
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/routine/arg"
	"github.com/goflame/goflame/internal/routine/inverse"
)

// Dgetri overwrites a with the inverse of the n×n matrix A, given a and ipiv from
// Dgetrf. If U has a zero on its diagonal, it writes nothing and returns false.
//
// lwork must be at least n, and more is no faster. With lwork = -1, Dgetri only stores that size in work[0].
func (impl Implementation) Dgetri(n int, a []float64, lda int, ipiv []int, work []float64, lwork int) (ok bool) {
	arg.Require(n >= 0, nLT0)
	arg.Require(lda >= max(1, n), badLdA)
	if requireWork(work, lwork, n); n == 0 || lwork == query {
		work[0] = float64(max(1, n))
		return true
	}
	arg.Require(strided.Fits(n, n, lda, len(a)), shortA)
	requirePivots(ipiv, n)
	x := view(n, n, a, lda)
	if n > inverse.MaxOrder {
		return impl.fallback.Dgetri(n, a, lda, ipiv, work, lwork)
	}
	ok = inverse.FromLU(x, ipiv)
	if ok {
		work[0] = float64(n)
	}
	return ok
}
