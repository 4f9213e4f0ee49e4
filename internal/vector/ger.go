package vector

import (
	"unsafe"

	"github.com/goflame/goflame/internal/kernel"
	"github.com/goflame/goflame/internal/scratch"
	"github.com/goflame/goflame/internal/strided"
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
	if isLarge(m, n) {
		largeGer(alpha, x, y, a)
		return
	}
	var args kernel.Gemv
	operands(alpha, a, x, y, &args)
	args.Rows, args.Cols = m, n
	set := kernel.For[T]()
	if args.ACol != 1 || n <= fewCols || y.Inc != 1 && (m <= 2 || m*n < manyRows*manyRows) {
		set.Ger.Call(&args)
		return
	}
	row := y.Data
	var buffer *scratch.Buffer
	if y.Inc != 1 {
		var local [onStack]T
		var copied View[T]
		copied, buffer = room(&local, n)
		ShortCopy(copied, y)
		row, args.Y, args.IncY = copied.Data, unsafe.Pointer(copied.Data), 1
	}
	// The masked store at the end of a short row can span the start of the next,
	// whose loads would have to wait. Then the ends get a pass of their own.
	f, whole := set.GerRows, n&^(set.Lanes-1)
	if 0 < whole && whole < n && m > 4 && uint(args.ARow) < uint(min(whole+set.Lanes, 64)) {
		args.Cols = whole
		f.Call(&args)
		args.A, args.Y, args.Cols = a.Address(0, whole), unsafe.Pointer(at(row, whole)), n-whole
		if args.Cols <= 2 {
			f = set.Ger
		}
	}
	f.Call(&args)
	release(buffer)
}

// largeGer keeps rows long, since they stream best.
func largeGer[T strided.Float](alpha T, x, y View[T], a strided.Matrix[T]) {
	switch m, n := x.N, y.N; {
	case n > piece/shortLine:
		y0, y1 := y.halves()
		Ger(alpha, x, y0, a.Block(0, 0, m, y0.N))
		Ger(alpha, x, y1, a.Block(0, y0.N, m, y1.N))
	case y.Inc != 1:
		data, buffer := scratch.Get[T](n)
		copied := View[T]{data, n, 1}
		Copy(copied, y)
		largeGer(alpha, x, copied, a)
		buffer.Release()
	default:
		half := m / 2 &^ 3
		Ger(alpha, x.Slice(0, half), y, a.Block(0, 0, half, n))
		Ger(alpha, x.Slice(half, m), y, a.Block(half, 0, m-half, n))
	}
}
