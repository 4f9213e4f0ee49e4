package basecase

import (
	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/kernel"
)

// ByColumns computes B := α·T⁻¹·B, or unless solving B := α·T·B, for a triangle T of t and α ≠ 0.
// B is not empty, and has at most [kernel.SubstituteBlock] rows and a few columns.
func ByColumns[T strided.Float](alpha T, t, b strided.Matrix[T], solving, upper, unit bool) {
	var args kernel.Substitute
	rows, l, lRow, lCol, x, xRow := b.Rows(), t.Data(), t.RowStride(), t.ColStride(), b.Data(), b.RowStride()
	if upper {
		l, lRow, lCol, x, xRow = t.Address(rows-1, rows-1), -lRow, -lCol, b.Address(rows-1, 0), -xRow
	}
	args.L, args.LRow, args.LCol, args.X, args.XRow, args.XCol = l, lRow, lCol, x, xRow, b.ColStride()
	if args.Rows, args.Cols, args.Alpha = rows, b.Cols(), float64(alpha); unit {
		args.Unit = 1
	}
	if solving {
		asm.Substitute[T]().Call(&args)
	} else {
		asm.MultiplyColumns[T]().Call(&args)
	}
}

// Substitute computes b := T⁻¹·b for a triangle T of t, and one column of 1 to threshold.CallSubstitute
// rows. A long one is fast if it runs like the contiguous rows or columns of t.
func Substitute[T strided.Float](t, b strided.Matrix[T], upper, unit bool) {
	rows := b.Rows()
	var args kernel.Substitute
	args.L, args.LRow, args.LCol = t.Data(), t.RowStride(), t.ColStride()
	args.X, args.XRow, args.Rows, args.Cols, args.Alpha = b.Data(), b.RowStride(), rows, 1, 1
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
	column.Call(&args)
}
