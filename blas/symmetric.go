package blas

import (
	"gonum.org/v1/gonum/blas"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/symm"
	"github.com/goflame/goflame/flame/syrk"
	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/gemm"
	"github.com/goflame/goflame/internal/driver/vector"
	"github.com/goflame/goflame/internal/routine/arg"
)

// Dsymm computes C := α·A·B + β·C if s is blas.Left, or C := α·B·A + β·C if it
// is blas.Right, for m×n matrices B and C. Only the triangle ul of the symmetric A is read.
func (Implementation) Dsymm(s blas.Side, ul blas.Uplo, m, n int, alpha float64, a []float64, lda int, b []float64, ldb int, beta float64, c []float64, ldc int) {
	realSymm(s, ul, m, n, alpha, a, lda, b, ldb, beta, c, ldc)
}

// Ssymm is [Implementation.Dsymm] in float32.
func (Implementation) Ssymm(s blas.Side, ul blas.Uplo, m, n int, alpha float32, a []float32, lda int, b []float32, ldb int, beta float32, c []float32, ldc int) {
	realSymm(s, ul, m, n, alpha, a, lda, b, ldb, beta, c, ldc)
}

// Dsyrk computes the triangle ul of C := α·op(A)·op(A)ᵀ + β·C, where op(A) is n×k.
func (Implementation) Dsyrk(ul blas.Uplo, tA blas.Transpose, n, k int, alpha float64, a []float64, lda int, beta float64, c []float64, ldc int) {
	realSyrk(ul, tA, n, k, alpha, a, lda, beta, c, ldc)
}

// Ssyrk is [Implementation.Dsyrk] in float32.
func (Implementation) Ssyrk(ul blas.Uplo, tA blas.Transpose, n, k int, alpha float32, a []float32, lda int, beta float32, c []float32, ldc int) {
	realSyrk(ul, tA, n, k, alpha, a, lda, beta, c, ldc)
}

// Dsyr2k computes the triangle ul of C := α·op(A)·op(B)ᵀ + α·op(B)·op(A)ᵀ + β·C,
// where op(A) and op(B) are n×k.
func (Implementation) Dsyr2k(ul blas.Uplo, tA blas.Transpose, n, k int, alpha float64, a []float64, lda int, b []float64, ldb int, beta float64, c []float64, ldc int) {
	realSyr2k(ul, tA, n, k, alpha, a, lda, b, ldb, beta, c, ldc)
}

// Ssyr2k is [Implementation.Dsyr2k] in float32.
func (Implementation) Ssyr2k(ul blas.Uplo, tA blas.Transpose, n, k int, alpha float32, a []float32, lda int, b []float32, ldb int, beta float32, c []float32, ldc int) {
	realSyr2k(ul, tA, n, k, alpha, a, lda, b, ldb, beta, c, ldc)
}

// checkSymm takes the lengths of the operands, and reports whether C has any element.
func checkSymm(left bool, m, n, a, lda, b, ldb, c, ldc int) bool {
	arg.Require(m >= 0, mLT0)
	arg.Require(n >= 0, nLT0)
	order, _ := stored(!left, m, n)
	arg.Require(lda >= max(1, order), badLdA)
	arg.Require(ldb >= max(1, n), badLdB)
	arg.Require(ldc >= max(1, n), badLdC)
	if m == 0 || n == 0 {
		return false
	}
	arg.Require(strided.Fits(order, order, lda, a), shortA)
	arg.Require(strided.Fits(m, n, ldb, b), shortB)
	arg.Require(strided.Fits(m, n, ldc, c), shortC)
	return true
}

// checkSyrk takes the lengths of the operands.
func checkSyrk(transposed bool, n, k, a, lda, b, ldb, c, ldc int) {
	arg.Require(n >= 0, nLT0)
	arg.Require(k >= 0, kLT0)
	rows, cols := stored(transposed, n, k)
	arg.Require(lda >= max(1, cols), badLdA)
	arg.Require(ldb >= max(1, cols), badLdB)
	arg.Require(ldc >= max(1, n), badLdC)
	if n > 0 {
		arg.RequireMatrix(rows, cols, lda, a, shortA)
		arg.RequireMatrix(rows, cols, ldb, b, shortB)
		arg.Require(strided.Fits(n, n, ldc, c), shortC)
	}
}

// Up to the order of their leaves, the families have nothing to choose, and these go to the leaves directly.

