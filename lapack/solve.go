package lapack

import (
	"gonum.org/v1/gonum/blas"

	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/routine/arg"
)

// Dgesv overwrites the n×nrhs matrix B with the solution X of A·X = B, and A and
// ipiv with what Dgetrf gives. If a pivot is zero, it returns false and leaves B as it was.
func (impl Implementation) Dgesv(n, nrhs int, a []float64, lda int, ipiv []int, b []float64, ldb int) (ok bool) {
	if checkSystem(n, nrhs, lda, ldb); n == 0 || nrhs == 0 {
		return true
	}
	arg.Require(strided.Fits(n, n, lda, len(a)), shortAB) // gonum's word for it
	arg.Require(len(ipiv) == n, badLenIpiv)
	arg.Require(strided.Fits(n, nrhs, ldb, len(b)), shortB)
	ldb = strided.Narrow(n, nrhs, ldb, strided.Limit) // before A is written
	if ok = impl.Dgetrf(n, n, a, lda, ipiv); ok {
		impl.Dgetrs(blas.NoTrans, n, nrhs, a, lda, ipiv, b, ldb)
	}
	return ok
}
