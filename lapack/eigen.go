package lapack

import (
	"gonum.org/v1/gonum/lapack"

	"github.com/goflame/goflame/internal/routine/arg"
	"github.com/goflame/goflame/internal/routine/eigen"
)

// Dgeev computes the eigenvalues and eigenvectors of an n×n matrix A, in the form that gonum's documents.
// If A holds a NaN or an infinity, every eigenvalue is NaN and Dgeev returns n, for failure.
//
// Balancing a graded matrix can spoil its eigenvectors. So Dgeev checks their
// residuals, and if one is too large it computes values and vectors again without.
// Otherwise the eigenvalues do not depend on which vectors are asked for.
func (Implementation) Dgeev(jobvl lapack.LeftEVJob, jobvr lapack.RightEVJob, n int, a []float64, lda int, wr, wi, vl []float64, ldvl int, vr []float64, ldvr int, work []float64, lwork int) (first int) {
	left, right := jobvl == lapack.LeftEVCompute, jobvr == lapack.RightEVCompute
	arg.Require(left || jobvl == lapack.LeftEVNone, badLeftEVJob)
	arg.Require(right || jobvr == lapack.RightEVNone, badRightEVJob)
	arg.Require(n >= 0, nLT0)
	arg.Require(lda >= max(1, n), badLdA)
	arg.Require(ldvl >= 1 && (ldvl >= n || !left), badLdVL)
	arg.Require(ldvr >= 1 && (ldvr >= n || !right), badLdVR)
	least, short := 3*n, shortA
	if left || right {
		least, short = 4*n, shortT // gonum's word for it
	}
	best := float64(max(1, least))
	if requireWork(work, lwork, least); n == 0 || lwork == query {
		work[0] = best
		return 0
	}
	arg.RequireMatrix(n, n, lda, len(a), short)
	arg.Require(len(wr) == n, badLenWr)
	arg.Require(len(wi) == n, badLenWi)
	VL, VR := optional(left, n, vl, ldvl, shortVL), optional(right, n, vr, ldvr, shortVR)
	first = eigen.General(general(n, n, a, lda), wr, wi, VL, VR, work[:lwork])
	work[0] = best
	return first
}
