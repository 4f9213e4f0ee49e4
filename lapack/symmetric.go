package lapack

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack"

	"github.com/goflame/goflame/internal/routine/arg"
	"github.com/goflame/goflame/internal/routine/spectral"
)

// Dsyev computes the eigenvalues and eigenvectors of the symmetric n×n matrix A, in the form that gonum's documents.
// If the triangle uplo holds a NaN or an infinity, every eigenvalue is NaN and Dsyev returns false.
//
// Up to order 32 the vectors have gonum's signs. With less workspace than a query asks for, Dsyev finds its own.
func (Implementation) Dsyev(jobz lapack.EVJob, uplo blas.Uplo, n int, a []float64, lda int, w, work []float64, lwork int) (ok bool) {
	arg.Require(jobz == lapack.EVNone || jobz == lapack.EVCompute, badEVJob)
	upper := arg.IsUpper(uplo, badUplo)
	arg.Require(n >= 0, nLT0)
	arg.Require(lda >= max(1, n), badLdA)
	if requireWork(work, lwork, 3*n-1); n == 0 {
		work[0] = 1
		return true
	}
	vectors := jobz == lapack.EVCompute
	best := float64(max(spectral.SymmetricWork(n, vectors), 3*n))
	if lwork == query {
		work[0] = best
		return true
	}
	arg.RequireMatrix(n, n, lda, len(a), shortA)
	arg.Require(len(w) >= n, shortW)
	ok = spectral.Symmetric(general(n, n, a, lda), upper, vectors, w[:n], work[:lwork])
	work[0] = best
	return ok
}
