package vector

import (
	"unsafe"

	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/kernel"
)

// Ger computes A := α·x·yᵀ + A. With α = 0 it does nothing.
func Ger[T strided.Float](alpha T, x, y View[T], a strided.Matrix[T]) {
	if a.ColStride() != 1 {
		a, x, y = a.T(), y, x
	}
	m, n := x.N, y.N
	if alpha == 0 || m == 0 || n == 0 {
		return
	}
	if isLarge(x, y) {
		if pieces := min(piecesOf(m, n), m/4); pieces > 1 {
			spread(m, n, pieces, gerRows[T]{alpha, x, y, a, pieces})
		} else {
			largeGer(alpha, x, y, a)
		}
		return
	}
	var args kernel.Gemv
	operands(alpha, a, x, y, &args)
	args.Rows, args.Cols = m, n
	switch {
	case args.ACol != 1 || n <= threshold.NarrowGer || n < asm.Lanes[T]() && startsPage(a, y):
		asm.Ger[T]().Call(&args)
	case y.Inc == 1:
		asm.GerRows[T]().Call(&args)
	case m > 2 && m*n >= threshold.CopyVectorRows*threshold.CopyVectorRows:
		var local [onStack]T
		copied, buffer := room(&local, n)
		ShortCopy(copied, y)
		args.Y, args.IncY = unsafe.Pointer(copied.Data), 1
		asm.GerRows[T]().Call(&args)
		release(buffer)
	default:
		asm.Ger[T]().Call(&args)
	}
}

type gerRows[T strided.Float] struct {
	alpha  T
	x, y   View[T]
	a      strided.Matrix[T]
	pieces int
}

func (job gerRows[T]) Run(piece int) {
	lo, hi := workers.Cut(job.x.N, 4, job.pieces, piece)
	largeGer(job.alpha, job.x.Slice(lo, hi), job.y, job.a.Top(hi).Below(lo))
}

// largeGer keeps rows long, since they stream best.
func largeGer[T strided.Float](alpha T, x, y View[T], a strided.Matrix[T]) {
	switch m, n := x.N, y.N; {
	case n > threshold.CallElements/4 || n > threshold.CallStrided && a.ColStride() != 1:
		y0, y1 := y.halves()
		Ger(alpha, x, y0, a.Block(0, 0, m, y0.N))
		Ger(alpha, x, y1, a.Block(0, y0.N, m, y1.N))
	case y.Inc != 1:
		data, buffer := scratch.Get[T](n)
		copied := View[T]{data, n, 1}
		Copy(copied, y)
		largeGer(alpha, x, copied, a)
		buffer.Release()
	case n < shortLine || a.ColStride() != 1:
		half := m / 2 &^ 3
		Ger(alpha, x.Slice(0, half), y, a.Block(0, 0, half, n))
		Ger(alpha, x.Slice(half, m), y, a.Block(half, 0, m-half, n))
	default:
		for i, rows := 0, threshold.CallElements/n&^3; i < m; i += rows {
			rows = min(rows, m-i)
			var args kernel.Gemv
			operands(alpha, a.Block(i, 0, rows, n), x.Slice(i, i+rows), y, &args)
			args.Rows, args.Cols = rows, n
			asm.GerRows[T]().Call(&args)
		}
	}
}
