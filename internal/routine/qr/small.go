package qr

import (
	"unsafe"

	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/driver/vector"
	"github.com/goflame/goflame/internal/kernel"
)

// On a small matrix the reflectors go one at a time, since a block would cost more to set up than it saves.

// padded borrows a matrix of zeros, whose rows go on to whole vectors.
func padded(rows, cols int) (matrix, *scratch.Buffer) {
	lanes := asm.Lanes[float64]()
	room, buffer := scratch.Matrix[float64](rows, (cols+lanes-1)&^(lanes-1))
	move.Clear(room.Elements())
	return room.Left(cols), buffer
}

// applySmall is [Apply] in one call of a kernel, for a C that is not empty, and may be a [padded] matrix.
func applySmall(transposed bool, v matrix, tau []float64, c matrix, isPadded bool) {
	var args kernel.Reflectors
	args.V, args.VRow, args.VCol, args.Tau = v.Data(), v.RowStride(), v.ColStride(), unsafe.Pointer(&tau[0])
	args.C, args.CRow, args.CCol, args.Rows, args.Cols = c.Data(), c.RowStride(), c.ColStride(), c.Rows(), c.Cols()
	if args.Count, args.Direction = len(tau), 1; !transposed {
		args.First, args.Direction = len(tau)-1, -1
	}
	switch {
	case isPadded:
		args.Room, args.RoomRow, args.CRow = args.C, args.CRow, 0
		asm.Reflectors().Call(&args)
	case threshold.ReflectsInScalars(len(tau), c.Rows(), c.Cols(), c.ColStride() == 1):
		asm.ReflectorsStrided().Call(&args)
	case c.ColStride() == 1:
		room, buffer := scratch.Matrix[float64](c.Rows(), c.Cols())
		args.Room, args.RoomRow = room.Data(), room.RowStride()
		asm.Reflectors().Call(&args)
		buffer.Release()
	default:
		room, buffer := padded(c.Rows(), c.Cols())
		move.Copy(room, c)
		applySmall(transposed, v, tau, room, true)
		move.Copy(c, room)
		buffer.Release()
	}
}

// eliminate makes the reflector for column j of A, stores its τ in tau[j], and applies it to the later columns.
func eliminate(a matrix, j int, tau []float64) {
	a = a.Block(j, j, a.Rows()-j, a.Cols()-j)
	column := vector.Column(a, 0)
	if *column.Data, tau[j] = Reflector(*column.Data, column.Slice(1, column.N)); tau[j] != 0 && a.Cols() > 1 {
		applySmall(true, a, tau[j:j+1], a.Beyond(1), false)
	}
}

// generateSmall is [Generate], by applying Q to the identity.
func generateSmall(a matrix, tau []float64) {
	q, buffer := padded(a.Rows(), a.Cols())
	for j := range a.Cols() {
		*q.Ptr(j, j) = 1
	}
	applySmall(false, a, tau, q, true)
	move.Copy(a, q)
	buffer.Release()
}
