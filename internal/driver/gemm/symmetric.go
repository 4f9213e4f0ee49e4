package gemm

import (
	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/move"
)

// Symmetric is [Gemm] for a symmetric A of which the lower triangle is stored.
// Its order is at most threshold.SymmOrder.
func Symmetric[T strided.Float](alpha T, a, b strided.Matrix[T], beta T, c strided.Matrix[T]) {
	if c.Empty() || alpha == 0 {
		move.Scale(beta, c)
		return
	}
	if n := a.Rows(); n <= threshold.TinySymm && c.Cols() <= threshold.TinySymm {
		var room [threshold.TinySymm * threshold.TinySymm]T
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
