// Package band holds the products and solves of a matrix with a vector, real or
// complex, for every storage that keeps a contiguous run of each row: banded,
// packed and dense. It goes row by row, and so takes any size and stride.
//
// Nothing is checked, and no operand may be empty.
package band

import (
	"unsafe"

	"github.com/goflame/goflame/internal/driver/vector"
)

// Matrix views the diagonals from below under the main one to above over it.
// Element (i, j) is at origin + i·step + bend·i(i−1)/2 + j from data.
type Matrix[E vector.Number] struct {
	data               *E
	rows, cols         int
	below, above       int
	origin, step, bend int
}

// Dense views a whole row-major matrix.
func Dense[E vector.Number](rows, cols int, data []E, stride int) *Matrix[E] {
	return &Matrix[E]{unsafe.SliceData(data), rows, cols, rows, cols, 0, stride, 0}
}

// Triangle views one triangle of a row-major matrix.
func Triangle[E vector.Number](upper bool, n int, data []E, stride int) *Matrix[E] {
	below, above := sides(upper, n)
	return &Matrix[E]{unsafe.SliceData(data), n, n, below, above, 0, stride, 0}
}

// Packed views a triangle whose rows follow each other without gaps.
func Packed[E vector.Number](upper bool, n int, data []E) *Matrix[E] {
	if upper {
		return &Matrix[E]{unsafe.SliceData(data), n, n, 0, n, 0, n - 1, -1}
	}
	return &Matrix[E]{unsafe.SliceData(data), n, n, n, 0, 0, 1, 1}
}

// Banded views a matrix that is stored with its diagonals in columns.
func Banded[E vector.Number](rows, cols, below, above int, data []E, stride int) *Matrix[E] {
	return &Matrix[E]{unsafe.SliceData(data), min(rows, cols+below), cols, below, above, below, stride - 1, 0}
}

// BandedTriangle is Banded for the main diagonal and k more on one side.
func BandedTriangle[E vector.Number](upper bool, n, k int, data []E, stride int) *Matrix[E] {
	below, above := sides(upper, k)
	return &Matrix[E]{unsafe.SliceData(data), n, n, below, above, below, stride - 1, 0}
}

func sides(upper bool, k int) (below, above int) {
	if upper {
		return 0, k
	}
	return k, 0
}

// row returns the offset that column 0 of row i would have, and the columns that it stores.
func (a *Matrix[E]) row(i int) (offset, lo, hi int) {
	return a.origin + i*a.step + a.bend*(i*(i-1)>>1), max(i-a.below, 0), min(i+a.above+1, a.cols)
}

// beside is like row for a triangle, without the diagonal.
func (a *Matrix[E]) beside(i int) (offset, lo, hi int) {
	offset = a.origin + i*a.step + a.bend*(i*(i-1)>>1)
	if a.below == 0 {
		return offset, i + 1, min(i+a.above+1, a.cols)
	}
	return offset, max(i-a.below, 0), i
}

func (a *Matrix[E]) at(offset int) *E {
	return (*E)(unsafe.Add(unsafe.Pointer(a.data), offset*int(unsafe.Sizeof(*a.data))))
}

func (a *Matrix[E]) run(offset, lo, hi int) vector.View[E] {
	return vector.View[E]{Data: a.at(offset + lo), N: hi - lo, Inc: 1}
}
