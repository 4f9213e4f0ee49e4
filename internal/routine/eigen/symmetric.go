package eigen

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/driver/gemm"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/driver/vector"
	"github.com/goflame/goflame/internal/routine/norm"
)

// Symmetric is Dsyev for one triangle of a row-major A, which receives the vectors if they are wanted.
func Symmetric(a matrix, upper, vectors bool, values, work []float64) (ok bool) {
	var impl gonum.Implementation
	n, stored, uplo := a.Rows(), a, blas.Upper
	largest := norm.Symmetric(stored, upper).Largest()
	if !norm.IsFinite(largest) {
		vector.Fill(vector.Of(values), math.NaN())
		return false
	}
	scale := norm.SafeScale(largest, 400)
	if !upper {
		stored, uplo = a.T(), blas.Lower
	}
	for i := 0; i < n && scale != 1; i++ {
		move.Scale(scale, stored.Block(i, i, 1, n-i))
	}
	beside, tau, rest := work[:n-1], work[n-1:2*n-2], work[2*n-2:]
	impl.Dsytrd(uplo, n, a.Elements(), a.RowStride(), values, beside, tau, rest, len(rest))
	t := tridiagonal{impl, values, beside, a.Top(0), work[n-1:]}
	if vectors {
		impl.Dorgtr(uplo, n, a.Elements(), a.RowStride(), tau, rest, len(rest))
		t.basis = a
	}
	tiny := max(leastUnscaled, 0x1p-150*largest*scale)
	switch {
	case slices.ContainsFunc(beside, func(x float64) bool { return x != 0 && math.Abs(x) < tiny }):
		ok = t.solveBlocks()
	case vectors:
		ok = impl.Dsteqr(lapack.EVOrig, n, values, beside, a.Elements(), a.RowStride(), t.work)
	default:
		ok = impl.Dsterf(n, values, beside) // whose squares would underflow in a graded matrix
	}
	vector.Scal(1/scale, vector.Of(values))
	return ok
}

// gonum's Dsterf and Dsteqr rescale a block that is much smaller than this, and go wrong if they do.
const leastUnscaled = 0x1p-400

// A tridiagonal is a symmetric matrix, with the basis in which A has that form, or an empty one.
type tridiagonal struct {
	gonum.Implementation
	diagonal, beside []float64
	basis            matrix
	work             []float64
}

// solveBlocks replaces the diagonal by the ascending eigenvalues, and the basis
// by the eigenvectors. It takes each unreduced block at a scale of its own.
func (t tridiagonal) solveBlocks() (ok bool) {
	d, n, job := t.diagonal, len(t.diagonal), lapack.EVTridiag
	if t.basis.Empty() {
		job = lapack.EVCompNone
	}
	for lo, hi := 0, 1; lo < n; lo, hi = hi, hi+1 {
		largest := math.Abs(d[lo])
		for ; hi < n && math.Abs(t.beside[hi-1]) > 0x1p-52*math.Sqrt(math.Abs(d[hi-1]))*math.Sqrt(math.Abs(d[hi])); hi++ {
			largest = max(largest, math.Abs(t.beside[hi-1]), math.Abs(d[hi]))
		}
		columns, scale := t.basis.Left(hi).Beyond(lo), norm.SafeScale(largest, 64)
		values, beside, vectors := d[lo:hi], t.beside[lo:hi-1], strided.Make[float64](min(columns.Rows(), hi-lo), hi-lo)
		vector.Scal(scale, vector.Of(values))
		vector.Scal(scale, vector.Of(beside))
		vector.Flush(vector.Of(beside), leastUnscaled)
		if !t.Dsteqr(job, len(values), values, beside, vectors.Elements(), vectors.RowStride(), t.work) {
			return false
		}
		if vector.Scal(1/scale, vector.Of(values)); !columns.Empty() {
			gemm.Gemm(1, move.Clone(columns), vectors, 0, columns)
		}
	}
	for i := range d {
		j := i + slices.Index(d[i:], slices.Min(d[i:]))
		if d[i], d[j] = d[j], d[i]; i != j {
			vector.Swap(vector.Column(t.basis, i), vector.Column(t.basis, j))
		}
	}
	return true
}
