package blas

import (
	"unsafe"

	"gonum.org/v1/gonum/blas"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/gemm"
	"github.com/goflame/goflame/internal/kernel"
	"github.com/goflame/goflame/internal/routine/arg"
	"github.com/goflame/goflame/internal/routine/cmatrix"
)

// Zsymm computes C := α·A·B + β·C if s is blas.Left, or C := α·B·A + β·C if it
// is blas.Right. C is m×n. A is symmetric, and only its triangle ul is read.
// With β = 0 it does not read C, and with α = 0 it reads neither A nor B.
func (Implementation) Zsymm(s blas.Side, ul blas.Uplo, m, n int, alpha complex128, a []complex128, lda int, b []complex128, ldb int, beta complex128, c []complex128, ldc int) {
	complexSymm[float64](false, s, ul, m, n, alpha, a, lda, b, ldb, beta, c, ldc)
}

// Csymm is [Implementation.Zsymm] in complex64.
func (Implementation) Csymm(s blas.Side, ul blas.Uplo, m, n int, alpha complex64, a []complex64, lda int, b []complex64, ldb int, beta complex64, c []complex64, ldc int) {
	complexSymm[float32](false, s, ul, m, n, alpha, a, lda, b, ldb, beta, c, ldc)
}

// Zhemm is [Implementation.Zsymm] for a Hermitian A. It ignores the imaginary
// parts of the diagonal.
func (Implementation) Zhemm(s blas.Side, ul blas.Uplo, m, n int, alpha complex128, a []complex128, lda int, b []complex128, ldb int, beta complex128, c []complex128, ldc int) {
	complexSymm[float64](true, s, ul, m, n, alpha, a, lda, b, ldb, beta, c, ldc)
}

// Chemm is [Implementation.Zhemm] in complex64.
func (Implementation) Chemm(s blas.Side, ul blas.Uplo, m, n int, alpha complex64, a []complex64, lda int, b []complex64, ldb int, beta complex64, c []complex64, ldc int) {
	complexSymm[float32](true, s, ul, m, n, alpha, a, lda, b, ldb, beta, c, ldc)
}

// Zsyrk computes C := α·op(A)·op(A)ᵀ + β·C in the triangle ul of C, where op(A)
// is n×k and t is not blas.ConjTrans. With β = 0 it does not read C, and with α
// = 0 it does not read A.
func (Implementation) Zsyrk(ul blas.Uplo, t blas.Transpose, n, k int, alpha complex128, a []complex128, lda int, beta complex128, c []complex128, ldc int) {
	complexSyrk[float64](false, false, ul, t, n, k, alpha, a, lda, a, lda, beta, c, ldc)
}

// Csyrk is [Implementation.Zsyrk] in complex64.
func (Implementation) Csyrk(ul blas.Uplo, t blas.Transpose, n, k int, alpha complex64, a []complex64, lda int, beta complex64, c []complex64, ldc int) {
	complexSyrk[float32](false, false, ul, t, n, k, alpha, a, lda, a, lda, beta, c, ldc)
}

// Zherk is like [Implementation.Zsyrk] for C := α·op(A)·op(A)ᴴ + β·C, where t is
// not blas.Trans. It makes the diagonal real, unless β = 1 and α or k is 0.
func (Implementation) Zherk(ul blas.Uplo, t blas.Transpose, n, k int, alpha float64, a []complex128, lda int, beta float64, c []complex128, ldc int) {
	complexSyrk[float64](true, false, ul, t, n, k, complex(alpha, 0), a, lda, a, lda, complex(beta, 0), c, ldc)
}

// Cherk is [Implementation.Zherk] in complex64.
func (Implementation) Cherk(ul blas.Uplo, t blas.Transpose, n, k int, alpha float32, a []complex64, lda int, beta float32, c []complex64, ldc int) {
	complexSyrk[float32](true, false, ul, t, n, k, complex(alpha, 0), a, lda, a, lda, complex(beta, 0), c, ldc)
}

// Zsyr2k is like [Implementation.Zsyrk] for C := α·op(A)·op(B)ᵀ + α·op(B)·op(A)ᵀ
// + β·C.
func (Implementation) Zsyr2k(ul blas.Uplo, t blas.Transpose, n, k int, alpha complex128, a []complex128, lda int, b []complex128, ldb int, beta complex128, c []complex128, ldc int) {
	complexSyrk[float64](false, true, ul, t, n, k, alpha, a, lda, b, ldb, beta, c, ldc)
}

// Csyr2k is [Implementation.Zsyr2k] in complex64.
func (Implementation) Csyr2k(ul blas.Uplo, t blas.Transpose, n, k int, alpha complex64, a []complex64, lda int, b []complex64, ldb int, beta complex64, c []complex64, ldc int) {
	complexSyrk[float32](false, true, ul, t, n, k, alpha, a, lda, b, ldb, beta, c, ldc)
}

// Zher2k is like [Implementation.Zherk] for C := α·op(A)·op(B)ᴴ + ᾱ·op(B)·op(A)ᴴ
// + β·C.
func (Implementation) Zher2k(ul blas.Uplo, t blas.Transpose, n, k int, alpha complex128, a []complex128, lda int, b []complex128, ldb int, beta float64, c []complex128, ldc int) {
	complexSyrk[float64](true, true, ul, t, n, k, alpha, a, lda, b, ldb, complex(beta, 0), c, ldc)
}

