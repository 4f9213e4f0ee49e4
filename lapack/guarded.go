package lapack

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack"

	"github.com/goflame/goflame/internal/norm"
	"github.com/goflame/goflame/internal/strided"
)

// These routines are gonum's, kept from the input on which they hang, panic or are wrong.

// Dgeev computes the eigenvalues and eigenvectors of an n×n matrix A, as gonum's does.
// If A holds a NaN or an infinity, every eigenvalue is NaN and Dgeev returns n, for failure.
func (impl Implementation) Dgeev(jobvl lapack.LeftEVJob, jobvr lapack.RightEVJob, n int, a []float64, lda int, wr, wi, vl []float64, ldvl int, vr []float64, ldvr int, work []float64, lwork int) (first int) {
	if lwork == query || !holdsNonFinite(n, n, a, lda) {
		return impl.fallback.Dgeev(jobvl, jobvr, n, a, lda, wr, wi, vl, ldvl, vr, ldvr, work, lwork)
	}
	// A run on zeros checks the other arguments.
	impl.fallback.Dgeev(jobvl, jobvr, n, make([]float64, n*n), n, wr, wi, vl, ldvl, vr, ldvr, work, lwork)
	setNaN(wr)
	setNaN(wi)
	return n
}

// Dgesvd computes the singular value decomposition of an m×n matrix A, as gonum's does.
// If A holds a NaN or an infinity, every singular value is NaN and Dgesvd returns false.
func (impl Implementation) Dgesvd(jobU, jobVT lapack.SVDJob, m, n int, a []float64, lda int, s, u []float64, ldu int, vt []float64, ldvt int, work []float64, lwork int) (ok bool) {
	if lwork == query || !holdsNonFinite(m, n, a, lda) {
		return impl.fallback.Dgesvd(jobU, jobVT, m, n, a, lda, s, u, ldu, vt, ldvt, work, lwork)
	}
	// A run on zeros checks the other arguments.
	impl.fallback.Dgesvd(jobU, jobVT, m, n, make([]float64, m*n), n, s, u, ldu, vt, ldvt, work, lwork)
	setNaN(s[:min(m, n)])
	return false
}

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

// Dpbtrf computes the Cholesky factorization of a band matrix, as gonum's does.
// It returns false if a pivot is NaN, or infinite, which would hide a NaN in its row.
func (impl Implementation) Dpbtrf(uplo blas.Uplo, n, kd int, ab []float64, ldab int) (ok bool) {
	ok = impl.fallback.Dpbtrf(uplo, n, kd, ab, ldab)
	diagonal := 0
	if uplo == blas.Lower {
		diagonal = kd
	}
	for i := 0; i < n && ok; i++ {
		ok = ab[i*ldab+diagonal] <= math.MaxFloat64
	}
	return ok
}

// holdsNonFinite reports whether the arguments make a matrix, and that has a NaN or an infinity.
func holdsNonFinite(m, n int, a []float64, lda int) bool {
	if m < 1 || n < 1 || lda < n || !strided.Fits(m, n, lda, len(a)) {
		return false
	}
	for i := range m {
		for _, x := range a[i*lda:][:n] {
			if !(math.Abs(x) <= math.MaxFloat64) {
				return true
			}
		}
	}
	return false
}

func setNaN(x []float64) {
	for i := range x {
		x[i] = math.NaN()
	}
}
