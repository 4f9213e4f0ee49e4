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
