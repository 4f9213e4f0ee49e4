package lapack

import (
	"unsafe"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/trinv"
	"github.com/goflame/goflame/flame/trsm"
	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/driver/move"
)

// Dgetri overwrites a with the inverse of the n×n matrix A, given a and ipiv from
// Dgetrf. If U has a zero on its diagonal, it writes nothing and returns false.
//
// lwork must be at least n, and more is no faster. With lwork = -1, Dgetri only stores that size in work[0].
func (impl Implementation) Dgetri(n int, a []float64, lda int, ipiv []int, work []float64, lwork int) (ok bool) {
	require(n >= 0, nLT0)
	require(lda >= max(1, n), badLdA)
	if requireWork(work, lwork, n); n == 0 || lwork == query {
		work[0] = float64(max(1, n))
		return true
	}
	require(strided.Fits(n, n, lda, len(a)), shortA)
	requirePivots(ipiv, n)
	x := view(n, n, a, lda)
	if n > scratch.Limit/8/leastWidth {
		return impl.fallback.Dgetri(n, a, lda, ipiv, work, lwork)
	}
	// A⁻¹ = U⁻¹·L⁻¹·P.
	if trinv.Invert(x.Upper()) != nil {
		return false
	}
	divideByLower(x)
	move.Permute(move.Pivots{Rows: ipiv, Absolute: true, Inverse: true}, strided.Matrix[float64](x).T())
	work[0] = float64(n)
	return true
}

// The columns of L that are set aside at a time.
const leastWidth, fullWidth = 8, 192

// divideByLower computes X := V·L⁻¹, where X holds the upper triangular V and the unit lower triangular L.
func divideByLower(x flame.Matrix[float64]) {
	n := x.Rows()
	width := min(n, fullWidth, scratch.Limit/8/n&^(leastWidth-1))
	data, buffer := scratch.Get[float64](n * width)
	for lo := (n - 1) / width * width; lo >= 0; lo -= width {
		hi := min(lo+width, n)
		l := strided.New(data, n-lo, hi-lo, hi-lo, 1)
		for i := 1; i < l.Rows(); i++ {
			row := unsafe.Slice(strided.Matrix[float64](x).Ptr(lo+i, lo), min(i, hi-lo))
			move.CopySlice(unsafe.Slice(l.Ptr(i, 0), len(row)), row)
			move.Clear(row)
		}
		step := flame.Step{Hi: hi - lo}
		L, X := flame.Matrix[float64](l).SplitRows(step), x.Slice(0, n, lo, n).SplitCols(step)
		flame.Gemm(-1, X.B2(), L.B2(), 1, X.B1())
		trsm.Right(X.B1(), L.B1().UnitLower())
	}
	buffer.Release()
}
