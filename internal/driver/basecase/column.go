package basecase

import (
	"unsafe"

	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/kernel"
)

// SubstituteRows returns the most rows that [Substitute] takes, which is at least 8.
func SubstituteRows[T strided.Float]() int { return asm.SubstituteRows[T]() }

// Substitute computes B := T⁻¹·B, column by column, for a triangle T of t.
// B is not empty and has at most [SubstituteRows] rows.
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
	for column := asm.Substitute[T](); ; args.X = unsafe.Add(args.X, b.ColStride()*strided.Size[T]()) {
		column.Call(&args)
		if cols--; cols == 0 {
			return
		}
	}
}
