package lapack

import (
	"github.com/goflame/goflame/internal/routine/arg"
	"github.com/goflame/goflame/internal/routine/permutation"
)

// Dlapmr moves row k[i] of an m×n matrix to row i, or unless forward moves row i to row k[i].
// It panics if k is not a permutation of 0 to m−1.
func (Implementation) Dlapmr(forward bool, m, n int, x []float64, ldx int, k []int) {
	if arg.IsPlain(m, n, ldx, len(x)) || checkPermuted(m, n, len(x), ldx) {
		arg.Require(len(k) == m, badLenK)
		arg.Require(permutation.Apply(forward, general(m, n, x, ldx), k), badPermutation)
	}
}

// Dlapmt is [Implementation.Dlapmr] for the columns, with a permutation of 0 to n−1.
func (Implementation) Dlapmt(forward bool, m, n int, x []float64, ldx int, k []int) {
	if arg.IsPlain(m, n, ldx, len(x)) || checkPermuted(m, n, len(x), ldx) {
		arg.Require(len(k) == n, badLenK)
		arg.Require(permutation.Apply(forward, general(m, n, x, ldx).T(), k), badPermutation)
	}
}

// checkPermuted reports whether the matrix has any element.
func checkPermuted(m, n, length, ldx int) bool {
	arg.Require(m >= 0, mLT0)
	arg.Require(n >= 0, nLT0)
	arg.Require(ldx >= max(1, n), badLdX)
	if m == 0 || n == 0 {
		return false
	}
	arg.RequireMatrix(m, n, ldx, length, shortX)
	return true
}
