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

// UnrolledLU factors a square matrix with the kernel for its order. Its pivots alone count from row 0.
// If it reports true, none of them is zero.
func UnrolledLU[T strided.Float](a strided.Matrix[T], pivots []int) bool {
	var args kernel.Leaf
	var failed int
	args.Failed = unsafe.Pointer(&failed)
	args.A, args.ARow, args.ACol, args.B = a.Data(), a.RowStride(), a.ColStride(), unsafe.Pointer(&pivots[0])
	asm.PivotedLU[T]()[a.Rows()-2].Call(&args)
	return failed == 0
}

// TinyLU factors a if it is square and has a kernel for its order, or else if its rows are
// contiguous and its columns take only a few vectors. It reports whether it did.
func TinyLU[T strided.Float](a strided.Matrix[T], pivots []int) bool {
	if a.Rows() == a.Cols() && HasUnrolledLU(a.Rows()) {
		UnrolledLU(a, pivots)
		for i := range pivots {
			pivots[i] -= i
		}
		return true
	}
	n, lanes, inRegisters, labelled := a.Cols(), asm.Lanes[T](), asm.Small[T](), asm.Labelled[T]()
	vector := (a.Rows() - 1) >> bits.TrailingZeros(uint(lanes))
	if a.ColStride() != 1 || vector >= len(labelled) || n > threshold.LabelledLUCols {
		return false
	}
	var args kernel.Small
	setSmall(&args, a, pivots)
	for i := 0; vector < len(inRegisters) && i < len(inRegisters[vector]); i++ {
		if small := inRegisters[vector][i]; n <= small.Cols {
			small.Call(&args)
			return true
		}
	}
	if a.RowStride() == 1 { // a single column, which needs no copy
		return false
	}
	room, buffer := scratch.Get[T]((n + lanes) * (vector + 1) * lanes)
	args.Room = unsafe.Pointer(room)
	labelled[vector].Call(&args)
	buffer.Release()
	return true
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
