package lapack

import (
	"gonum.org/v1/gonum/blas"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/trinv"
	"github.com/goflame/goflame/flame/trsm"
	"github.com/goflame/goflame/flame/ttmm"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/routine/arg"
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
	if checkSystem(n, nrhs, lda, ldb); n == 0 {
		return true
	}
	arg.Require(strided.Fits(n, n, lda, len(a)), shortA)
	arg.Require(strided.Fits(n, nrhs, ldb, len(b)), shortB)
	t := arg.Triangle(general(n, n, a, lda), upper, unit)
	if transposed {
		t = t.T()
	}
	if trsm.Solve(t, view(n, nrhs, b, ldb)) != nil {
		return false
	}
	// The diagonal of R from QR is mostly negative, so a least-squares
	// coefficient that cancels exactly would be printed as -0.
	for i := range n {
		for j, x := range b[i*ldb:][:nrhs] {
			if x == 0 {
				b[i*ldb+j] = 0
			}
		}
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
