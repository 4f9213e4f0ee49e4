package lapack

import (
	"gonum.org/v1/gonum/lapack"

	"github.com/goflame/goflame/internal/routine/arg"
	"github.com/goflame/goflame/internal/routine/gsvd"
)

// Dggsvd3 computes the generalized singular value decomposition of an m×n matrix A and a
// p×n matrix B, in the form that gonum's documents, whatever their shapes and ranks.
// If either holds a NaN or an infinity, alpha and beta are NaN and Dggsvd3 returns false.
//
// lwork must be more than n. With lwork = -1, Dggsvd3 only stores that size in work[0].
func (Implementation) Dggsvd3(jobU, jobV, jobQ lapack.GSVDJob, m, n, p int, a []float64, lda int, b []float64, ldb int, alpha, beta, u []float64, ldu int, v []float64, ldv int, q []float64, ldq int, work []float64, lwork int, iwork []int) (k, l int, ok bool) {
	wantU, wantV, wantQ := jobU == lapack.GSVDU, jobV == lapack.GSVDV, jobQ == lapack.GSVDQ
	arg.Require(wantU || jobU == lapack.GSVDNone, badGSVDJob+"U")
	arg.Require(wantV || jobV == lapack.GSVDNone, badGSVDJob+"V")
	arg.Require(wantQ || jobQ == lapack.GSVDNone, badGSVDJob+"Q")
	arg.Require(m >= 0, mLT0)
	arg.Require(n >= 0, nLT0)
	arg.Require(p >= 0, pLT0)
	arg.Require(lda >= max(1, n), badLdA)
	arg.Require(ldb >= max(1, n), badLdB)
	arg.Require(ldu >= 1 && (ldu >= m || !wantU), badLdU)
	arg.Require(ldv >= 1 && (ldv >= p || !wantV), badLdV)
	arg.Require(ldq >= 1 && (ldq >= n || !wantQ), badLdQ)
	arg.Require(len(iwork) >= n, shortWork)
	requireWork(work, lwork, 1)
	if arg.Require(len(iwork) == n, shortWork); lwork == query {
		work[0] = float64(n + 1)
		return 0, 0, true
	}
	arg.RequireMatrix(m, n, lda, len(a), shortA)
	arg.RequireMatrix(p, n, ldb, len(b), shortB)
	U, V, Q := optional(wantU, m, u, ldu, shortU), optional(wantV, p, v, ldv, shortV), optional(wantQ, n, q, ldq, shortQ)
	arg.Require(len(alpha) == n, badLenAlpha)
	arg.Require(len(beta) == n, badLenBeta)
	arg.Require(lwork > n, badLWork)
	k, l, ok = gsvd.Decompose(general(m, n, a, lda), general(p, n, b, ldb), U, V, Q, alpha, beta, iwork)
	work[0] = float64(n + 1)
	return k, l, ok
}
