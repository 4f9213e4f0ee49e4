package lapack

import (
	"gonum.org/v1/gonum/lapack"

	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/routine/arg"
	"github.com/goflame/goflame/internal/routine/spectral"
)

// Dgesvd computes the singular value decomposition of an m×n matrix A, in the form that gonum's documents.
// If A holds a NaN or an infinity, every singular value is NaN and Dgesvd returns false.
//
// With up to 32 values, the vectors have gonum's signs. With less workspace than a query asks for, Dgesvd finds its own.
func (Implementation) Dgesvd(jobU, jobVT lapack.SVDJob, m, n int, a []float64, lda int, s, u []float64, ldu int, vt []float64, ldvt int, work []float64, lwork int) (ok bool) {
	arg.Require(jobU != lapack.SVDOverwrite && jobVT != lapack.SVDOverwrite, noSVDO)
	k := min(m, n)
	left, right := singularVectors(jobU, m, k), singularVectors(jobVT, n, k)
	arg.Require(m >= 0, mLT0)
	arg.Require(n >= 0, nLT0)
	arg.Require(lda >= max(1, n), badLdA)
	arg.Require(ldu >= max(1, left), badLdU)
	arg.Require(ldvt >= 1 && (ldvt >= n || jobVT == lapack.SVDNone), badLdVT)
	if k == 0 {
		requireWork(work, lwork, 1)
		work[0] = 1
		return true
	}
	least := 3*k + max(m, n, 2*k)
	requireWork(work, lwork, least)
	best := float64(max(spectral.Shape{Rows: m, Cols: n, Left: left, Right: right}.Work(), least))
	if lwork == query {
		work[0] = best
		return true
	}
	arg.RequireMatrix(m, n, lda, len(a), shortA)
	arg.Require(len(s) >= k, shortS)
	var U, VT strided.Matrix[float64]
	if left > 0 {
		arg.RequireMatrix(m, left, ldu, len(u), shortU)
		U = general(m, left, u, ldu)
	}
	if right > 0 {
		arg.RequireMatrix(right, n, ldvt, len(vt), shortVT)
		VT = general(right, n, vt, ldvt)
	}
	ok = spectral.Singular(general(m, n, a, lda), U, VT.T(), s[:k], work[:lwork])
	work[0] = best
	return ok
}

// singularVectors returns how many vectors a job asks for.
func singularVectors(job lapack.SVDJob, all, some int) int {
	switch job {
	case lapack.SVDAll:
		return all
	case lapack.SVDStore:
		return some
	}
	arg.Require(job == lapack.SVDNone, badSVDJob)
	return 0
}
