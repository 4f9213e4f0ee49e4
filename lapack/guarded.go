package lapack

import (
	"math"

	"gonum.org/v1/gonum/blas"

	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/routine/arg"
)

// These routines are gonum's, kept from the input on which they hang, overflow, or write before they panic.

// Dpbtrf computes the Cholesky factorization of a band matrix, as gonum's does.
// It returns false if a pivot is NaN, or infinite, which would hide a NaN in its row.
func (impl Implementation) Dpbtrf(uplo blas.Uplo, n, kd int, ab []float64, ldab int) (ok bool) {
	checkBandLimits(n, kd, ab, ldab, shortAB)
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

// Dpbtrs solves a system given the factor from Dpbtrf, as gonum's does.
func (impl Implementation) Dpbtrs(uplo blas.Uplo, n, kd, nrhs int, ab []float64, ldab int, b []float64, ldb int) {
	checkBandLimits(n, kd, ab, ldab, shortAB)
	checkLimits(n, nrhs, b, ldb, shortB)
	impl.fallback.Dpbtrs(uplo, n, kd, nrhs, ab, ldab, b, ldb)
}

// Dpbcon estimates the reciprocal of the condition number given the factor from Dpbtrf, as gonum's does.
func (impl Implementation) Dpbcon(uplo blas.Uplo, n, kd int, ab []float64, ldab int, anorm float64, work []float64, iwork []int) (rcond float64) {
	checkBandLimits(n, kd, ab, ldab, shortAB)
	rcond = impl.fallback.Dpbcon(uplo, n, kd, ab, ldab, anorm, work, iwork)
	if rcond == 0 && 0 < anorm && anorm < 0x1p-100 {
		// Perhaps only the norm of the inverse overflowed.
		scale, band := math.Ldexp(1, -math.Ilogb(anorm)/2), move.Clone(general(n, kd+1, ab, ldab))
		move.Scale(scale, band)
		return impl.fallback.Dpbcon(uplo, n, kd, band.Elements(), band.RowStride(), anorm*scale*scale, work, iwork)
	}
	return rcond
}

// Dtbtrs solves a system with a triangular band matrix, as gonum's does.
func (impl Implementation) Dtbtrs(uplo blas.Uplo, trans blas.Transpose, diag blas.Diag, n, kd, nrhs int, a []float64, lda int, b []float64, ldb int) (ok bool) {
	checkBandLimits(n, kd, a, lda, shortA)
	checkLimits(n, nrhs, b, ldb, shortB)
	return impl.fallback.Dtbtrs(uplo, trans, diag, n, kd, nrhs, a, lda, b, ldb)
}

// Dlapmr permutes the rows of an m×n matrix, as gonum's does. It panics if k is not a permutation of 0 to m−1.
func (impl Implementation) Dlapmr(forward bool, m, n int, x []float64, ldx int, k []int) {
	checkPermuted(m, n, x, ldx, k, m)
	impl.fallback.Dlapmr(forward, m, n, x, ldx, k)
}

// Dlapmt permutes the columns of an m×n matrix, as gonum's does. It panics if k is not a permutation of 0 to n−1.
func (impl Implementation) Dlapmt(forward bool, m, n int, x []float64, ldx int, k []int) {
	checkPermuted(m, n, x, ldx, k, n)
	impl.fallback.Dlapmt(forward, m, n, x, ldx, k)
}

func checkPermuted(m, n int, x []float64, ldx int, k []int, count int) {
	arg.Require(m >= 0, mLT0)
	arg.Require(n >= 0, nLT0)
	arg.Require(ldx >= max(1, n), badLdX)
	if m > 0 && n > 0 {
		arg.RequireMatrix(m, n, ldx, len(x), shortX)
		arg.Require(len(k) == count, badLenK)
		arg.Require(isPermutation(k), badPermutation)
		checkLimits(m, n, x, ldx, shortX)
	}
}

func isPermutation(k []int) bool {
	seen := make([]bool, len(k))
	for _, i := range k {
		if i < 0 || i >= len(k) || seen[i] {
			return false
		}
		seen[i] = true
	}
	return true
}

// checkLimits refuses a matrix whose length overflows in gonum's check, or that the
// BLAS would refuse part of the way through. It leaves every other fault to gonum.
func checkLimits(rows, cols int, data []float64, stride int, complaint string) {
	if rows < 1 || cols < 1 || stride < cols {
		return
	}
	if arg.Require(strided.Fits(rows, cols, stride, math.MaxInt), complaint); strided.Fits(rows, cols, stride, len(data)) {
		strided.Narrow(rows, cols, stride, strided.Limit)
	}
}

func checkBandLimits(n, kd int, data []float64, stride int, complaint string) {
	arg.Require(kd < math.MaxInt, badLdA)
	checkLimits(n, kd+1, data, stride, complaint)
}
