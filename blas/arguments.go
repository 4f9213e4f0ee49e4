package blas

import (
	"math/bits"
	"unsafe"

	"gonum.org/v1/gonum/blas"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/driver/vector"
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

func require(ok bool, complaint string) {
	if !ok {
		panic(complaint)
	}
}

func isTransposed(t blas.Transpose) bool {
	require(t == blas.NoTrans || t == blas.Trans || t == blas.ConjTrans, badTranspose)
	return t != blas.NoTrans
}

func realOp(t blas.Transpose) band.Op { return band.Op{Transposed: isTransposed(t)} }

func complexOp(t blas.Transpose) band.Op {
	return band.Op{Transposed: isTransposed(t), Conjugated: t == blas.ConjTrans}
}

func isLeft(s blas.Side) bool {
	require(s == blas.Left || s == blas.Right, badSide)
	return s == blas.Left
}

func isUpper(ul blas.Uplo) bool {
	require(ul == blas.Upper || ul == blas.Lower, badUplo)
	return ul == blas.Upper
}

func isUnit(d blas.Diag) bool {
	require(d == blas.Unit || d == blas.NonUnit, badDiag)
	return d == blas.Unit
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
		require(n == 0, tooShort)
	} else if inc < 0 {
		first = unsafe.Add(first, uintptr(last)*unsafe.Sizeof(x[0]))
	}
	return vector.View[E]{Data: (*E)(first), N: n, Inc: inc}
}

// isHuge reports whether a size or an increment is too large for a [strided.Matrix].
func isHuge(size, incX, incY int) bool {
	return uint(size|max(incX, -incX)|max(incY, -incY)) > strided.Limit
}

func checkIncrements(incX, incY int) {
	require(incX != 0, zeroIncX)
	require(incY != 0, zeroIncY)
}

func checkPair(n, incX, incY int) {
	checkIncrements(incX, incY)
	require(n >= 0, nLT0)
}

// ascends checks the vector of a routine that ignores one with a negative increment.
func ascends(n, incX int) bool {
	require(incX != 0, zeroIncX)
	require(incX < 0 || n >= 0, nLT0)
	return incX > 0
}

func checkSquare(n, lda, incX, incY int) {
	require(n >= 0, nLT0)
	require(lda >= max(1, n), badLdA)
	checkIncrements(incX, incY)
}

func checkGeneral(m, n, lda, incX, incY int) {
	require(m >= 0, mLT0)
	checkSquare(n, lda, incX, incY)
}

// triangle returns one triangle of a, which has been transposed already if the flag says so.
func triangle[T flame.Float](a strided.Matrix[T], upper, transposed, unit bool) flame.Triangular[T] {
	switch square := flame.Matrix[T](a); {
	case upper != transposed && unit:
		return square.UnitUpper()
	case upper != transposed:
		return square.Upper()
	case unit:
		return square.UnitLower()
	default:
		return square.Lower()
	}
}
