package vector

import (
	"math"

	"github.com/goflame/goflame/internal/gemm"
	"github.com/goflame/goflame/internal/strided"
)

// Dot returns xᵀ·y.
func Dot[T strided.Float](x, y View[T]) (sum T) {
	for i := range x.N {
		sum += *x.Ptr(i) * *y.Ptr(i)
	}
	return sum
}

// Nrm2 returns ‖x‖₂, without needless overflow or underflow.
func Nrm2[T strided.Float](x View[T]) T {
	norm := 0.0
	for i := range x.N {
		norm = math.Hypot(norm, float64(*x.Ptr(i)))
	}
	return T(norm)
}

// Asum returns ‖x‖₁.
func Asum[T strided.Float](x View[T]) (sum T) {
	for i := range x.N {
		sum += max(*x.Ptr(i), -*x.Ptr(i))
	}
	return sum
}

// Iamax returns the index of the first element of largest magnitude, or −1 if
// x is empty. A NaN wins only if it comes first.
func Iamax[T strided.Float](x View[T]) int {
	at := min(x.N-1, 0)
	for i := range x.N {
		if math.Abs(float64(*x.Ptr(i))) > math.Abs(float64(*x.Ptr(at))) {
			at = i
		}
	}
	return at
}

// Axpy computes y := α·x + y. With α = 0 it does nothing.
func Axpy[T strided.Float](alpha T, x, y View[T]) {
	for i := 0; i < x.N && alpha != 0; i++ {
		*y.Ptr(i) += alpha * *x.Ptr(i)
	}
}

// Scal computes x := α·x. With α = 0 it stores zeros without reading x.
func Scal[T strided.Float](alpha T, x View[T]) {
	for i := range x.N {
		if *x.Ptr(i) *= alpha; alpha == 0 {
			*x.Ptr(i) = 0
		}
	}
}

// Copy computes dst := src.
func Copy[T strided.Float](dst, src View[T]) {
	for i := range src.N {
		*dst.Ptr(i) = *src.Ptr(i)
	}
}

// Swap exchanges x and y.
func Swap[T strided.Float](x, y View[T]) {
	for i := range x.N {
		*x.Ptr(i), *y.Ptr(i) = *y.Ptr(i), *x.Ptr(i)
	}
}

// Gemv computes y := α·A·x + β·y. With β = 0 it does not read y, and with
// α = 0 it reads neither A nor x.
func Gemv[T strided.Float](alpha T, a strided.Matrix[T], x View[T], beta T, y View[T]) {
	gemm.Gemm(alpha, a, x.Matrix(), beta, y.Matrix())
}

// Ger computes A := α·x·yᵀ + A. With α = 0 it does nothing.
func Ger[T strided.Float](alpha T, x, y View[T], a strided.Matrix[T]) {
	gemm.Gemm(alpha, x.Matrix(), y.Matrix().T(), 1, a)
}
