package qr

import (
	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/driver/vector"
)

type matrix = strided.Matrix[float64]

// zero clears a matrix along its contiguous side.
func zero(a matrix) {
	if a.ColStride() != 1 || a.Cols() == 1 {
		a = a.T()
	}
	for i := range a.Rows() {
		vector.Scal(0, vector.Row(a, i))
	}
}

// fitsScratch reports whether a matrix of this shape can be borrowed.
func fitsScratch(rows, cols int) bool {
	return rows <= scratch.Limit/strided.Size[float64]()/scratch.Stride[float64](cols)
}

// isSmallByColumns reports whether it is faster to work on a copy of a with
// contiguous rows than to have every product transpose its operands.
func isSmallByColumns(a matrix) bool {
	return !a.RowMajor() && max(a.Rows(), a.Cols()) <= threshold.QRSmallOrder
}

// byRows runs work on a copy of a with contiguous rows, and copies the result back.
func byRows(a matrix, work func(matrix)) {
	room, buffer := scratch.Matrix[float64](a.Rows(), a.Cols())
	move.Copy(room, a)
	work(room)
	move.Copy(a, room)
	buffer.Release()
}

// scratchLike borrows a matrix with the layout of c.
func scratchLike(c matrix, rows, cols int) (matrix, *scratch.Buffer) {
	if c.ColStride() == 1 && cols > 1 {
		return scratch.Matrix[float64](rows, cols)
	}
	w, buffer := scratch.Matrix[float64](cols, rows)
	return w.T(), buffer
}
