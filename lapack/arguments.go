package lapack

import (
	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/routine/arg"
)

func checkSquare(n int, a []float64, lda int) {
	arg.Require(n >= 0, nLT0)
	arg.Require(lda >= max(1, n), badLdA)
	arg.RequireMatrix(n, n, lda, len(a), shortA)
}

func checkSystem(n, nrhs, lda, ldb int) {
	arg.Require(n >= 0, nLT0)
	arg.Require(nrhs >= 0, nrhsLT0)
	arg.Require(lda >= max(1, n), badLdA)
	arg.Require(ldb >= max(1, nrhs), badLdB)
}

// checkSolve takes the lengths of A and B, and reports whether B has any element.
func checkSolve(n, nrhs, a, lda, b, ldb int) bool {
	if checkSystem(n, nrhs, lda, ldb); n == 0 || nrhs == 0 {
		return false
	}
	arg.Require(strided.Fits(n, n, lda, a), shortA)
	arg.Require(strided.Fits(n, nrhs, ldb, b), shortB)
	return true
}

func requirePivots(ipiv []int, n int) {
	arg.Require(len(ipiv) == n, badLenIpiv)
	for _, row := range ipiv {
		arg.Require(uint(row) < uint(n), badIpiv)
	}
}

// query is the lwork that asks for the best length of the workspace.
const query = -1

// requireWork checks a workspace that must have the least length, unless it is for a query.
func requireWork(work []float64, lwork, least int) {
	arg.Require(lwork >= max(1, least) || lwork == query, badLWork)
	arg.Require(len(work) >= max(1, lwork), shortWork)
}

// general returns data, which has been checked, as an unchecked view. It panics if
// a view cannot hold the sizes, so a routine makes all its views before it writes.
func general(rows, cols int, data []float64, stride int) strided.Matrix[float64] {
	return strided.Over(data, rows, cols, strided.Narrow(rows, cols, stride, strided.Limit), 1)
}

// narrow returns the stride that [general] would use, and panics as that does.
func narrow(rows, cols, stride int) int { return strided.Narrow(rows, cols, stride, strided.Limit) }

// view is general for the families.
func view(rows, cols int, data []float64, stride int) flame.Matrix[float64] {
	return flame.Matrix[float64](general(rows, cols, data, stride))
}

// optional checks and views a square output. If that is not wanted, it returns a matrix without rows.
func optional(wanted bool, n int, data []float64, stride int, complaint string) strided.Matrix[float64] {
	if !wanted {
		return strided.Make[float64](0, n)
	}
	arg.RequireMatrix(n, n, stride, len(data), complaint)
	return general(n, n, data, stride)
}
