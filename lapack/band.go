package lapack

import (
	"math"

	"gonum.org/v1/gonum/blas"

	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/routine/arg"
	"github.com/goflame/goflame/internal/routine/band"
	"github.com/goflame/goflame/internal/routine/condition"
)

// Dpbtrf computes the Cholesky factorization of a band matrix with kd diagonals on each side, in the form that
// gonum's documents. It returns false if a pivot is not positive, or is infinite, which would hide a NaN in its row.
func (impl Implementation) Dpbtrf(uplo blas.Uplo, n, kd int, ab []float64, ldab int) (ok bool) {
	upper := arg.IsUpper(uplo, badUplo)
	if checkBand(n, kd, 0, ldab, 1); n == 0 {
		return true
	}
	arg.Require(strided.Fits(n, kd+1, ldab, len(ab)), shortAB)
	u := lowerBand(upper, n, kd, ab, narrow(n, kd+1, ldab)).T()
	if kd <= band.CholeskyWidth {
		return band.Cholesky(u, kd)
	}
	ok = impl.fallback.Dpbtrf(uplo, n, kd, ab, ldab)
	for i := 0; i < n && ok; i++ {
		ok = *u.Ptr(i, i) <= math.MaxFloat64
	}
	return ok
}

// Dpbtrs overwrites the n×nrhs matrix B with the solution X of A·X = B, given ab from Dpbtrf.
func (Implementation) Dpbtrs(uplo blas.Uplo, n, kd, nrhs int, ab []float64, ldab int, b []float64, ldb int) {
	upper := arg.IsUpper(uplo, badUplo)
	if !arg.IsPlain(n, kd+1, ldab, len(ab)) || !arg.IsPlain(n, nrhs, ldb, len(b)) {
		if checkBand(n, kd, nrhs, ldab, ldb); n == 0 || nrhs == 0 {
			return
		}
		arg.Require(strided.Fits(n, kd+1, ldab, len(ab)), shortAB)
		arg.Require(strided.Fits(n, nrhs, ldb, len(b)), shortB)
		ldab, ldb = narrow(n, kd+1, ldab), narrow(n, nrhs, ldb)
	}
	l, x := lowerBand(upper, n, kd, ab, ldab), strided.Over(b, n, nrhs, ldb, 1)
	band.SolveColumns(l, x, kd, false, false)
	band.SolveColumns(l.T(), x, kd, true, false)
}

// Dpbcon is [Implementation.Dpocon] for a band matrix, given ab from Dpbtrf.
func (Implementation) Dpbcon(uplo blas.Uplo, n, kd int, ab []float64, ldab int, anorm float64, work []float64, iwork []int) (rcond float64) {
	upper := arg.IsUpper(uplo, badUplo)
	checkBand(n, kd, 0, ldab, 1)
	if arg.Require(!(anorm < 0), badNorm); n == 0 { // gonum's word for it
		return 1
	}
	arg.Require(strided.Fits(n, kd+1, ldab, len(ab)), shortAB)
	arg.Require(len(work)/3 >= n, shortWork)
	arg.Require(len(iwork) >= n, shortIWork)
	return condition.Reciprocal(anorm, work, cholesky(lowerBand(upper, n, kd, ab, narrow(n, kd+1, ldab)), kd+1))
}

// Dtbtrs overwrites the n×nrhs matrix B with the solution X of op(A)·X = B, for a triangular A with
// kd diagonals beside the main one. If that has a zero, it writes nothing and returns false.
func (Implementation) Dtbtrs(uplo blas.Uplo, trans blas.Transpose, diag blas.Diag, n, kd, nrhs int, a []float64, lda int, b []float64, ldb int) (ok bool) {
	upper, transposed, unit := arg.IsUpper(uplo, badUplo), arg.IsTransposed(trans, badTrans), arg.IsUnit(diag, badDiag)
	if !arg.IsPlain(n, kd+1, lda, len(a)) || !arg.IsPlain(n, nrhs, ldb, len(b)) {
		if checkBand(n, kd, nrhs, lda, ldb); n == 0 {
			return true
		}
		arg.Require(strided.Fits(n, kd+1, lda, len(a)), shortA)
		arg.Require(strided.Fits(n, nrhs, ldb, len(b)), shortB)
		lda, ldb = narrow(n, kd+1, lda), narrow(n, nrhs, ldb)
	}
	t, x := lowerBand(upper, n, kd, a, lda), strided.Over(b, n, nrhs, ldb, 1)
	for i := 0; i < n && !unit; i++ {
		if *t.Ptr(i, i) == 0 {
			return false
		}
	}
	if upper = upper != transposed; upper {
		t = t.T()
	}
	band.SolveColumns(t, x, kd, upper, unit)
	return true
}

func checkBand(n, kd, nrhs, lda, ldb int) {
	arg.Require(n >= 0, nLT0)
	arg.Require(kd >= 0, kdLT0)
	arg.Require(nrhs >= 0, nrhsLT0)
	arg.Require(lda > kd, badLdA)
	arg.Require(ldb >= max(1, nrhs), badLdB)
}

// lowerBand is [lower] for band storage with a [narrow] stride. Only the band of the square may be touched.
func lowerBand(upper bool, n, kd int, data []float64, stride int) strided.Matrix[float64] {
	down, across := stride-1, 1
	if upper {
		kd, down, across = 0, across, down
	}
	return strided.New(&data[kd], n, n, down, across)
}
