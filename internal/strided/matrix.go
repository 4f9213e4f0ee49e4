// Package strided holds the unchecked matrix view that package flame wraps.
// Its callers answer for every index.
package strided

import "unsafe"

// Float is an element type.
type Float interface{ float32 | float64 }

// Matrix views Rows×Cols elements. Strides count elements and may be negative,
// so transposing or reversing a view moves no data.
type Matrix[T Float] struct {
	data                 *T
	rows, cols           int
	rowStride, colStride int
}

// New returns the view whose element (0, 0) is *data.
func New[T Float](data *T, rows, cols, rowStride, colStride int) Matrix[T] {
	return Matrix[T]{data, rows, cols, rowStride, colStride}
}

// Size returns the size of a T in bytes.
func Size[T Float]() int {
	var zero T
	return int(unsafe.Sizeof(zero))
}

func (m Matrix[T]) Rows() int      { return m.rows }
func (m Matrix[T]) Cols() int      { return m.cols }
func (m Matrix[T]) RowStride() int { return m.rowStride }
func (m Matrix[T]) ColStride() int { return m.colStride }
func (m Matrix[T]) Empty() bool    { return m.rows == 0 || m.cols == 0 }

// Data returns the address of element (0, 0).
func (m Matrix[T]) Data() unsafe.Pointer { return unsafe.Pointer(m.data) }

// Ptr returns the address of element (i, j).
func (m Matrix[T]) Ptr(i, j int) *T {
	return (*T)(unsafe.Add(unsafe.Pointer(m.data), (i*m.rowStride+j*m.colStride)*int(unsafe.Sizeof(*m.data))))
}

// Block returns the rows×cols block that starts at (i, j).
func (m Matrix[T]) Block(i, j, rows, cols int) Matrix[T] {
	offset := (i*m.rowStride + j*m.colStride) * int(unsafe.Sizeof(*m.data))
	if rows == 0 || cols == 0 {
		offset = 0 // a pointer past the end would confuse the collector
	}
	return Matrix[T]{(*T)(unsafe.Add(unsafe.Pointer(m.data), offset)), rows, cols, m.rowStride, m.colStride}
}

// T returns the transpose.
func (m Matrix[T]) T() Matrix[T] {
	return Matrix[T]{m.data, m.cols, m.rows, m.colStride, m.rowStride}
}

// ReverseRows returns a non-empty m upside down.
func (m Matrix[T]) ReverseRows() Matrix[T] {
	return Matrix[T]{m.Ptr(m.rows-1, 0), m.rows, m.cols, -m.rowStride, m.colStride}
}

// ReverseCols returns a non-empty m with its columns in reverse order.
func (m Matrix[T]) ReverseCols() Matrix[T] {
	return Matrix[T]{m.Ptr(0, m.cols-1), m.rows, m.cols, m.rowStride, -m.colStride}
}

// RowMajor reports whether each row is contiguous and ascending.
func (m Matrix[T]) RowMajor() bool { return m.colStride == 1 || m.cols == 1 }