// Cher2k is [Implementation.Zher2k] in complex64.
func (Implementation) Cher2k(ul blas.Uplo, t blas.Transpose, n, k int, alpha complex64, a []complex64, lda int, b []complex64, ldb int, beta float32, c []complex64, ldc int) {
	complexSyrk[float32](true, true, ul, t, n, k, alpha, a, lda, b, ldb, complex(beta, 0), c, ldc)
}

func complexSymm[T flame.Float, C complex64 | complex128](hermitian bool, side blas.Side, ul blas.Uplo, m, n int, alpha C, a []C, lda int, b []C, ldb int, beta C, c []C, ldc int) {
	left, upper := arg.IsLeft(side, badSide), arg.IsUpper(ul, badUplo)
	order, cols := stored(!left, m, n)
	if !arg.IsPlain(order, order, lda, len(a)) || !arg.IsPlain(m, n, ldb, len(b)) || !arg.IsPlain(m, n, ldc, len(c)) {
		if !checkSymm(left, m, n, len(a), lda, len(b), ldb, len(c), ldc) {
			return
		}
	} else if wide := left && threshold.WideComplexSymm(m, n); (wide || threshold.TinyComplexSymm(order, cols)) && alpha != 0 {
		var p tinyProduct
		p.A, p.ARow, p.ACol = inBytes(upper, a, lda)
		p.B, p.BRow, p.BCol = inBytes(left, b, ldb)
		p.C, p.CRow, p.CCol = inBytes(!left, c, ldc)
		p.Rows, p.Cols, p.K, p.Twist, p.Sign, p.Mirror = order, cols, order, sign(hermitian && upper == left), 1, sign(hermitian)
		if setScalars(&p, complex128(alpha), complex128(beta)); wide {
			gemm.InCalls(asm.WidePairSymm[T](), &p)
		} else {
			gemm.InStrips(asm.TinyPairSymm[T](), &p, kernel.TinyPairCols)
		}
		return
	}
	s := cmatrix.Symmetric[T]{Storage: cmatrix.Over[T](a, order, order, lda), Upper: upper, Hermitian: hermitian}
	in, out := cmatrix.Over[T](b, m, n, ldb), cmatrix.Over[T](c, m, n, ldc)
	if !left {
		s, in, out = s.T(), in.T(), out.T()
	}
	cmatrix.Symm(complex128(alpha), s, in, complex128(beta), out)
}

// complexSyrk does the update of rank 2k if twice is set. Otherwise b must be a.
func complexSyrk[T flame.Float, C complex64 | complex128](hermitian, twice bool, ul blas.Uplo, t blas.Transpose, n, k int, alpha C, a []C, lda int, b []C, ldb int, beta C, c []C, ldc int) {
	op := complexOp(t)
	arg.Require(!op.Transposed || op.Conjugated == hermitian, badTranspose)
	upper := arg.IsUpper(ul, badUplo)
	if rows, cols := stored(op.Transposed, n, k); !arg.IsPlain(rows, cols, lda, len(a)) || twice && !arg.IsPlain(rows, cols, ldb, len(b)) || !arg.IsPlain(n, n, ldc, len(c)) {
		if checkSyrk(op.Transposed, n, k, len(a), lda, len(b), ldb, len(c), ldc); n == 0 {
			return
		}
	} else if n == 2 && k <= threshold.TwoRowsTerms && !twice && alpha != 0 && imag(complex128(alpha)) == 0 && imag(complex128(beta)) == 0 {
		first, next, step := inBytes(op.Transposed, a, lda)
		beside := &c[ldc]
		if upper {
			beside = &c[1]
		}
		s00, s10, s11 := gramOfTwo(first, unsafe.Add(first, next), step, k, T(sign(hermitian)))
		s10.im *= T(sign(hermitian && upper != op.Transposed))
		scale, keep := T(real(complex128(alpha))), T(real(complex128(beta)))
		s00.update(scale, keep, unsafe.Pointer(&c[0]), hermitian)
		s10.update(scale, keep, unsafe.Pointer(beside), false)
		s11.update(scale, keep, unsafe.Pointer(&c[ldc+1]), hermitian)
		return
	} else if inner := !op.Transposed && threshold.InnerComplexSyrk(n, k, twice); (inner || threshold.TinyComplexSyrk(n, k, twice)) && alpha != 0 {
		var p tinyProduct
		p.A, p.ARow, p.ACol = inBytes(op.Transposed, a, lda)
		p.B, p.BRow, p.BCol = inBytes(op.Transposed, b, ldb)
		p.C, p.CRow, p.CCol = inBytes(upper, c, ldc)
		p.Rows, p.Cols, p.K, p.Twist, p.Sign, p.Mirror = n, n, k, sign(hermitian), sign(hermitian && upper == op.Transposed), sign(hermitian)
		if setScalars(&p, complex128(alpha), complex128(beta)); hermitian && upper { // the kernel computes the conjugate of C
			p.AlphaIm = -p.AlphaIm
		}
		switch {
		case inner && twice:
			gemm.InCalls(asm.InnerPairSyr2k[T](), &p)
		case inner:
			gemm.InCalls(asm.InnerPairSyrk[T](), &p)
		case twice:
			asm.TinyPairSyr2k[T]().Call(&p)
		default:
			asm.TinyPairSyrk[T]().Call(&p)
		}
		return
	}
	s := cmatrix.Symmetric[T]{Storage: cmatrix.Over[T](c, n, n, ldc), Upper: upper, Hermitian: hermitian}
	cmatrix.Syrk(complex128(alpha), complexView[T](op, n, k, a, lda), complexView[T](op, n, k, b, ldb), twice, complex128(beta), s)
}
