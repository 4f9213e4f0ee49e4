// Package strided holds the unchecked matrix view that package flame wraps.
// Its callers answer for every index.
package strided

import (
	"fmt"
	"math"
	"math/bits"
	"unsafe"
)

// Float is an element type.
type Float interface{ float32 | float64 }

// Limit is the largest size or stride of a view.
const Limit = math.MaxInt32

// Matrix views Rows×Cols elements. Strides count elements and may be negative,
// so transposing or reversing a view moves no data.
//
// It is three words because the compiler keeps only small structs in
// registers. With five, copying views took twice as long as multiplying 8×8 matrices.
type Matrix[T Float] struct {
	data           *T
	shape, strides pair
}

// pair is a number for the rows in its low half, and one for the columns in its high half.
type pair int64

// newPair and offset are generic only so that they are always inlined. When a package instantiates
// generic code, the compiler cannot inline plain functions of a package that it imports indirectly.
func newPair[N int](row, col N) pair { return pair(uint32(row)) | pair(col)<<32 }

func offset[N int](strides pair, i, j N) N { return i*N(int32(strides)) + j*N(strides>>32) }

// New returns the view whose element (0, 0) is *data.
func New[T Float](data *T, rows, cols, rowStride, colStride int) Matrix[T] {
	return Matrix[T]{data, newPair(rows, cols), newPair(rowStride, colStride)}
}

// Over returns the view whose element (0, 0) is data[0].
func Over[T Float](data []T, rows, cols, rowStride, colStride int) Matrix[T] {
	return Matrix[T]{unsafe.SliceData(data), newPair(rows, cols), newPair(rowStride, colStride)}
}

// Make returns a new row-major matrix of zeros.
func Make[T Float](rows, cols int) Matrix[T] {
	return Over(make([]T, rows*cols), rows, cols, max(cols, 1), 1)
}

// Fits reports whether length elements hold rows ≥ 1 rows of cols elements with
// the given stride ≥ 0. Unlike the obvious product, it cannot overflow.
func Fits(rows, cols, stride, length int) bool {
	overflow, lastRow := bits.Mul(uint(rows-1), uint(stride))
	return overflow == 0 && cols <= length && lastRow <= uint(length-cols)
}

// Narrow returns the stride to view a row-major matrix by, where sizes and strides
// may be at most limit. A single row can do
// with any stride. For any other matrix past the limit, Narrow panics.
func Narrow(rows, cols, stride, limit int) int {
	if max(rows, stride) <= limit {
		return stride
	}
	if rows > 1 || cols > limit {
		panic(TooLarge)
	}
	return cols | 1
}

// TooLarge is what [Narrow] panics with.
const TooLarge = "goflame: a size or stride is too large: it must be below 2³¹, or 2³⁰ for complex numbers"

// Size returns the size of a T in bytes.
func Size[T Float]() int { return int(unsafe.Sizeof(T(0))) }

func (m Matrix[T]) Rows() int      { return int(int32(m.shape)) }
func (m Matrix[T]) Cols() int      { return int(m.shape >> 32) }
func (m Matrix[T]) RowStride() int { return int(int32(m.strides)) }
func (m Matrix[T]) ColStride() int { return int(m.strides >> 32) }
func (m Matrix[T]) Empty() bool    { return int32(m.shape) == 0 || m.shape>>32 == 0 }

// RowMajor reports whether each row is contiguous and ascending.
func (m Matrix[T]) RowMajor() bool { return m.strides>>32 == 1 || m.shape>>32 == 1 }

// Data returns the address of element (0, 0).
func (m Matrix[T]) Data() unsafe.Pointer { return unsafe.Pointer(m.data) }

// Address returns the address of element (i, j).
func (m Matrix[T]) Address(i, j int) unsafe.Pointer {
	return unsafe.Add(unsafe.Pointer(m.data), offset(m.strides, i, j)*int(unsafe.Sizeof(*m.data)))
}

// Ptr is Address with a type.
func (m Matrix[T]) Ptr(i, j int) *T {
	return (*T)(unsafe.Add(unsafe.Pointer(m.data), offset(m.strides, i, j)*int(unsafe.Sizeof(*m.data))))
}

// Block returns the rows×cols block that starts at (i, j).
func (m Matrix[T]) Block(i, j, rows, cols int) Matrix[T] {
	skip := offset(m.strides, i, j) * int(unsafe.Sizeof(*m.data))
	if rows == 0 || cols == 0 {
		skip = 0 // a pointer past the end would confuse the collector
	}
	return Matrix[T]{(*T)(unsafe.Add(unsafe.Pointer(m.data), skip)), newPair(rows, cols), m.strides}
}

// Below returns the rows from i on, and Beyond the columns from j on.
func (m Matrix[T]) Below(i int) Matrix[T]  { return m.Block(i, 0, m.Rows()-i, m.Cols()) }
func (m Matrix[T]) Beyond(j int) Matrix[T] { return m.Block(0, j, m.Rows(), m.Cols()-j) }

// Top returns the first rows, and Left the first columns.
func (m Matrix[T]) Top(rows int) Matrix[T]  { return m.Block(0, 0, rows, m.Cols()) }
func (m Matrix[T]) Left(cols int) Matrix[T] { return m.Block(0, 0, m.Rows(), cols) }

// Elements returns the slice that a row-major m lies in, as gonum takes it.
func (m Matrix[T]) Elements() []T {
	if m.Empty() {
		return nil
	}
	return unsafe.Slice(m.data, (m.Rows()-1)*m.RowStride()+m.Cols())
}

// Slice returns rows i0 up to i1 and columns j0 up to j1. It alone checks its bounds.
func (m Matrix[T]) Slice(i0, i1, j0, j1 int) Matrix[T] {
	rows, cols := int(int32(m.shape)), int(m.shape>>32)
	if uint(i1) > uint(rows) || uint(i0) > uint(i1) || uint(j1) > uint(cols) || uint(j0) > uint(j1) {
		outside(i0, i1, j0, j1, rows, cols)
	}
	skip := offset(m.strides, i0, j0) * int(unsafe.Sizeof(*m.data))
	if i0 == i1 || j0 == j1 {
		skip = 0
	}
	return Matrix[T]{(*T)(unsafe.Add(unsafe.Pointer(m.data), skip)), newPair(i1-i0, j1-j0), m.strides}
}

func outside(i0, i1, j0, j1, rows, cols int) {
	panic(fmt.Sprintf("flame: block [%d:%d, %d:%d] is outside a %d×%d matrix", i0, i1, j0, j1, rows, cols))
}

// T returns the transpose.
func (m Matrix[T]) T() Matrix[T] {
	return Matrix[T]{m.data, pair(bits.RotateLeft64(uint64(m.shape), 32)), pair(bits.RotateLeft64(uint64(m.strides), 32))}
}

// ReverseRows returns a non-empty m upside down.
func (m Matrix[T]) ReverseRows() Matrix[T] {
	return Matrix[T]{m.Ptr(m.Rows()-1, 0), m.shape, newPair(-m.RowStride(), m.ColStride())}
}

// ReverseCols returns a non-empty m with its columns in reverse order.
func (m Matrix[T]) ReverseCols() Matrix[T] {
	return Matrix[T]{m.Ptr(0, m.Cols()-1), m.shape, newPair(m.RowStride(), -m.ColStride())}
}
