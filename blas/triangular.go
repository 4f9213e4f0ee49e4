package blas

import (
	"math/cmplx"
	"unsafe"

	"gonum.org/v1/gonum/blas"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/trmm"
	"github.com/goflame/goflame/flame/trsm"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/basecase"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/driver/vector"
	"github.com/goflame/goflame/internal/routine/arg"
	"github.com/goflame/goflame/internal/routine/band"
	"github.com/goflame/goflame/internal/routine/cmatrix"
)

// Dtrsm overwrites the m×n matrix B with the solution X of op(A)·X = α·B if s is
// blas.Left, or of X·op(A) = α·B if it is blas.Right. A is triangular as ul and
// d say, and nothing else of it is read. A zero on its diagonal gives infinities
// or NaNs.
func (Implementation) Dtrsm(s blas.Side, ul blas.Uplo, tA blas.Transpose, d blas.Diag, m, n int, alpha float64, a []float64, lda int, b []float64, ldb int) {
	realTrxm(true, s, ul, tA, d, m, n, alpha, a, lda, b, ldb)
}

// Strsm is [Implementation.Dtrsm] in float32.
func (Implementation) Strsm(s blas.Side, ul blas.Uplo, tA blas.Transpose, d blas.Diag, m, n int, alpha float32, a []float32, lda int, b []float32, ldb int) {
	realTrxm(true, s, ul, tA, d, m, n, alpha, a, lda, b, ldb)
}

// Dtrmm computes B := α·op(A)·B if s is blas.Left, or B := α·B·op(A) if it is
// blas.Right, for an m×n matrix B. A is triangular as ul and d say, and nothing
// else of it is read.
func (Implementation) Dtrmm(s blas.Side, ul blas.Uplo, tA blas.Transpose, d blas.Diag, m, n int, alpha float64, a []float64, lda int, b []float64, ldb int) {
	realTrxm(false, s, ul, tA, d, m, n, alpha, a, lda, b, ldb)
}

// Strmm is [Implementation.Dtrmm] in float32.
func (Implementation) Strmm(s blas.Side, ul blas.Uplo, tA blas.Transpose, d blas.Diag, m, n int, alpha float32, a []float32, lda int, b []float32, ldb int) {
	realTrxm(false, s, ul, tA, d, m, n, alpha, a, lda, b, ldb)
}

// Dtrsv overwrites the vector x with op(A)⁻¹·x. A is n×n and triangular as ul
// and d say, and nothing else of it is read. A zero on its diagonal gives
// infinities or NaNs.
func (Implementation) Dtrsv(ul blas.Uplo, tA blas.Transpose, d blas.Diag, n int, a []float64, lda int, x []float64, incX int) {
	trsv(arg.IsUpper(ul, badUplo), arg.IsTransposed(tA, badTranspose), arg.IsUnit(d, badDiag), n, a, lda, x, incX)
}

// Strsv is [Implementation.Dtrsv] in float32.
func (Implementation) Strsv(ul blas.Uplo, tA blas.Transpose, d blas.Diag, n int, a []float32, lda int, x []float32, incX int) {
	trsv(arg.IsUpper(ul, badUplo), arg.IsTransposed(tA, badTranspose), arg.IsUnit(d, badDiag), n, a, lda, x, incX)
}

// Ztrsm is [Implementation.Dtrsm] in complex128.
func (Implementation) Ztrsm(s blas.Side, ul blas.Uplo, tA blas.Transpose, d blas.Diag, m, n int, alpha complex128, a []complex128, lda int, b []complex128, ldb int) {
	complexTrxm[float64](true, s, ul, tA, d, m, n, alpha, a, lda, b, ldb)
}

// Ctrsm is [Implementation.Ztrsm] in complex64.
func (Implementation) Ctrsm(s blas.Side, ul blas.Uplo, tA blas.Transpose, d blas.Diag, m, n int, alpha complex64, a []complex64, lda int, b []complex64, ldb int) {
	complexTrxm[float32](true, s, ul, tA, d, m, n, alpha, a, lda, b, ldb)
}

