package vector

import (
	"unsafe"

	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/driver/gemm"
	"github.com/goflame/goflame/internal/kernel"
)

const (
	// onStack is the longest vector that is made contiguous without borrowing memory.
	onStack = 32
	// shortLine is what a row or column counts for at least. However short, it
	// costs a cache line or two and perhaps a page walk.
	shortLine = 16
)

// room returns a contiguous vector of n elements, in local if it fits. Pass the buffer to release.
func room[T strided.Float](local *[onStack]T, n int) (View[T], *scratch.Buffer) {
	if n <= onStack {
		return View[T]{&local[0], n, 1}, nil
	}
	data, buffer := scratch.Get[T](n)
	return View[T]{data, n, 1}, buffer
}

func release(buffer *scratch.Buffer) {
	if buffer != nil {
		buffer.Release()
	}
}

// isLarge and startsPage are generic because the compiler may fail to inline a plain
// function into a generic one that another package instantiates.
func isLarge[T strided.Float](x, y View[T]) bool {
	return int64(max(x.N, shortLine))*int64(max(y.N, shortLine)) > threshold.CallElements
}

// startsPage reports whether a masked vector that reaches back from A or y may
// touch another page, which is very slow if that is not in memory. The kernels
// in scalars then stand in for GemvColumns and GerRows, with the same bits.
func startsPage[T strided.Float](a strided.Matrix[T], y View[T]) bool {
	const page = 4096
	return min(uintptr(a.Data())%page, uintptr(unsafe.Pointer(y.Data))%page) < kernel.MaxVectorBytes
}

func operands[T strided.Float](alpha T, a strided.Matrix[T], x, y View[T], args *kernel.Gemv) {
	args.A, args.X, args.Y = a.Data(), unsafe.Pointer(x.Data), unsafe.Pointer(y.Data)
	args.ARow, args.ACol, args.IncX, args.IncY, args.Alpha = a.RowStride(), a.ColStride(), x.Inc, y.Inc, float64(alpha)
}

// Gemv computes y := α·A·x + β·y. With β = 0 it does not read y, and with
// α = 0 it reads neither A nor x. The increments must be within [strided.Limit].
func Gemv[T strided.Float](alpha T, a strided.Matrix[T], x View[T], beta T, y View[T]) {
	m, n := y.N, x.N
	if alpha == 0 || m == 0 || n == 0 {
		if beta != 1 {
			Scal(beta, y)
		}
		return
	}
	if threshold.TinyGemv(m, n) {
		tinyGemv(alpha, a, x, beta, y)
		return
	}
	if isLarge(x, y) || threshold.GemvStreams(m, n) {
		largeGemv(alpha, a, x, beta, y)
		return
	}
	var args kernel.Gemv
	operands(alpha, a, x, y, &args)
	args.Rows, args.Cols, args.Beta = m, n, float64(beta)
	switch lanes := asm.Lanes[T](); {
	case args.ACol == 1 && n >= lanes && x.Inc == 1:
		asm.GemvRows[T]().Call(&args)
	case args.ACol == 1 && min(m, n) >= max(threshold.CopyVectorRows, lanes):
		var local [onStack]T
		copied, buffer := room(&local, n)
		ShortCopy(copied, x)
		args.X, args.IncX = unsafe.Pointer(copied.Data), 1
		asm.GemvRows[T]().Call(&args)
		release(buffer)
	case m < lanes && startsPage(a, y):
		asm.Gemv[T]().Call(&args)
	case args.ARow == 1 && m > 1 && y.Inc == 1:
		asm.GemvColumns[T]().Call(&args)
	case args.ARow == 1 && m > 2 && n > 2:
		var spare [kernel.MaxVectorBytes / 8]float64
		args.Spare = unsafe.Pointer(&spare)
		asm.GemvColumns[T]().Call(&args)
	default:
		asm.Gemv[T]().Call(&args)
	}
}

func largeGemv[T strided.Float](alpha T, a strided.Matrix[T], x View[T], beta T, y View[T]) {
	m, n := y.N, x.N
	if pieces := gemvPieces[T](m, n); pieces > 1 {
		inPiecesGemv(pieces, alpha, a, x, beta, y)
	} else {
		wholeGemv(alpha, a, x, beta, y)
	}
}

func wholeGemv[T strided.Float](alpha T, a strided.Matrix[T], x View[T], beta T, y View[T]) {
	m, n := y.N, x.N
	switch {
	case !isLarge(x, y) && !threshold.GemvStreams(m, n):
		Gemv(alpha, a, x, beta, y)
	case min(m, n) < shortLine && m > n:
		y0, y1 := y.halves()
		wholeGemv(alpha, a.Block(0, 0, y0.N, n), x, beta, y0)
		wholeGemv(alpha, a.Block(y0.N, 0, y1.N, n), x, beta, y1)
	case min(m, n) < shortLine:
		x0, x1 := x.halves()
		wholeGemv(alpha, a.Block(0, 0, m, x0.N), x0, beta, y)
		wholeGemv(alpha, a.Block(0, x0.N, m, x1.N), x1, 1, y)
	case a.RowStride() != 1:
		gemm.Gemm(alpha, a, AsColumn(x), beta, AsColumn(y))
	default:
		threads := workers.Share(float64(m)*float64(n), threshold.ThreadElements)
		tasks := min(threads, (m+stripUnit-1)/stripUnit) // narrower strips would stream less well
		workers.Spread(threads, tasks, columnSums[T]{alpha, beta, a, x, y, tasks})
	}
}

// columnSums is a large Gemv with contiguous columns, which it adds to a long strip of y.
type columnSums[T strided.Float] struct {
	alpha, beta T
	a           strided.Matrix[T]
	x, y        View[T]
	tasks       int
}

const stripUnit = 128

func (job columnSums[T]) Run(task int) {
	data, buffer := scratch.Get[T](threshold.DotTerms)
	lo, hi := workers.Cut(job.y.N, stripUnit, job.tasks, task)
	for ; lo < hi; lo += min(threshold.DotTerms, hi-lo) {
		y := job.y.Slice(lo, lo+min(threshold.DotTerms, hi-lo))
		strip := View[T]{data, y.N, 1}
		if job.beta != 0 {
			Copy(strip, y)
		}
		if job.beta != 1 {
			Scal(job.beta, strip)
		}
		gemm.AddRows(job.alpha, AsColumn(job.x), job.a.Below(lo).Top(y.N).T(), data)
		Copy(y, strip)
	}
	buffer.Release()
}
