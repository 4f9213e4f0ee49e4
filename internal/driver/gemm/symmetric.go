package gemm

import (
	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/kernel"
)

// Symmetric is [Gemm] for a symmetric A of which the lower triangle is stored.
// Its order is at most threshold.SymmOrder.
func Symmetric[T strided.Float](alpha T, a, b strided.Matrix[T], beta T, c strided.Matrix[T]) {
	if c.Empty() || alpha == 0 {
		move.Scale(beta, c)
		return
	}
	if threshold.TinySymm(c.Rows(), c.Cols()) {
		inScalars(asm.TinySymm[T](), alpha, a, b, beta, c)
		return
	}
	full, buffer := scratch.Matrix[T](a.Rows(), a.Rows())
	if move.Mirror(full, a); !c.RowMajor() {
		full = full.T() // the product will be transposed, and this becomes its B
	}
	Gemm(alpha, full, b, beta, c)
	buffer.Release()
}

// inScalars runs a kernel for a whole tiny product.
func inScalars[T strided.Float](f kernel.Func[kernel.TinyProduct], alpha T, a, b strided.Matrix[T], beta T, c strided.Matrix[T]) {
	var args kernel.TinyProduct
	size := strided.Size[T]()
	args.A, args.ARow, args.ACol = a.Data(), a.RowStride()*size, a.ColStride()*size
	args.B, args.BRow, args.BCol = b.Data(), b.ColStride()*size, b.RowStride()*size
	args.C, args.CRow, args.CCol = c.Data(), c.RowStride()*size, c.ColStride()*size
	args.Rows, args.Cols, args.K, args.Alpha, args.Beta = c.Rows(), c.Cols(), a.Cols(), float64(alpha), float64(beta)
	f.Call(&args)
}