// Ztrmm computes B := α·op(A)·B if s is blas.Left, or B := α·B·op(A) if it is
// blas.Right. The operands are as for [Implementation.Ztrsm].
func (Implementation) Ztrmm(s blas.Side, ul blas.Uplo, tA blas.Transpose, d blas.Diag, m, n int, alpha complex128, a []complex128, lda int, b []complex128, ldb int) {
	complexTrxm[float64](false, s, ul, tA, d, m, n, alpha, a, lda, b, ldb)
}

// Ctrmm is [Implementation.Ztrmm] in complex64.
func (Implementation) Ctrmm(s blas.Side, ul blas.Uplo, tA blas.Transpose, d blas.Diag, m, n int, alpha complex64, a []complex64, lda int, b []complex64, ldb int) {
	complexTrxm[float32](false, s, ul, tA, d, m, n, alpha, a, lda, b, ldb)
}

// checkTrxm takes the lengths of the slices, and reports whether B has any element.
func checkTrxm(order, m, n, a, lda, b, ldb int) bool {
	arg.Require(m >= 0, mLT0)
	arg.Require(n >= 0, nLT0)
	arg.Require(lda >= max(1, order), badLdA)
	arg.Require(ldb >= max(1, n), badLdB)
	if m == 0 || n == 0 {
		return false
	}
	arg.Require(strided.Fits(order, order, lda, a), shortA)
	arg.Require(strided.Fits(m, n, ldb, b), shortB)
	return true
}

func realTrxm[T flame.Float](solving bool, s blas.Side, ul blas.Uplo, tA blas.Transpose, d blas.Diag, m, n int, alpha T, a []T, lda int, b []T, ldb int) {
	left, upper, transposed, unit := arg.IsLeft(s, badSide), arg.IsUpper(ul, badUplo), arg.IsTransposed(tA, badTranspose), arg.IsUnit(d, badDiag)
	order, cols := stored(!left, m, n)
	if !arg.IsPlain(order, order, lda, len(a)) || !arg.IsPlain(m, n, ldb, len(b)) {
		if !checkTrxm(order, m, n, len(a), lda, len(b), ldb) {
			return
		}
		lda, ldb = narrow(false, order, order, lda), narrow(false, m, n, ldb)
	}
	if transposed = transposed == left; order == 2 && alpha != 0 && (cols <= threshold.TwoRowsCols || !left && cols <= threshold.StridedTwoRowsCols) {
		ofFree, beside, ofBound := corners(a, lda, upper, unit)
		free, next, step := inBytes(!left, b, ldb)
		bound := unsafe.Add(free, next)
		if upper != transposed {
			ofFree, ofBound, free, bound = ofBound, ofFree, bound, free
		}
		twoRows(solving, unit, alpha, ofFree, beside, ofBound, free, bound, step, cols)
		return
	}
	t, x := view(transposed, order, order, a, lda), view(!left, order, cols, b, ldb)
	if upper = upper != transposed; alpha != 0 && (threshold.TinyTriangular(order, cols) || basecase.IsFlat(x, solving && !unit)) {
		basecase.ByColumns(alpha, t, x, solving, upper, unit)
		return
	}
	if alpha != 1 {
		move.Scale(alpha, x)
	}
	switch {
	case alpha == 0:
	case threshold.SmallTriangular(order, cols) && (cols > threshold.FewSolvedColumns || cols > 1 && !solving):
		if upper {
			t, x = t.ReverseRows().ReverseCols(), x.ReverseRows()
		}
		if left {
			basecase.InPlace(solving, t, x, unit)
		} else {
			basecase.Apply(solving, t, x, unit)
		}
	case solving:
		trsm.Left(arg.Triangle(t, upper, unit), flame.Matrix[T](x))
	default:
		trmm.Left(arg.Triangle(t, upper, unit), flame.Matrix[T](x))
	}
}

