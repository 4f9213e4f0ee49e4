package lapack

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack"

	"github.com/goflame/goflame/internal/driver/gemm"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/driver/vector"
	"github.com/goflame/goflame/internal/routine/norm"
)

// Dsyev computes the eigenvalues and eigenvectors of the symmetric n×n matrix A, in the form that gonum's documents.
// If the triangle uplo holds a NaN or an infinity, every eigenvalue is NaN and Dsyev returns false.
func (impl Implementation) Dsyev(jobz lapack.EVJob, uplo blas.Uplo, n int, a []float64, lda int, w, work []float64, lwork int) (ok bool) {
	require(jobz == lapack.EVNone || jobz == lapack.EVCompute, badEVJob)
	upper := isUpper(uplo)
	require(n >= 0, nLT0)
	require(lda >= max(1, n), badLdA)
	best := float64(max(1, 34*n)) // two vectors and a block of 32
	if requireWork(work, lwork, 3*n-1); n == 0 || lwork == query {
		work[0] = best
		return true
	}
	requireMatrix(n, n, a, lda, shortA)
	require(len(w) >= n, shortW)
	values, stored := w[:n], general(n, n, a, lda)
	largest := norm.Symmetric(stored, upper).Largest()
	if !(largest <= math.MaxFloat64) {
		setNaN(values)
		return false
	}
	scale := safeScale(largest, 400)
	if !upper {
		stored = stored.T()
	}
	for i := 0; i < n && scale != 1; i++ {
		move.Scale(scale, stored.Block(i, i, 1, n-i))
	}
	beside, tau, rest := work[:n-1], work[n-1:2*n-2], work[2*n-2:lwork]
	impl.Dsytrd(uplo, n, a, lda, values, beside, tau, rest, len(rest))
	t := tridiagonal{impl, values, beside, dense{0, n, nil, n}, work[n-1 : lwork]}
	if jobz == lapack.EVCompute {
		impl.Dorgtr(uplo, n, a, lda, tau, rest, len(rest))
		t.basis = dense{n, n, a, lda}
	}
	tiny := max(leastUnscaled, 0x1p-150*largest*scale)
	switch {
	case slices.ContainsFunc(beside, func(x float64) bool { return x != 0 && math.Abs(x) < tiny }):
		ok = t.solveBlocks()
	case jobz == lapack.EVCompute:
		ok = impl.Dsteqr(lapack.EVOrig, n, values, beside, a, lda, t.work)
	default:
		ok = impl.Dsterf(n, values, beside) // whose squares would underflow in a graded matrix
	}
	vector.Scal(1/scale, vector.Of(values))
	work[0] = best
	return ok
}

// gonum's Dsterf and Dsteqr rescale a block that is much smaller than this, and go wrong if they do.
const leastUnscaled = 0x1p-400

// A tridiagonal is a symmetric matrix, with the basis in which A has that form, or an empty one.
type tridiagonal struct {
	Implementation
	diagonal, beside []float64
	basis            dense
	work             []float64
}

// solveBlocks replaces the diagonal by the ascending eigenvalues, and the basis
// by the eigenvectors. It takes each unreduced block at a scale of its own.
func (t tridiagonal) solveBlocks() (ok bool) {
	d, n, job := t.diagonal, len(t.diagonal), lapack.EVTridiag
	if t.basis.empty() {
		job = lapack.EVCompNone
	}
	for lo, hi := 0, 1; lo < n; lo, hi = hi, hi+1 {
		largest := math.Abs(d[lo])
		for ; hi < n && math.Abs(t.beside[hi-1]) > 0x1p-52*math.Sqrt(math.Abs(d[hi-1]))*math.Sqrt(math.Abs(d[hi])); hi++ {
			largest = max(largest, math.Abs(t.beside[hi-1]), math.Abs(d[hi]))
		}
		columns, scale := t.basis.block(0, lo, hi), safeScale(largest, 64)
		values, beside, vectors := d[lo:hi], t.beside[lo:hi-1], newDense(min(columns.rows, hi-lo), hi-lo)
		vector.Scal(scale, vector.Of(values))
		vector.Scal(scale, vector.Of(beside))
		dense{1, len(beside), beside, len(beside)}.clearUpTo(leastUnscaled)
		if !t.Dsteqr(job, len(values), values, beside, vectors.data, vectors.stride, t.work) {
			return false
		}
		if vector.Scal(1/scale, vector.Of(values)); !columns.empty() {
			gemm.Gemm(1, columns.clone().view(), vectors.view(), 0, columns.view())
		}
	}
	for i := range d {
		j := i + slices.Index(d[i:], slices.Min(d[i:]))
		if d[i], d[j] = d[j], d[i]; i != j {
			vector.Swap(vector.Column(t.basis.view(), i), vector.Column(t.basis.view(), j))
		}
	}
	return true
}
