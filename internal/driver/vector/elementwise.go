package vector

import (
	"unsafe"

	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/kernel"
)

// inPieces runs a kernel over x and y, whose numbers have so many parts.
func inPieces[T strided.Float](f kernel.Func[kernel.Map], x, y View[T], parts int, a, b, c, d T) {
	if isLong(x, y, parts) {
		x0, x1 := x.halves()
		y0, y1 := y.halves()
		inPieces(f, x0, y0, parts, a, b, c, d)
		inPieces(f, x1, y1, parts, a, b, c, d)
		return
	}
	f.Call(mapping(x, y, a, b, c, d))
}

func mapping[T strided.Float](x, y View[T], a, b, c, d T) *kernel.Map {
	return &kernel.Map{X: unsafe.Pointer(x.Data), Y: unsafe.Pointer(y.Data), N: x.N, IncX: x.Inc, IncY: y.Inc, A: float64(a), B: float64(b), C: float64(c), D: float64(d)}
}

// Axpy computes y := α·x + y. With α = 0 it does nothing.
func Axpy[T strided.Float](alpha T, x, y View[T]) {
	switch {
	case alpha == 0:
	case x.N < threshold.ShortVector:
		ShortAxpy(alpha, x, y)
	case x.N <= threshold.CallStrided:
		asm.Axpy[T]().Call(mapping(x, y, alpha, 0, 0, 0))
	default:
		inPieces(asm.Axpy[T](), x, y, 1, alpha, 0, 0, 0)
	}
}

// Scal computes x := α·x. With α = 0 it stores zeros without reading x.
func Scal[T strided.Float](alpha T, x View[T]) {
	switch {
	case alpha == 0:
		zero(x)
	case x.N < threshold.ShortVector:
		ShortScal(alpha, x)
	case x.N <= threshold.CallStrided:
		asm.Scal[T]().Call(mapping(x, x, alpha, 0, 0, 0))
	default:
		inPieces(asm.Scal[T](), x, x, 1, alpha, 0, 0, 0)
	}
}

// Times computes xᵢ := xᵢ·yᵢ.
func Times[T strided.Float](x, y View[T]) { inPieces(asm.Times[T](), x, y, 1, 0, 0, 0, 0) }

// Over computes xᵢ := xᵢ/yᵢ.
func Over[T strided.Float](x, y View[T]) { inPieces(asm.Over[T](), x, y, 1, 0, 0, 0, 0) }

func zero[T strided.Float](x View[T]) {
	if x.Inc == 1 {
		move.Clear(unsafe.Slice(x.Data, x.N))
		return
	}
	for i, n := 0, x.N; n > 0; n, i = n-1, i+x.Inc {
		*at(x.Data, i) = 0
	}
}

// Flush zeroes the elements of at most the given magnitude.
func Flush[T strided.Float](x View[T], size T) {
	for i := range x.N {
		if abs(*x.Ptr(i)) <= size {
			*x.Ptr(i) = 0
		}
	}
}

// Fill sets every element to value.
func Fill[T Number](x View[T], value T) {
	for i := range x.N {
		*x.Ptr(i) = value
	}
}

// Copy computes dst := src. If both are contiguous, they may overlap.
func Copy[T Number](dst, src View[T]) {
	if dst.Inc == 1 && src.Inc == 1 {
		move.CopySlice(unsafe.Slice(dst.Data, src.N), unsafe.Slice(src.Data, src.N))
		return
	}
	// No kernel would beat this. The fewer the instructions, the more cache misses overlap.
	size := int(unsafe.Sizeof(*src.Data))
	from, to, down, up := unsafe.Pointer(src.Data), unsafe.Pointer(dst.Data), src.Inc*size, dst.Inc*size
	for ; src.N > 4; src.N -= 4 {
		*(*T)(to) = *(*T)(from)
		*(*T)(unsafe.Add(to, up)) = *(*T)(unsafe.Add(from, down))
		from, to = unsafe.Add(from, 2*down), unsafe.Add(to, 2*up)
		*(*T)(to) = *(*T)(from)
		*(*T)(unsafe.Add(to, up)) = *(*T)(unsafe.Add(from, down))
		from, to = unsafe.Add(from, 2*down), unsafe.Add(to, 2*up)
	}
	dst.Data, src.Data = (*T)(to), (*T)(from)
	ShortCopy(dst, src)
}

// Swap exchanges x and y.
func Swap[T strided.Float](x, y View[T]) {
	switch {
	case x.N < threshold.ShortVector:
		ShortSwap(x, y)
	case x.N <= threshold.CallStrided:
		asm.Exchange[T]().Call(mapping(x, y, 0, 0, 0, 0))
	default:
		inPieces(asm.Exchange[T](), x, y, 1, 0, 0, 0, 0)
	}
}

// Rotate computes x, y := a·x + b·y, c·x + d·y.
func Rotate[T strided.Float](x, y View[T], a, b, c, d T) {
	switch {
	case x.N < threshold.ShortVector:
		ShortRotate(x, y, a, b, c, d)
	case x.N <= threshold.CallStrided:
		asm.Rotate[T]().Call(mapping(x, y, a, b, c, d))
	default:
		inPieces(asm.Rotate[T](), x, y, 1, a, b, c, d)
	}
}
