package basecase

import (
	"unsafe"

	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/kernel"
)

// Substitute computes B := T⁻¹·B, column by column, for a triangle T of t. B is not empty and has
// at most threshold.CallSubstitute rows. Long columns are fast if they run like the contiguous rows or columns of t.
func Substitute[T strided.Float](t, b strided.Matrix[T], upper, unit bool) {
	rows, cols := b.Rows(), b.Cols()
	var args kernel.Substitute
	args.L, args.LRow, args.LCol = t.Data(), t.RowStride(), t.ColStride()
	args.X, args.XRow, args.Rows = b.Data(), b.RowStride(), rows
	if upper {
		args.L, args.LRow, args.LCol = t.Address(rows-1, rows-1), -args.LRow, -args.LCol
		args.X, args.XRow = b.Address(rows-1, 0), -args.XRow
	}
	if unit {
		args.Unit = 1
	}
	column := asm.Substitute[T]()
	if rows > kernel.SubstituteBlock {
		args.Rows, args.Blocks = (rows-1)%kernel.SubstituteBlock+1, (rows-1)/kernel.SubstituteBlock+1
		switch isContiguous := args.XRow == 1 || args.XRow == -1; {
		case isContiguous && args.XRow == args.LCol:
			column = asm.SubstituteRows[T]()
		case isContiguous && args.XRow == args.LRow:
			column = asm.SubstituteColumns[T]()
		default:
			column = asm.SubstituteStrided[T]()
		}
	}
	for ; ; args.X = unsafe.Add(args.X, b.ColStride()*strided.Size[T]()) {
		column.Call(&args)
		if cols--; cols == 0 {
			return
		}
	}
}
