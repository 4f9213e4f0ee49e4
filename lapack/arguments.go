package lapack

import (
	"gonum.org/v1/gonum/blas"

	"github.com/goflame/goflame/internal/base/strided"
)

func require(ok bool, complaint string) {
	if !ok {
		panic(complaint)
	}
}

func isLeft(s blas.Side) bool {
	require(s == blas.Left || s == blas.Right, badSide)
	return s == blas.Left
}

func isUpper(ul blas.Uplo) bool {
	require(ul == blas.Upper || ul == blas.Lower, badUplo)
	return ul == blas.Upper
}

func isTransposed(t blas.Transpose) bool {
	require(t == blas.NoTrans || t == blas.Trans || t == blas.ConjTrans, badTrans)
	return t != blas.NoTrans
}

func checkSquare(n int, a []float64, lda int) {
	require(n >= 0, nLT0)
	require(lda >= max(1, n), badLdA)
	requireMatrix(n, n, a, lda, shortA)
}

// requireMatrix checks the length of a matrix, which may be empty.
func requireMatrix(rows, cols int, data []float64, stride int, complaint string) {
	require(rows == 0 || strided.Fits(rows, cols, stride, len(data)), complaint)
}

func checkSystem(n, nrhs, lda, ldb int) {
	require(n >= 0, nLT0)
	require(nrhs >= 0, nrhsLT0)
	require(lda >= max(1, n), badLdA)
	require(ldb >= max(1, nrhs), badLdB)
}

func requirePivots(ipiv []int, n int) {
	require(len(ipiv) == n, badLenIpiv)
	for _, row := range ipiv {
		require(0 <= row && row < n, badIpiv)
	}
}

func isUnit(d blas.Diag) bool {
	require(d == blas.Unit || d == blas.NonUnit, badDiag)
	return d == blas.Unit
}

// query is the lwork that asks for the best length of the workspace.
const query = -1

// requireWork checks a workspace that must have the least length, unless it is for a query.
func requireWork(work []float64, lwork, least int) {
	require(lwork >= max(1, least) || lwork == query, badLWork)
	require(len(work) >= max(1, lwork), shortWork)
}

// general returns data, which has been checked, as an unchecked view. It panics if
// a view cannot hold the sizes, so a routine makes all its views before it writes.
func general(rows, cols int, data []float64, stride int) strided.Matrix[float64] {
	return strided.Over(data, rows, cols, strided.Narrow(rows, cols, stride, strided.Limit), 1)
}
