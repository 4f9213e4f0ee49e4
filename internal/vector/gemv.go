package vector

import (
	"unsafe"

	"github.com/goflame/goflame/internal/gemm"
	"github.com/goflame/goflame/internal/kernel"
	"github.com/goflame/goflame/internal/scratch"
	"github.com/goflame/goflame/internal/strided"
)

const (
	// tinyProduct is the most elements for which plain loops beat a kernel.
	tinyProduct = 32
	// onStack is the longest vector that is made contiguous without borrowing memory.
	onStack = 32
	// span is the longest that is made contiguous at once. It stays in the first cache.
	span = 2048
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

// Gemv computes y := α·A·x + β·y. With β = 0 it does not read y, and with
// α = 0 it reads neither A nor x. The increments must be within [strided.Limit].
func Gemv[T strided.Float](alpha T, a strided.Matrix[T], x View[T], beta T, y View[T]) {
	m, n := y.N, x.N
	switch size := int64(m) * int64(n); {
	case alpha == 0 || size == 0:
		if beta != 1 {
			Scal(beta, y)
		}
	case size <= tinyProduct:
		plainGemv(alpha, a, x, beta, y)
	case a.ColStride() == 1 && n >= 4 && (x.Inc == 1 || m >= 4):
		if isLarge(m, n) {
			gemm.Gemm(alpha, a, AsColumn(x), beta, AsColumn(y))
		} else if x.Inc == 1 {
			byRows(alpha, a, x, beta, y)
		} else {
			var local [onStack]T
			copied, buffer := room(&local, n)
			Copy(copied, x)
			byRows(alpha, a, copied, beta, y)
			release(buffer)
		}
	case a.RowStride() == 1 && m >= 4 && (y.Inc == 1 || n >= 4):
		if isLarge(m, n) {
			byManyColumns(alpha, a, x, beta, y)
		} else if y.Inc == 1 {
			byColumns(alpha, a, x, beta, y)
		} else {
			var local [onStack]T
			copied, buffer := room(&local, m)
			if beta != 0 {
				Copy(copied, y)
			}
			byColumns(alpha, a, x, beta, copied)
			Copy(y, copied)
			release(buffer)
		}
	default:
		plainGemv(alpha, a, x, beta, y)
	}
}

// shortLine is what a row or column counts for at least. However short, it
// costs a cache line or two and perhaps a page walk.
const shortLine = 32

func isLarge(m, n int) bool { return int64(max(m, shortLine))*int64(max(n, shortLine)) > piece }

// plainGemv takes any strides, and two rows at a time.
func plainGemv[T strided.Float](alpha T, a strided.Matrix[T], x View[T], beta T, y View[T]) {
	down, across := a.RowStride(), a.ColStride()
	for i := 0; i < y.N; i += 2 {
		next := min(i+1, y.N-1) // an odd last row is summed twice
		upper, lower := at((*T)(a.Data()), i*down), at((*T)(a.Data()), next*down)
		var first, second T
		for j, k, n := 0, 0, x.N; n > 0; n, j, k = n-1, j+across, k+x.Inc {
			factor := *at(x.Data, k)
			first += *at(upper, j) * factor
			second += *at(lower, j) * factor
		}
		first, second = alpha*first, alpha*second
		u, v := y.Ptr(i), y.Ptr(next)
		if beta != 0 {
			first, second = first+beta**u, second+beta**v
		}
		*u, *v = first, second
	}
}

// byRows takes one piece with contiguous rows and x.
func byRows[T strided.Float](alpha T, a strided.Matrix[T], x View[T], beta T, y View[T]) {
	var args kernel.Dots
	args.X, args.ARow, args.YRow, args.K = unsafe.Pointer(x.Data), a.RowStride(), y.Inc, x.N
	args.Alpha, args.Beta = float64(alpha), float64(beta)
	set, rest := kernel.For[T](), y.N&(kernel.MaxRows-1)
	if y.N > rest {
		args.A, args.Y, args.Tiles = a.Data(), unsafe.Pointer(y.Data), y.N/kernel.MaxRows
		set.Dots[kernel.MaxRows-1].Call(&args)
	}
	if rest > 0 {
		args.A, args.Y, args.Tiles = a.Address(y.N-rest, 0), unsafe.Pointer(y.Ptr(y.N-rest)), 1
		set.Dots[rest-1].Call(&args)
	}
}

// byColumns takes one piece with contiguous columns and y, as tiles of one row of yᵀ.
func byColumns[T strided.Float](alpha T, a strided.Matrix[T], x View[T], beta T, y View[T]) {
	var args kernel.Product
	args.A, args.ACol, args.BRow, args.K = unsafe.Pointer(x.Data), x.Inc, a.ColStride(), x.N
	args.Alpha, args.Beta = float64(alpha), float64(beta)
	set := kernel.For[T]()
	width, done := set.Width(), 0
	if y.N >= width {
		tiles, _, last := set.Product.Fit(set, width)
		args.B, args.C, args.BStep, args.CStep = a.Data(), unsafe.Pointer(y.Data), width, width
		args.Tiles, args.Last = int(uint32(y.N)/uint32(width)), last
		tiles[0].Call(&args)
		done = args.Tiles * width
	}
	if done < y.N {
		tiles, _, last := set.Product.Fit(set, y.N-done)
		args.B, args.C, args.Tiles, args.Last = a.Address(done, 0), unsafe.Pointer(y.Ptr(done)), 1, last
		tiles[0].Call(&args)
	}
}

// byManyColumns takes any size with contiguous columns.
func byManyColumns[T strided.Float](alpha T, a strided.Matrix[T], x View[T], beta T, y View[T]) {
	if y.Inc == 1 {
		gemm.Gemm(alpha, a, AsColumn(x), beta, AsColumn(y))
		return
	}
	data, buffer := scratch.Get[T](min(y.N, piece))
	for i := 0; i < y.N; i += piece {
		part := y.Slice(i, min(i+piece, y.N))
		copied := View[T]{data, part.N, 1}
		if beta != 0 {
			Copy(copied, part)
		}
		gemm.Gemm(alpha, a.Block(i, 0, part.N, x.N), AsColumn(x), beta, AsColumn(copied))
		Copy(part, copied)
	}
	buffer.Release()
}
