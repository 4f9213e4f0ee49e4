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
			root, above, row := math.Sqrt(pivot), a.Top(k).Below(first), vector.Row(a, k).Slice(k+1, n)
			*a.Ptr(k, k) = root
			vector.Gemv(-1, above.Beyond(k+1).T(), vector.Column(above, k), 1, row)
			vector.Scal(1/root, row)
			for i := range row.N {
				diagonal[k+1+i] -= *row.Ptr(i) * *row.Ptr(i)
			}
		}
		block := a.Top(end).Below(first).Beyond(end)
		gemm.Triangle(-1, block.T(), block, 1, a.Below(end).Beyond(end), true)
	}
	return n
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
	*a.Ptr(i, i), *a.Ptr(j, j) = *a.Ptr(j, j), *a.Ptr(i, i)
	vector.Swap(vector.Column(a, i).Slice(0, i), vector.Column(a, j).Slice(0, i))
	vector.Swap(vector.Row(a, i).Slice(i+1, j), vector.Column(a, j).Slice(i+1, j))
	vector.Swap(vector.Row(a, i).Slice(j+1, a.Cols()), vector.Row(a, j).Slice(j+1, a.Cols()))
}
