package blas

import (
	"unsafe"

	"gonum.org/v1/gonum/blas"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/gemm"
	"github.com/goflame/goflame/internal/kernel"
	"github.com/goflame/goflame/internal/routine/arg"
	"github.com/goflame/goflame/internal/routine/cmatrix"
)

// Dgemm computes C := α·op(A)·op(B) + β·C, where op(A) is m×k, op(B) is k×n and
// op transposes or not as tA and tB say. With β = 0 it does not read C, and with
// α = 0 it reads neither A nor B.
func (Implementation) Dgemm(tA, tB blas.Transpose, m, n, k int, alpha float64, a []float64, lda int, b []float64, ldb int, beta float64, c []float64, ldc int) {
	realGemm(tA, tB, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc)
}

// Sgemm is [Implementation.Dgemm] in float32.
func (Implementation) Sgemm(tA, tB blas.Transpose, m, n, k int, alpha float32, a []float32, lda int, b []float32, ldb int, beta float32, c []float32, ldc int) {
	realGemm(tA, tB, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc)
}

// Zgemm is [Implementation.Dgemm] in complex128.
func (Implementation) Zgemm(tA, tB blas.Transpose, m, n, k int, alpha complex128, a []complex128, lda int, b []complex128, ldb int, beta complex128, c []complex128, ldc int) {
	complexGemm[float64](tA, tB, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc)
}

// Cgemm is [Implementation.Zgemm] in complex64.
func (Implementation) Cgemm(tA, tB blas.Transpose, m, n, k int, alpha complex64, a []complex64, lda int, b []complex64, ldb int, beta complex64, c []complex64, ldc int) {
	complexGemm[float32](tA, tB, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc)
}

// checkGemm takes the lengths of the slices, and reports whether C has any element.
func checkGemm(transA, transB bool, m, n, k, a, lda, b, ldb, c, ldc int) bool {
	arg.Require(m >= 0, mLT0)
	arg.Require(n >= 0, nLT0)
	arg.Require(k >= 0, kLT0)
	aRows, aCols := stored(transA, m, k)
	bRows, bCols := stored(transB, k, n)
	arg.Require(lda >= max(1, aCols), badLdA)
	arg.Require(ldb >= max(1, bCols), badLdB)
	arg.Require(ldc >= max(1, n), badLdC)
	if m == 0 || n == 0 {
		return false
	}
	arg.RequireMatrix(aRows, aCols, lda, a, shortA)
	arg.RequireMatrix(bRows, bCols, ldb, b, shortB)
	arg.Require(strided.Fits(m, n, ldc, c), shortC)
	return true
}

// realGemm goes straight to the kernel with the most common small products, for
// which the way down would take longer than the arithmetic.
func realGemm[T flame.Float](tA, tB blas.Transpose, m, n, k int, alpha T, a []T, lda int, b []T, ldb int, beta T, c []T, ldc int) {
	// With these bounds, nothing below overflows.
	const mostStride = 1 << 20
	if tB == blas.NoTrans && uint(m-1)|uint(n-2)|uint(k-1) < threshold.DirectGemm && uint(lda|ldb|ldc) < mostStride && alpha != 0 &&
		n <= ldb && n <= ldc && (k-1)*ldb+n <= len(b) && (m-1)*ldc+n <= len(c) {
		var args kernel.Block
		args.A, args.B, args.C = unsafe.Pointer(unsafe.SliceData(a)), unsafe.Pointer(unsafe.SliceData(b)), unsafe.Pointer(unsafe.SliceData(c))
		args.ARow, args.ACol, args.BRow, args.CRow = lda, 1, ldb, ldc
		args.Rows, args.Cols, args.K, args.Ahead = m, n, k, 0 // with every field set, none is cleared first
		args.Alpha, args.Beta = float64(alpha), float64(beta)
		if tA == blas.NoTrans && k <= lda && (m-1)*lda+k <= len(a) {
			asm.Block[T]().Call(&args)
			return
		}
		if tA == blas.Trans && m <= lda && (k-1)*lda+m <= len(a) {
			args.ARow, args.ACol = 1, lda
			asm.Block[T]().Call(&args)
			return
		}
	}
	transA, transB := arg.IsTransposed(tA, badTranspose), arg.IsTransposed(tB, badTranspose)
	if inner := !transA && threshold.InnerGemm(m, n, k); transB && alpha != 0 && (inner || threshold.ScalarGemm(m, n, k)) {
		if rows, cols := stored(transA, m, k); arg.IsPlain(rows, cols, lda, len(a)) && arg.IsPlain(n, k, ldb, len(b)) && arg.IsPlain(m, n, ldc, len(c)) {
			var p tinyProduct
			p.B, p.BRow, p.BCol = inBytes(false, b, ldb)
			p.A, p.ARow, p.ACol = inBytes(transA, a, lda)
			p.C, p.CRow, p.CCol = inBytes(false, c, ldc)
			if p.Rows, p.Cols, p.K, p.Alpha, p.Beta = m, n, k, float64(alpha), float64(beta); inner {
				gemm.InCalls(asm.InnerGemm[T](), &p)
			} else {
				gemm.InStrips(asm.TinyGemm[T](), &p, kernel.TinyCols)
			}
			return
		}
	}
	if !checkGemm(transA, transB, m, n, k, len(a), lda, len(b), ldb, len(c), ldc) {
		return
	}
	if max(m, k, lda, ldb, ldc) > strided.Limit {
		lda, ldb, ldc = narrow(transA, m, k, lda), narrow(transB, k, n, ldb), narrow(false, m, n, ldc)
	}
	gemm.Gemm(alpha, view(transA, m, k, a, lda), view(transB, k, n, b, ldb), beta, view(false, m, n, c, ldc))
}

func complexGemm[T flame.Float, C complex64 | complex128](tA, tB blas.Transpose, m, n, k int, alpha C, a []C, lda int, b []C, ldb int, beta C, c []C, ldc int) {
	opA, opB := complexOp(tA), complexOp(tB)
	aRows, aCols := stored(opA.Transposed, m, k)
	bRows, bCols := stored(opB.Transposed, k, n)
	if !arg.IsPlain(aRows, aCols, lda, len(a)) || !arg.IsPlain(bRows, bCols, ldb, len(b)) || !arg.IsPlain(m, n, ldc, len(c)) {
		if !checkGemm(opA.Transposed, opB.Transposed, m, n, k, len(a), lda, len(b), ldb, len(c), ldc) {
			return
		}
	} else if alpha != 0 && threshold.ThinComplexGemm(m, n, k) {
		var p tinyProduct
		p.A, p.ARow, p.ACol = inBytes(opA.Transposed, a, lda)
		p.B, p.BRow, p.BCol = inBytes(!opB.Transposed, b, ldb)
		p.C, p.CRow, p.CCol = inBytes(false, c, ldc)
		p.Rows, p.Cols, p.K, p.Twist, p.Sign = m, n, k, sign(opA.Conjugated != opB.Conjugated), sign(opB.Conjugated)
		if setScalars(&p, complex128(alpha), complex128(beta)); threshold.TinyComplexGemm(m, n, k) {
			asm.TinyPairGemm[T]().Call(&p)
			return
		}
		if cmatrix.Thin[T](&p) {
			return
		}
	}
	cmatrix.Gemm(complex128(alpha), complexView[T](opA, m, k, a, lda), complexView[T](opB, k, n, b, ldb), complex128(beta), cmatrix.Over[T](c, m, n, ldc))
}
