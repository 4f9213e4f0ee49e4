package gemm

import (
	"unsafe"

	"github.com/goflame/goflame/internal/strided"
)

// isTiny reports whether plain loops finish before a kernel would have
// started, or before B would have been transposed for one.
func isTiny(m, n, k int, contiguous bool) bool {
	return m|n|k < 16 && (m*n*k <= 8 || !contiguous && m*n*k <= 160)
}

func byLoops[T strided.Float](alpha T, a, b strided.Matrix[T], beta T, c strided.Matrix[T]) {
	size := strided.Size[T]()
	aData, aRow, aCol := a.Data(), a.RowStride()*size, a.ColStride()*size
	bData, bRow, bCol := b.Data(), b.RowStride()*size, b.ColStride()*size
	m, n, k := c.Rows(), c.Cols(), a.Cols()
	for i := range m {
		for j := range n {
			var sum T
			for l, x, y := k, i*aRow, j*bCol; l > 0; l, x, y = l-1, x+aCol, y+bRow {
				sum += *(*T)(unsafe.Add(aData, x)) * *(*T)(unsafe.Add(bData, y))
			}
			if out := c.Ptr(i, j); beta == 0 {
				*out = alpha * sum
			} else {
				*out = alpha*sum + beta**out
			}
		}
	}
}
