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

// applySmall is [Apply] in one call of a kernel, for a C that is not empty.
func applySmall(transposed bool, v matrix, tau []float64, c matrix) {
	var args kernel.Reflectors
	args.V, args.VRow, args.VCol, args.Tau = v.Data(), v.RowStride(), v.ColStride(), unsafe.Pointer(&tau[0])
	args.C, args.CRow, args.CCol, args.Rows, args.Cols = c.Data(), c.RowStride(), c.ColStride(), c.Rows(), c.Cols()
	if args.Count, args.Direction = len(tau), 1; !transposed {
		args.First, args.Direction = len(tau)-1, -1
	}
	switch {
	case threshold.ReflectsInScalars(len(tau), c.Rows(), c.Cols(), c.ColStride() == 1):
		asm.ReflectorsStrided().Call(&args)
	case c.ColStride() == 1:
		room, buffer := scratch.Get[float64](c.Rows() * asm.Lanes[float64]())
		args.Room = unsafe.Pointer(room)
		asm.Reflectors().Call(&args)
		buffer.Release()
	default:
		byRows(c, func(c matrix) { applySmall(transposed, v, tau, c) })
	}
}

// eliminate makes the first column of A a reflector, which it applies to the others. It stores τ in tau[0].
func eliminate(a matrix, tau []float64) {
	column := vector.Column(a, 0)
	if *column.Data, tau[0] = Reflector(*column.Data, column.Slice(1, column.N)); tau[0] != 0 && a.Cols() > 1 {
		applySmall(true, a, tau[:1], a.Beyond(1))
	}
}

// generateSmall is [Generate], by applying Q to the identity.
func generateSmall(a matrix, tau []float64) {
	m, n := a.Rows(), a.Cols()
	q, buffer := scratch.Matrix[float64](m, n)
	move.Clear(q.Elements())
	for j := range n {
		*q.Ptr(j, j) = 1
	}
	applySmall(false, a, tau, q)
	move.Copy(a, q)
	buffer.Release()
}
