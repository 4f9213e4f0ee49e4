// Package semidefinite is the Cholesky factorization with complete pivoting.
package semidefinite

import (
	"math"

	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/gemm"
	"github.com/goflame/goflame/internal/driver/vector"
)

type matrix = strided.Matrix[float64]

// Factor overwrites the upper triangle of A with U, such that Pᵀ·A·P = Uᵀ·U, and returns how many rows of U it found.
// It stops at a pivot after the first that is at most the tolerance, for which a negative one stands for n·ε times the first.
// Column j of A·P is column pivots[j] of A. The diagonal is room for that of the part that is left.
func Factor(a matrix, pivots []int, tolerance float64, diagonal []float64) (rank int) {
	n := a.Rows()
	for j := range n {
		pivots[j], diagonal[j] = j, *a.Ptr(j, j)
	}
	largest := diagonal[firstLargest(diagonal)]
	if !(largest > 0) {
		return 0
	}
	if tolerance < 0 {
		tolerance = float64(n) * 0x1p-53 * largest
	}
	// The rows of a block are each brought up to date on their own, and the rest once for them all.
	for first := 0; first < n; first += threshold.SemidefiniteBlock {
		end := min(first+threshold.SemidefiniteBlock, n)
		for k := first; k < end; k++ {
			j := k + firstLargest(diagonal[k:])
			pivot := diagonal[j]
			if k > 0 && (pivot <= tolerance || math.IsNaN(pivot)) {
				*a.Ptr(k, k) = pivot
				return k
			}
			if j != k {
				exchange(a, k, j)
				pivots[k], pivots[j], diagonal[j] = pivots[j], pivots[k], diagonal[k]
			}
			root := math.Sqrt(pivot)
			*a.Ptr(k, k) = root
			finishRow(a.Block(first, k, k+1-first, n-k), 1/root, diagonal[k+1:])
		}
		if end < n {
			block := a.Top(end).Below(first).Beyond(end)
			gemm.Triangle(-1, block.T(), block, 1, a.Below(end).Beyond(end), true)
		}
	}
	return n
}

// finishRow brings the last row of a block up to date, beyond its first column, which is the pivot's.
// It scales that row, and takes its squares from the diagonal.
func finishRow(block matrix, scale float64, diagonal []float64) {
	done, row := block.Rows()-1, vector.Row(block, block.Rows()-1).Slice(1, block.Cols())
	if done*row.N > threshold.ShortSemidefinite {
		above := block.Top(done)
		vector.Gemv(-1, above.Beyond(1).T(), vector.Column(above, 0), 1, row)
	} else if done > 0 {
		first := vector.View[float64]{Data: block.Ptr(0, 0), N: done, Inc: block.RowStride()}
		for j := range row.N {
			*row.Ptr(j) -= vector.ShortDot(first, vector.View[float64]{Data: block.Ptr(0, j+1), N: done, Inc: first.Inc})
		}
	}
	for j := range diagonal {
		x := *row.Ptr(j) * scale
		*row.Ptr(j), diagonal[j] = x, diagonal[j]-x*x
	}
}

// firstLargest passes over a NaN unless it comes first.
func firstLargest(x []float64) (at int) {
	largest := x[0]
	for i, value := range x {
		if value > largest {
			at, largest = i, value
		}
	}
	return at
}

// exchange swaps rows and columns i < j of a symmetric matrix, within its upper triangle.
func exchange(a matrix, i, j int) {
	swap := func(x, y *float64) { *x, *y = *y, *x }
	swap(a.Ptr(i, i), a.Ptr(j, j))
	if a.Rows() <= 4*threshold.ShortVector {
		for k := range i {
			swap(a.Ptr(k, i), a.Ptr(k, j))
		}
		for k := i + 1; k < j; k++ {
			swap(a.Ptr(i, k), a.Ptr(k, j))
		}
		for k := j + 1; k < a.Cols(); k++ {
			swap(a.Ptr(i, k), a.Ptr(j, k))
		}
		return
	}
	vector.Swap(vector.Column(a, i).Slice(0, i), vector.Column(a, j).Slice(0, i))
	vector.Swap(vector.Row(a, i).Slice(i+1, j), vector.Column(a, j).Slice(i+1, j))
	vector.Swap(vector.Row(a, i).Slice(j+1, a.Cols()), vector.Row(a, j).Slice(j+1, a.Cols()))
}
