package basecase

import (
	"math"

	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/kernel"
)

// ByColumns computes B := α·T⁻¹·B, or unless solving B := α·T·B, for a triangle T of t and α ≠ 0.
// B is not empty. It has at most [kernel.SubstituteBlock] rows and a few columns, or else it [IsFlat].
func ByColumns[T strided.Float](alpha T, t, b strided.Matrix[T], solving, upper, unit bool) {
	ByColumnsPlus(alpha, negativeZero, t, b, solving, upper, unit)
}

var negativeZero = math.Copysign(0, -1)

// IsFlat reports whether the rows of B are few and contiguous, so that its columns are best taken a vector at a time.
func IsFlat[T strided.Float](b strided.Matrix[T], divides bool) bool {
	return b.ColStride() == 1 && threshold.FlatTriangular(b.Rows(), b.Cols(), divides)
}

// ByColumnsPlus is [ByColumns], which adds a zero to a flat result. With +0 that clears the sign of each zero in it.
func ByColumnsPlus[T strided.Float](alpha T, zero float64, t, b strided.Matrix[T], solving, upper, unit bool) {
	var args kernel.Substitute
	rows, l, lRow, lCol, x, xRow := b.Rows(), t.Data(), t.RowStride(), t.ColStride(), b.Data(), b.RowStride()
	if upper {
		l, lRow, lCol, x, xRow = t.Address(rows-1, rows-1), -lRow, -lCol, b.Address(rows-1, 0), -xRow
	}
	args.L, args.LRow, args.LCol, args.X, args.XRow, args.XCol = l, lRow, lCol, x, xRow, b.ColStride()
	if args.Rows, args.Cols, args.Alpha, args.Zero = rows, b.Cols(), float64(alpha), zero; unit {
		args.Unit = 1
	}
	switch isFlat := args.Cols >= threshold.FlatCols && args.XCol == 1 && rows <= kernel.AcrossRows; {
	case isFlat && solving:
		asm.SubstituteAcross[T]().Call(&args)
	case isFlat:
		asm.MultiplyAcross[T]().Call(&args)
	case solving:
		asm.Substitute[T]().Call(&args)
	default:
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
