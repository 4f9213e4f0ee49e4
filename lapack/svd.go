package lapack

import (
	"math"

	"gonum.org/v1/gonum/lapack"

	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/driver/vector"
	"github.com/goflame/goflame/internal/routine/arg"
	"github.com/goflame/goflame/internal/routine/norm"
)

// Dgesvd computes the singular value decomposition of an m×n matrix A, as gonum's does.
// If A holds a NaN or an infinity, every singular value is NaN and Dgesvd returns false.
func (impl Implementation) Dgesvd(jobU, jobVT lapack.SVDJob, m, n int, a []float64, lda int, s, u []float64, ldu int, vt []float64, ldvt int, work []float64, lwork int) (ok bool) {
	arg.Require(jobU != lapack.SVDOverwrite && jobVT != lapack.SVDOverwrite, noSVDO)
	k := min(m, n)
	left, right := singularVectors(jobU, m, k), singularVectors(jobVT, n, k)
	arg.Require(m >= 0, mLT0)
	arg.Require(n >= 0, nLT0)
	arg.Require(lda >= max(1, n), badLdA)
	arg.Require(ldu >= max(1, left), badLdU)
	arg.Require(ldvt >= 1 && (ldvt >= n || jobVT == lapack.SVDNone), badLdVT)
	if lwork == query && (k == 0 || !strided.Fits(m, n, lda, len(a))) {
		a, lda = make([]float64, max(m, n)+2), max(1, n) // gonum slices it even then
	}
	if lwork != query && k > 0 {
		requireWork(work, lwork, 3*k+max(m, n, 2*k))
		arg.RequireMatrix(m, n, lda, len(a), shortA)
		arg.Require(len(s) >= k, shortS)
		if left > 0 {
			arg.RequireMatrix(m, left, ldu, len(u), shortU)
		}
		arg.RequireMatrix(right, n, ldvt, len(vt), shortVT)
		checkLimits(m, left, u, ldu, shortU)
		checkLimits(right, n, vt, ldvt, shortVT)
		if !norm.IsFinite(norm.Whole(general(m, n, a, lda)).Largest()) {
			vector.Fill(vector.Of(s[:k]), math.NaN())
			return false
		}
		// gonum takes the second row of a matrix that has only one.
		if m == 1 {
			lda, ldu = n, 1
		}
		if right == 1 {
			ldvt = n
		}
	}
	return impl.fallback.Dgesvd(jobU, jobVT, m, n, a, lda, s, u, ldu, vt, ldvt, work, lwork)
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