func realSymm[T flame.Float](s blas.Side, ul blas.Uplo, m, n int, alpha T, a []T, lda int, b []T, ldb int, beta T, c []T, ldc int) {
	left, upper := arg.IsLeft(s, badSide), arg.IsUpper(ul, badUplo)
	order, cols := stored(!left, m, n)
	if !arg.IsPlain(order, order, lda, len(a)) || !arg.IsPlain(m, n, ldb, len(b)) || !arg.IsPlain(m, n, ldc, len(c)) {
		if !checkSymm(left, m, n, len(a), lda, len(b), ldb, len(c), ldc) {
			return
		}
		lda, ldb, ldc = narrow(false, order, order, lda), narrow(false, m, n, ldb), narrow(false, m, n, ldc)
	} else if wide := left && threshold.WideSymm(m, n); (wide || threshold.TinySymm(order, cols)) && alpha != 0 {
		var p tinyProduct
		p.A, p.ARow, p.ACol = inBytes(upper, a, lda)
		p.B, p.BRow, p.BCol = inBytes(left, b, ldb)
		p.C, p.CRow, p.CCol = inBytes(!left, c, ldc)
		if p.Rows, p.Cols, p.K, p.Alpha, p.Beta = order, cols, order, float64(alpha), float64(beta); wide {
			gemm.InCalls(asm.WideSymm[T](), &p)
		} else {
			asm.TinySymm[T]().Call(&p)
		}
		return
	}
	lower, in, out := view(upper, order, order, a, lda), view(!left, order, cols, b, ldb), view(!left, order, cols, c, ldc)
	if cols == 1 {
		vector.Symv(alpha, view(false, order, order, a, lda), upper, vector.Column(in, 0), beta, vector.Column(out, 0))
		return
	}
	if order <= threshold.SymmOrder {
		gemm.Symmetric(alpha, lower, in, beta, out)
		return
	}
	_ = symm.Multiply(alpha, flame.Matrix[T](lower).SymmetricLower(), flame.Matrix[T](in), beta, flame.Matrix[T](out)) // the sizes agree
}

func realSyrk[T flame.Float](ul blas.Uplo, tA blas.Transpose, n, k int, alpha T, a []T, lda int, beta T, c []T, ldc int) {
	upper, transposed := arg.IsUpper(ul, badUplo), arg.IsTransposed(tA, badTranspose)
	if rows, cols := stored(transposed, n, k); !arg.IsPlain(rows, cols, lda, len(a)) || !arg.IsPlain(n, n, ldc, len(c)) {
		if checkSyrk(transposed, n, k, len(a), lda, len(a), lda, len(c), ldc); n == 0 {
			return
		}
		lda, ldc = narrow(transposed, n, k, lda), narrow(false, n, n, ldc)
	} else if inner := !transposed && threshold.InnerSyrk(n, k); (inner || threshold.TinySyrk(n, k)) && alpha != 0 {
		var p tinyProduct
		p.A, p.ARow, p.ACol = inBytes(transposed, a, lda)
		p.B, p.BRow, p.BCol = p.A, p.ARow, p.ACol
		p.C, p.CRow, p.CCol = inBytes(upper, c, ldc)
		if p.Rows, p.Cols, p.K, p.Alpha, p.Beta = n, n, k, float64(alpha), float64(beta); inner {
			gemm.InCalls(asm.InnerSyrk[T](), &p)
		} else {
			asm.TinySyrk[T]().Call(&p)
		}
		return
	}
	x := view(transposed, n, k, a, lda)
	if n <= threshold.GemmtOrder {
		gemm.Triangle(alpha, x, x.T(), beta, view(false, n, n, c, ldc), upper)
		return
	}
	_ = syrk.Update(alpha, flame.Matrix[T](x), beta, flame.Matrix[T](view(upper, n, n, c, ldc)).SymmetricLower()) // the sizes agree
}

func realSyr2k[T flame.Float](ul blas.Uplo, tA blas.Transpose, n, k int, alpha T, a []T, lda int, b []T, ldb int, beta T, c []T, ldc int) {
	upper, transposed := arg.IsUpper(ul, badUplo), arg.IsTransposed(tA, badTranspose)
	if rows, cols := stored(transposed, n, k); !arg.IsPlain(rows, cols, lda, len(a)) || !arg.IsPlain(rows, cols, ldb, len(b)) || !arg.IsPlain(n, n, ldc, len(c)) {
		if checkSyrk(transposed, n, k, len(a), lda, len(b), ldb, len(c), ldc); n == 0 {
			return
		}
		lda, ldb, ldc = narrow(transposed, n, k, lda), narrow(transposed, n, k, ldb), narrow(false, n, n, ldc)
	} else if inner := !transposed && threshold.InnerSyrk(n, k); (inner || threshold.TinySyrk(n, k)) && alpha != 0 {
		var p tinyProduct
		p.A, p.ARow, p.ACol = inBytes(transposed, a, lda)
		p.B, p.BRow, p.BCol = inBytes(transposed, b, ldb)
		p.C, p.CRow, p.CCol = inBytes(upper, c, ldc)
		if p.Rows, p.Cols, p.K, p.Alpha, p.Beta = n, n, k, float64(alpha), float64(beta); inner {
			gemm.InCalls(asm.InnerSyr2k[T](), &p)
		} else {
			asm.TinySyr2k[T]().Call(&p)
		}
		return
	}
	gemm.TriangleOfTwo(alpha, view(transposed, n, k, a, lda), view(transposed, n, k, b, ldb), beta, view(false, n, n, c, ldc), upper)
}
