package gemm

import (
	"unsafe"

	"github.com/goflame/goflame/internal/base/strided"
)

func byLoops[T strided.Float](alpha T, a, b strided.Matrix[T], beta T, c strided.Matrix[T]) {
	size := strided.Size[T]()
	aData, aRow, aCol := a.Data(), a.RowStride()*size, a.ColStride()*size
	bData, bRow, bCol := b.Data(), b.RowStride()*size, b.ColStride()*size
	m, n, k := c.Rows(), c.Cols(), a.Cols()
	for i := range m {
		for j := range n {
			store(c.Ptr(i, j), alpha*sumOfProducts[T](aData, bData, k, i*aRow, aCol, j*bCol, bRow), beta)
		}
	}
}

// halfByLoops is [byLoops] for one triangle of C. With twice it adds the transpose of the product too.
func halfByLoops[T strided.Float](alpha T, a, b strided.Matrix[T], beta T, c strided.Matrix[T], upper, twice bool) {
	size := strided.Size[T]()
	aData, aRow, aCol := a.Data(), a.RowStride()*size, a.ColStride()*size
	bData, bRow, bCol := b.Data(), b.RowStride()*size, b.ColStride()*size
	if upper {
		c = c.T()
		aData, aRow, aCol, bData, bRow, bCol = bData, bCol, bRow, aData, aCol, aRow
	}
	for i, n, k := 0, c.Rows(), a.Cols(); i < n; i++ {
		for j := range i + 1 {
			sum := sumOfProducts[T](aData, bData, k, i*aRow, aCol, j*bCol, bRow)
			if twice {
				sum += sumOfProducts[T](aData, bData, k, j*aRow, aCol, i*bCol, bRow)
			}
			store(c.Ptr(i, j), alpha*sum, beta)
		}
	}
}

// sumOfProducts multiplies n elements of a and of b, from offsets x and y on. Offsets and steps are in bytes.
func sumOfProducts[T strided.Float](a, b unsafe.Pointer, n, x, xStep, y, yStep int) (sum T) {
	for ; n > 0; n, x, y = n-1, x+xStep, y+yStep {
		sum += *(*T)(unsafe.Add(a, x)) * *(*T)(unsafe.Add(b, y))
	}
	return sum
}

func store[T strided.Float](out *T, value, beta T) {
	if beta != 0 {
		value += beta * *out
	}
	*out = value
}
