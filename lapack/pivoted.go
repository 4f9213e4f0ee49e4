package lapack

import (
	"slices"

	"gonum.org/v1/gonum/blas"

	"github.com/goflame/goflame/internal/routine/arg"
	"github.com/goflame/goflame/internal/routine/qr"
	"github.com/goflame/goflame/internal/routine/semidefinite"
)

// Dgeqp3 computes the QR factorization with column pivoting A·P = Q·R, in the form that gonum's documents.
func (Implementation) Dgeqp3(m, n int, a []float64, lda int, jpvt []int, tau, work []float64, lwork int) {
	arg.Require(m >= 0, mLT0)
	arg.Require(n >= 0, nLT0)
	arg.Require(lda >= max(1, n), badLdA)
	least := 1
	if min(m, n) > 0 {
		least = 3*n + 1
	}
	if requireWork(work, lwork, least); min(m, n) > 0 && lwork != query {
		arg.RequireMatrix(m, n, lda, len(a), shortA)
		arg.Require(len(jpvt) == n, badLenJpvt)
		arg.Require(len(tau) >= min(m, n), shortTau)
		arg.Require(slices.Min(jpvt) >= -1 && slices.Max(jpvt) < n, badJpvt)
		qr.FactorPivoted(general(m, n, a, lda), jpvt, tau, work)
	}
	work[0] = float64(least)
}

// Dpstrf computes the Cholesky factorization with complete pivoting Pᵀ·A·P = Uᵀ·U or L·Lᵀ of a
// semidefinite matrix, in the form that gonum's documents. It stops at a pivot that is at most tol.
func (Implementation) Dpstrf(uplo blas.Uplo, n int, a []float64, lda int, piv []int, tol float64, work []float64) (rank int, ok bool) {
	upper := arg.IsUpper(uplo, badUplo)
	if checkSquare(n, a, lda); n == 0 {
		return 0, true
	}
	arg.Require(len(piv) == n, badLenPiv)
	arg.Require(len(work) >= 2*n, shortWork)
	u := general(n, n, a, lda)
	if !upper {
		u = u.T()
	}
	rank = semidefinite.Factor(u, piv, tol, work[:n])
	return rank, rank == n
}