func trsv[T flame.Float](upper, transposed, unit bool, n int, a []T, lda int, x []T, incX int) {
	if checkSquare(n, lda, incX, 1); n == 0 {
		return
	}
	arg.Require(strided.Fits(n, n, lda, len(a)), shortA)
	if n <= threshold.TinyTrsv && incX == 1 { // done before a kernel would have started
		arg.Require(len(x) >= n, shortX)
		row, col := stored(transposed, lda, 1)
		first, step := 0, 1
		if upper != transposed {
			first, step = n-1, -1
		}
		for i := first; uint(i) < uint(n); i += step {
			sum := x[i]
			for j := first; j != i; j += step {
				sum -= a[i*row+j*col] * x[j]
			}
			if !unit {
				sum /= a[i*lda+i]
			}
			x[i] = sum
		}
		return
	}
	u := vectorOf(n, x, incX, shortX)
	if isHuge(lda, incX, 1) {
		band.Solve(band.Op{Transposed: transposed}, unit, band.Triangle(upper, n, a, lda), u)
		return
	}
	if t, b := view(transposed, n, n, a, lda), vector.AsColumn(u); threshold.TinyTriangular(n, 1) {
		basecase.ByColumns(1, t, b, true, upper != transposed, unit)
	} else if n <= threshold.CopySolvedVector {
		basecase.Substitute(t, b, upper != transposed, unit)
	} else {
		trsm.Left(arg.Triangle(t, upper != transposed, unit), flame.Matrix[T](b))
	}
}

func complexTrxm[T flame.Float, C complex64 | complex128](solving bool, s blas.Side, ul blas.Uplo, tA blas.Transpose, d blas.Diag, m, n int, alpha C, a []C, lda int, b []C, ldb int) {
	left, upper, op, unit := arg.IsLeft(s, badSide), arg.IsUpper(ul, badUplo), complexOp(tA), arg.IsUnit(d, badDiag)
	order, cols := stored(!left, m, n)
	if !arg.IsPlain(order, order, lda, len(a)) || !arg.IsPlain(m, n, ldb, len(b)) {
		if !checkTrxm(order, m, n, len(a), lda, len(b), ldb) {
			return
		}
		lda, ldb = strided.Narrow(order, order, lda, cmatrix.Limit), strided.Narrow(m, n, ldb, cmatrix.Limit)
	}
	transposed := op.Transposed == left
	// Go's division may overflow on the way, and its product does not keep the parts apart for a real α.
	if order == 2 && cols <= threshold.ComplexTwoRowsCols && (unit || !solving) && (imag(complex128(alpha)) != 0 || real(complex128(alpha)) == 1) {
		ofFree, beside, ofBound := corners(a, lda, upper, unit)
		if op.Conjugated {
			ofFree, beside, ofBound = C(cmplx.Conj(complex128(ofFree))), C(cmplx.Conj(complex128(beside))), C(cmplx.Conj(complex128(ofBound)))
		}
		free, next, step := inBytes(!left, b, ldb)
		bound := unsafe.Add(free, next)
		if upper != transposed {
			ofFree, ofBound, free, bound = ofBound, ofFree, bound, free
		}
		twoRows(solving, unit, alpha, ofFree, beside, ofBound, free, bound, step, cols)
		return
	}
	t, x := cmatrix.View[T](transposed, op.Conjugated, order, order, a, lda), cmatrix.View[T](!left, false, order, cols, b, ldb)
	upper = upper != transposed
	if alpha == 0 || !cmatrix.IsLeaf(x) || !cmatrix.Leaf(solving, complex128(alpha), t, x, upper, unit) {
		cmatrix.Triangular[T]{Storage: t, Upper: upper, Unit: unit}.Apply(solving, complex128(alpha), x)
	}
}
