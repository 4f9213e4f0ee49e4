package gemm

import (
	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/driver/move"
)

// SymmetricOrder is the largest order that [Symmetric] takes.
const SymmetricOrder = 192

// Symmetric is [Gemm] for a symmetric A of which the lower triangle is stored.
func Symmetric[T strided.Float](alpha T, a, b strided.Matrix[T], beta T, c strided.Matrix[T]) {
	if c.Empty() || alpha == 0 {
		move.Scale(beta, c)
		return
	}
	const smallOrder = 4
	if n := a.Rows(); n <= smallOrder && c.Cols() <= smallOrder {
		var room [smallOrder * smallOrder]T
		for i := range n {
			for j := range i + 1 {
				room[i*n+j], room[j*n+i] = *a.Ptr(i, j), *a.Ptr(i, j)
			}
		}
		byLoops(alpha, strided.Over(room[:], n, n, n, 1), b, beta, c)
		return
	}
	full, buffer := scratch.Matrix[T](a.Rows(), a.Rows())
	if move.Mirror(full, a); !c.RowMajor() {
		full = full.T() // the product will be transposed, and this becomes its B
	}
	Gemm(alpha, full, b, beta, c)
	buffer.Release()
}
