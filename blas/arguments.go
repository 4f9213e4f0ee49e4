package blas

import (
	"math/bits"
	"unsafe"

	"gonum.org/v1/gonum/blas"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/driver/vector"
	"github.com/goflame/goflame/internal/routine/arg"
	"github.com/goflame/goflame/internal/routine/band"
	"github.com/goflame/goflame/internal/routine/cmatrix"
)

// Programs may recover and compare these, so they are gonum's to the letter.
const (
	badDiag      = "blas: illegal diagonal"
	badLdA       = "blas: bad leading dimension of A"
	badLdB       = "blas: bad leading dimension of B"
	badLdC       = "blas: bad leading dimension of C"
	badSide      = "blas: illegal side"
	badTranspose = "blas: illegal transpose"
	badUplo      = "blas: illegal triangle"
	kLLT0        = "blas: kL < 0"
	kULT0        = "blas: kU < 0"
	kLT0         = "blas: k < 0"
	mLT0         = "blas: m < 0"
	nLT0         = "blas: n < 0"
	shortA       = "blas: insufficient length of a"
	shortAP      = "blas: insufficient length of ap"
	shortB       = "blas: insufficient length of b"
	shortC       = "blas: insufficient length of c"
	shortX       = "blas: insufficient length of x"
	shortY       = "blas: insufficient length of y"
	zeroIncX     = "blas: zero x index increment"
	zeroIncY     = "blas: zero y index increment"
)

func realOp(t blas.Transpose) band.Op { return band.Op{Transposed: arg.IsTransposed(t, badTranspose)} }

func complexOp(t blas.Transpose) band.Op {
	return band.Op{Transposed: arg.IsTransposed(t, badTranspose), Conjugated: t == blas.ConjTrans}
}

// stored returns the shape in memory of an operand that is used as rows×cols.
func stored(transposed bool, rows, cols int) (int, int) {
	if transposed {
		return cols, rows
	}
	return rows, cols
}

// narrow is [strided.Narrow] for an operand that is used as rows×cols.
func narrow(transposed bool, rows, cols, stride int) int {
	rows, cols = stored(transposed, rows, cols)
	return strided.Narrow(rows, cols, stride, strided.Limit)
}

// view returns checked data as the rows×cols operand that it stands for.
func view[T flame.Float](transposed bool, rows, cols int, data []T, stride int) strided.Matrix[T] {
	down, across := stride, 1
	if transposed {
		down, across = 1, stride
	}
	return strided.Over(data, rows, cols, down, across)
}

// complexView is like view, and conjugates too if op says so.
func complexView[T flame.Float, C complex64 | complex128](op band.Op, rows, cols int, data []C, stride int) cmatrix.Matrix[T] {
	if op.Transposed {
		return cmatrix.Over[T](data, cols, rows, stride).Mirror(op.Conjugated)
	}
	return cmatrix.Over[T](data, rows, cols, stride)
}

// vectorOf checks and views n ≥ 0 elements of x. With a negative increment the
// vector starts at the end.
func vectorOf[E vector.Number](n int, x []E, inc int, tooShort string) vector.View[E] {
	first := unsafe.Pointer(unsafe.SliceData(x))
	overflow, last := bits.Mul(uint(n-1), uint(max(inc, -inc)))
	if overflow != 0 || last >= uint(len(x)) {
		arg.Require(n == 0, tooShort)
	} else if inc < 0 {
		first = unsafe.Add(first, uintptr(last)*unsafe.Sizeof(x[0]))
	}
	return vector.View[E]{Data: (*E)(first), N: n, Inc: inc}
}

// isHuge reports whether a size or an increment is too large for a [strided.Matrix].
func isHuge(size, incX, incY int) bool {
	return size > strided.Limit || uint(max(incX, -incX)) > strided.Limit || uint(max(incY, -incY)) > strided.Limit
}

func checkIncrements(incX, incY int) {
	arg.Require(incX != 0, zeroIncX)
	arg.Require(incY != 0, zeroIncY)
}

func checkPair(n, incX, incY int) {
	checkIncrements(incX, incY)
	arg.Require(n >= 0, nLT0)
}

// ascends checks the vector of a routine that ignores one with a negative increment.
func ascends(n, incX int) bool {
	arg.Require(incX != 0, zeroIncX)
	arg.Require(incX < 0 || n >= 0, nLT0)
	return incX > 0
}

func checkSquare(n, lda, incX, incY int) {
	arg.Require(n >= 0, nLT0)
	arg.Require(lda >= max(1, n), badLdA)
	checkIncrements(incX, incY)
}

func checkGeneral(m, n, lda, incX, incY int) {
	arg.Require(m >= 0, mLT0)
	checkSquare(n, lda, incX, incY)
}
