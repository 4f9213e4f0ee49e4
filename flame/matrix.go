package flame

import (
	"fmt"

	"github.com/goflame/goflame/internal/base/strided"
)

// Float is the element type of a matrix.
type Float interface{ float32 | float64 }

// Matrix is a view of elements that belong to a slice. Copying, slicing or
// transposing a Matrix copies no element. The zero value is a 0×0 matrix.
type Matrix[T Float] strided.Matrix[T]

// RowMajor returns the rows×cols matrix whose element (i, j) is
// data[i*stride+j], which is gonum's layout. For column-major data, swap rows
// and cols and take the transpose.
//
// RowMajor panics if a size is negative, if stride < cols, if data is too
// short, or if a size or the stride is 2³¹ or more.
func RowMajor[T Float](rows, cols int, data []T, stride int) Matrix[T] {
	if rows < 0 || cols < 0 || stride < cols || max(rows, stride) > strided.Limit {
		panic(fmt.Sprintf("flame: no matrix is %d×%d with stride %d", rows, cols, stride))
	}
	if rows > 0 && cols > 0 && !strided.Fits(rows, cols, stride, len(data)) {
		panic(fmt.Sprintf("flame: %d elements are too few for a %d×%d matrix with stride %d", len(data), rows, cols, stride))
	}
	return Matrix[T](strided.Over(data, rows, cols, stride, 1))
}

// Vector returns x as a matrix of one column.
func Vector[T Float](x []T) Matrix[T] { return RowMajor(len(x), 1, x, 1) }

// Rows returns the number of rows.
func (m Matrix[T]) Rows() int { return strided.Matrix[T](m).Rows() }

// Cols returns the number of columns.
func (m Matrix[T]) Cols() int { return strided.Matrix[T](m).Cols() }

// At returns element (i, j).
func (m Matrix[T]) At(i, j int) T { return *m.element(i, j) }

// Set stores v in element (i, j).
func (m Matrix[T]) Set(i, j int, v T) { *m.element(i, j) = v }

func (m Matrix[T]) element(i, j int) *T {
	if uint(i) >= uint(m.Rows()) || uint(j) >= uint(m.Cols()) {
		panic(fmt.Sprintf("flame: element (%d, %d) is outside a %d×%d matrix", i, j, m.Rows(), m.Cols()))
	}
	return strided.Matrix[T](m).Ptr(i, j)
}

// Layout returns the address of element (0, 0), or nil if m is empty, and how
// many elements lie between two rows and between two columns. Strides may be negative.
func (m Matrix[T]) Layout() (first *T, rowStride, colStride int) {
	raw := strided.Matrix[T](m)
	if !raw.Empty() {
		first = raw.Ptr(0, 0)
	}
	return first, raw.RowStride(), raw.ColStride()
}

// String returns the rows of m, as fmt prints a slice of slices.
func (m Matrix[T]) String() string { return m.pattern().text() }

// T returns the transpose of m.
func (m Matrix[T]) T() Matrix[T] { return Matrix[T](strided.Matrix[T](m).T()) }

// Slice returns rows i0 up to i1 and columns j0 up to j1, the ends excluded.
func (m Matrix[T]) Slice(i0, i1, j0, j1 int) Matrix[T] {
	return Matrix[T](strided.Matrix[T](m).Slice(i0, i1, j0, j1))
}
