package lapack

import (
	"gonum.org/v1/gonum/blas"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/trinv"
	"github.com/goflame/goflame/flame/ttmm"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/routine/arg"
	"github.com/goflame/goflame/internal/routine/factored"
)

// Dtrtri overwrites the n×n triangular A with its inverse. If A has a zero on
// its diagonal, it writes nothing and returns false.
func (Implementation) Dtrtri(uplo blas.Uplo, diag blas.Diag, n int, a []float64, lda int) (ok bool) {
	upper, unit := arg.IsUpper(uplo, badUplo), arg.IsUnit(diag, badDiag)
	checkSquare(n, a, lda)
	return trinv.Invert(arg.Triangle(general(n, n, a, lda), upper, unit)) == nil
}

// Dlauum overwrites the n×n triangle U with that of U·Uᵀ, or L with that of Lᵀ·L, as uplo says.
func (Implementation) Dlauum(uplo blas.Uplo, n int, a []float64, lda int) {
	upper := arg.IsUpper(uplo, badUplo)
	checkSquare(n, a, lda)
	_ = ttmm.Multiply(arg.Triangle(general(n, n, a, lda), upper, false)) // only a unit triangle is refused
}

// Dtrtrs overwrites the n×nrhs matrix B with the solution X of op(A)·X = B, for a
// triangular A. If A has a zero on its diagonal, it writes nothing and returns false.
// A zero in X is +0.
func (Implementation) Dtrtrs(uplo blas.Uplo, trans blas.Transpose, diag blas.Diag, n, nrhs int, a []float64, lda int, b []float64, ldb int) (ok bool) {
	upper, transposed, unit := arg.IsUpper(uplo, badUplo), arg.IsTransposed(trans, badTrans), arg.IsUnit(diag, badDiag)
	if !arg.IsPlain(n, n, lda, len(a)) || !arg.IsPlain(n, nrhs, ldb, len(b)) {
		if checkSystem(n, nrhs, lda, ldb); n == 0 {
			return true
		}
		arg.Require(strided.Fits(n, n, lda, len(a)), shortA)
		arg.Require(strided.Fits(n, nrhs, ldb, len(b)), shortB)
		lda, ldb = strided.Narrow(n, n, lda, strided.Limit), strided.Narrow(n, nrhs, ldb, strided.Limit)
	}
	for i := 0; i < n && !unit; i++ {
		if a[i*lda+i] == 0 {
			return false
		}
	}
	if n == 2 && 0 < nrhs && nrhs <= factored.TwoRowsCols {
		down, _ := lowerStrides(upper, lda)
		ofFree, beside, ofBound, free, bound := 1.0, a[down], 1.0, b[:nrhs], b[ldb:]
		if !unit {
			ofFree, ofBound = a[0], a[lda+1]
		}
		if upper != transposed {
			ofFree, ofBound, free, bound = ofBound, ofFree, bound[:nrhs], free
		}
		factored.SolveTwoRows(unit, ofFree, beside, ofBound, free, bound)
		return true
	}
	// The diagonal of R from QR is mostly negative, so a least-squares coefficient that cancels exactly would be printed as -0.
	switch t, x := strided.Over(a, n, n, lda, 1), strided.Over(b, n, nrhs, ldb, 1); {
	case nrhs == 0:
	case transposed:
		factored.SolveUnsigned(t.T(), x, !upper, unit)
	default:
		factored.SolveUnsigned(t, x, upper, unit)
	}
	return true
}

// lower returns the square whose lower triangle is the given one of data.
func lower(upper bool, n int, data []float64, stride int) flame.Matrix[float64] {
	square := view(n, n, data, stride)
	if upper {
		return square.T()
	}
	return square
}
