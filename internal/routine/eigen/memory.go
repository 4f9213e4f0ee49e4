package eigen

import (
	"unsafe"

	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/driver/vector"
)

type matrix = strided.Matrix[float64]

func borrow(rows, cols int) (matrix, scratch.Loan) { return scratch.AnyMatrix[float64](rows, cols) }

const borderRows = 2

// borrowBordered returns a square matrix of zeros, with a border of zeros below it and to
// its right. So the kernels need no masks, and no case for a bulge that leaves the matrix.
func borrowBordered(n int) (matrix, scratch.Loan) {
	m, l := borrow(n+borderRows, n+1)
	move.Clear(unsafe.Slice(m.Ptr(0, 0), m.Rows()*m.RowStride()))
	return m.Block(0, 0, n, n), l
}

// makeBordered is [borrowBordered] for a matrix that is kept.
func makeBordered(n int) matrix {
	return strided.Make[float64](n+borderRows, scratch.Stride[float64](n+1)).Block(0, 0, n, n)
}

// row returns row i of a matrix with contiguous rows.
func row(m matrix, i int) []float64 { return unsafe.Slice(m.Ptr(i, 0), m.Cols()) }

func setDiagonal(m matrix, value float64) {
	vector.Fill(vector.View[float64]{Data: m.Ptr(0, 0), N: m.Rows(), Inc: m.RowStride() + 1}, value)
}
