package vector

import (
	"unsafe"

	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/kernel"
)

// tinyGemv is [Gemv] in scalars, as a product whose one row is yᵀ.
func tinyGemv[T strided.Float](alpha T, a strided.Matrix[T], x View[T], beta T, y View[T]) {
	var args kernel.TinyProduct
	size := strided.Size[T]()
	args.A, args.ACol, args.C, args.CCol = unsafe.Pointer(x.Data), x.Inc*size, unsafe.Pointer(y.Data), y.Inc*size
	args.B, args.BRow, args.BCol = a.Data(), a.RowStride()*size, a.ColStride()*size
	args.Rows, args.Cols, args.K, args.Alpha, args.Beta = 1, y.N, x.N, float64(alpha), float64(beta)
	asm.TinyGemm[T]().Call(&args)
}
