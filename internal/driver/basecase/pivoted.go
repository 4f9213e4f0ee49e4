package basecase

import (
	"math/bits"
	"unsafe"

	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/kernel"
)

// These factor a matrix with partial pivoting. As in the variants, each pivot counts from its own row.

// HasUnrolledLU reports whether [UnrolledLU] takes this order.
func HasUnrolledLU[N int](order N) bool { return 2 <= order && order <= kernel.PivotedOrder }

// UnrolledLU factors a square matrix with the kernel for its order.
func UnrolledLU[T strided.Float](a strided.Matrix[T], pivots []int) {
	var args kernel.Leaf
	args.A, args.ARow, args.ACol, args.B = a.Data(), a.RowStride(), a.ColStride(), unsafe.Pointer(&pivots[0])
	asm.PivotedLU[T]()[a.Rows()-2].Call(&args)
}

// TinyLU factors a if it is square and has a kernel for its order, or else if its rows
// are contiguous and it fits the registers. It reports whether it did.
func TinyLU[T strided.Float](a strided.Matrix[T], pivots []int) bool {
	if a.Rows() == a.Cols() && HasUnrolledLU(a.Rows()) {
		UnrolledLU(a, pivots)
		return true
	}
	m, n, byHeight := a.Rows(), a.Cols(), asm.Small[T]()
	vector := (m - 1) >> bits.TrailingZeros(uint(asm.Lanes[T]()))
	if a.ColStride() != 1 || vector >= len(byHeight) {
		return false
	}
	for _, small := range byHeight[vector] {
		if n <= small.Cols {
			var args kernel.Small
			setSmall(&args, a, pivots)
			small.Call(&args)
			return true
		}
	}
	return false
}

// SmallLU factors a matrix with contiguous rows, of which it has no fewer than columns and at most threshold.CallSmallLU.
func SmallLU[T strided.Float](a strided.Matrix[T], pivots []int) {
	var args kernel.Small
	setSmall(&args, a, pivots)
	room, buffer := scratch.Matrix[T](a.Rows(), a.Cols())
	args.Room, args.RoomRow = room.Data(), room.RowStride()
	asm.Strips[T]().Call(&args)
	buffer.Release()
}

func setSmall[T strided.Float](args *kernel.Small, a strided.Matrix[T], pivots []int) {
	args.A, args.ARow, args.Rows, args.Cols, args.Pivots = a.Data(), a.RowStride(), a.Rows(), a.Cols(), unsafe.Pointer(&pivots[0])
	args.Steps, pivots[len(pivots)-1] = min(a.Rows()-1, a.Cols()), 0 // the last row leaves no choice
}

// IsLUPanel reports whether [LUPanel] takes a tall matrix of this shape.
func IsLUPanel(rows, cols int) bool {
	return cols <= kernel.PanelCols && rows <= threshold.CallLUPanel/cols
}

// LUPanel factors a narrow matrix with contiguous columns.
func LUPanel[T strided.Float](a strided.Matrix[T], pivots []int) {
	var args kernel.Panel
	args.A, args.ACol, args.Rows, args.Cols, args.Pivots = a.Data(), a.ColStride(), a.Rows(), a.Cols(), unsafe.Pointer(&pivots[0])
	asm.Panel[T]().Call(&args)
}
