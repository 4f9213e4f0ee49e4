package vector

import (
	"math"
	"unsafe"

	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/kernel"
)

func reduction[T strided.Float](x, y View[T], result unsafe.Pointer) *kernel.Reduction {
	return &kernel.Reduction{X: unsafe.Pointer(x.Data), Y: unsafe.Pointer(y.Data), Result: result, N: x.N, IncX: x.Inc, IncY: y.Inc}
}

// Dot returns xᵀ·y.
func Dot[T strided.Float](x, y View[T]) T {
	if x.N < threshold.ShortVector {
		return ShortDot(x, y)
	}
	if isLong(x, y, 1) {
		return longSum(sumOfProducts, x, y)
	}
	var sum T
	asm.Dot[T]().Call(reduction(x, y, unsafe.Pointer(&sum)))
	return sum
}

// WideDot returns xᵀ·y, computed in float64.
func WideDot(x, y View[float32]) float64 {
	var even, odd float64
	i, j, n := 0, 0, x.N
	if n >= 2*threshold.ShortVector && x.Inc == 1 && y.Inc == 1 {
		if n > threshold.CallElements {
			x0, x1 := x.halves()
			y0, y1 := y.halves()
			return WideDot(x0, y0) + WideDot(x1, y1)
		}
		whole := n &^ (asm.Lanes[float64]() - 1)
		var sum float64
		asm.WideDot().Call(reduction(View[float32]{x.Data, whole, 1}, y, unsafe.Pointer(&sum)))
		odd, i, j, n = sum, whole, whole, n-whole
	}
	for ; n > 1; n, i, j = n-2, i+2*x.Inc, j+2*y.Inc {
		even += float64(*at(x.Data, i)) * float64(*at(y.Data, j))
		odd += float64(*at(x.Data, i+x.Inc)) * float64(*at(y.Data, j+y.Inc))
	}
	if n > 0 {
		even += float64(*at(x.Data, i)) * float64(*at(y.Data, j))
	}
	return even + odd
}

// Nrm2 returns ‖x‖₂, without needless overflow or underflow.
func Nrm2[T strided.Float](x View[T]) T {
	var squares T
	switch {
	case x.N == 1:
		return abs(*x.Data)
	case x.N < threshold.ShortVector:
		squares = ShortDot(x, x)
	default:
		squares = Dot(x, x)
	}
	if isSafe(squares) {
		return T(math.Sqrt(float64(squares)))
	}
	return scaledNorm(squares, x, View[T]{})
}

// isSafe reports whether a sum of squares is finite, and so large that what
// underflowed in it cannot matter.
func isSafe[T strided.Float](squares T) bool {
	least := 0x1p-900
	if unsafe.Sizeof(squares) == 4 {
		least = 0x1p-90
	}
	return float64(squares) >= least && float64(squares) <= math.MaxFloat64
}

// scaledNorm returns the norm of x and y together, given an unsafe sum of their
// squares. That tells which power of two brings all that matters into range.
func scaledNorm[T strided.Float](squares T, x, y View[T]) T {
	scale := 1.0 // float64 holds the square of any float32
	if unsafe.Sizeof(squares) == 8 {
		if scale = 0x1p600; squares > 1 {
			scale = 0x1p-600
		}
	}
	sum := 0.0
	for _, part := range [...]View[T]{x, y} {
		for i := range part.N {
			v := float64(*part.Ptr(i)) * scale
			sum += v * v
		}
	}
	return T(math.Sqrt(sum) / scale)
}

// Asum returns ‖x‖₁.
func Asum[T strided.Float](x View[T]) T {
	if x.N < threshold.ShortVector {
		return ShortAsum(x)
	}
	if isLong(x, x, 1) {
		return longSum(sumOfMagnitudes, x, x)
	}
	var sum T
	asm.Asum[T]().Call(reduction(x, x, unsafe.Pointer(&sum)))
	return sum
}

// Iamax returns the index of the first element of largest magnitude, or −1 if
// x is empty. A NaN wins only if it comes first.
func Iamax[T strided.Float](x View[T]) int {
	if x.N < 2 {
		return x.N - 1
	}
	if x.N < threshold.ShortSearch || x.Inc != 1 {
		where, largest := 0, abs(*x.Data)
		for k, i := 1, x.Inc; k < x.N; k, i = k+1, i+x.Inc {
			if size := abs(*at(x.Data, i)); size > largest {
				where, largest = k, size
			}
		}
		return where
	}
	if math.IsNaN(float64(*x.Data)) {
		return 0
	}
	return search(x)
}

// search is Iamax of a contiguous x, where a NaN loses to all but zeros.
func search[T strided.Float](x View[T]) int {
	if x.N <= threshold.CallElements {
		var where int
		asm.Iamax[T]().Call(reduction(x, x, unsafe.Pointer(&where)))
		return where
	}
	x0, x1 := x.halves()
	i, j := search(x0), x0.N+search(x1)
	if first, second := abs(*x.Ptr(i)), abs(*x.Ptr(j)); second > 0 && !(first >= second) {
		return j
	}
	return i
}
