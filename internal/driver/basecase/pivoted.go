package basecase

import (
	"math/bits"
	"unsafe"

	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/kernel"
)

// These factor a matrix with partial pivoting. As in the variants, each pivot counts from its own row.

// LUInRegisters factors a if its rows are contiguous and it fits the registers, and reports whether it did.
func LUInRegisters[T strided.Float](a strided.Matrix[T], pivots []int) bool {
	m, n, byHeight := a.Rows(), a.Cols(), asm.Small[T]()
	vector := (m - 1) >> bits.TrailingZeros(uint(asm.Lanes[T]()))
	if a.ColStride() != 1 || vector >= len(byHeight) {
		return false
	}
	for _, small := range byHeight[vector] {
		if n <= small.Cols {
			var args kernel.Small
			args.A, args.ARow, args.Rows, args.Cols, args.Pivots = a.Data(), a.RowStride(), m, n, unsafe.Pointer(&pivots[0])
			args.Steps, pivots[len(pivots)-1] = min(m-1, n), 0 // the last row leaves no choice
			small.Call(&args)
			return true
		}
	}
	return false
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
