package lapack

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack"

	"github.com/goflame/goflame/internal/norm"
	"github.com/goflame/goflame/internal/strided"
)

// Dsyev computes the eigenvalues and eigenvectors of the symmetric n×n matrix A, as gonum's does.
// If the triangle uplo holds a NaN or an infinity, every eigenvalue is NaN and Dsyev returns false.
func (impl Implementation) Dsyev(jobz lapack.EVJob, uplo blas.Uplo, n int, a []float64, lda int, w, work []float64, lwork int) (ok bool) {
	require(jobz == lapack.EVNone || jobz == lapack.EVCompute, badEVJob)
	upper := isUpper(uplo)
	require(n >= 0, nLT0)
	require(lda >= max(1, n), badLdA)
	if requireWork(work, lwork, 3*n-1); n > 0 && lwork != query {
		require(strided.Fits(n, n, lda, len(a)), shortA)
		require(len(w) >= n, shortW)
		switch largest := norm.Symmetric(general(n, n, a, lda), upper).Largest(); {
		case !(largest <= math.MaxFloat64):
			setNaN(w[:n])
			return false
		case jobz == lapack.EVNone && n > 1:
			ok = impl.eigenvalues(uplo, n, a, lda, largest, w[:n], work[:lwork])
			impl.fallback.Dsyev(jobz, uplo, n, a, lda, w, work, query) // stores the best lwork
			return ok
		}
	}
	return impl.fallback.Dsyev(jobz, uplo, n, a, lda, w, work, lwork)
}

// eigenvalues avoids gonum's Dsterf wherever that would rescale a block, which it does with the wrong stride.
func (impl Implementation) eigenvalues(uplo blas.Uplo, n int, a []float64, lda int, largest float64, w, work []float64) (ok bool) {
	const low, high = 0x1p-400, 0x1p400
	isTiny := func(x float64) bool { return x != 0 && math.Abs(x) < low }
	scale := 1.0
	if isTiny(largest) || largest > high {
		kind := lapack.LowerTri
		if scale = largest; uplo == blas.Upper {
			kind = lapack.UpperTri
		}
		impl.Dlascl(kind, 0, 0, scale, 1, n, n, a, lda)
	}
	offDiagonal, tau, rest := work[:n-1], work[n:2*n], work[2*n:]
	impl.Dsytrd(uplo, n, a, lda, w, offDiagonal, tau, rest, len(rest))
	if slices.ContainsFunc(offDiagonal, isTiny) {
		ok = impl.Dsteqr(lapack.EVCompNone, n, w, offDiagonal, nil, 1, nil)
	} else {
		ok = impl.Dsterf(n, w, offDiagonal)
	}
	for i := range w {
		w[i] *= scale
	}
	return ok
}
