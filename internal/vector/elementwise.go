package vector

import (
	"unsafe"

	"github.com/goflame/goflame/internal/kernel"
	"github.com/goflame/goflame/internal/strided"
)

// apply runs a kernel over contiguous x and y.
func apply[T strided.Float](f kernel.Func[kernel.Map], x, y View[T], a, b, c, d T) {
	if x.N > piece {
		x0, x1 := x.halves()
		y0, y1 := y.halves()
		apply(f, x0, y0, a, b, c, d)
		apply(f, x1, y1, a, b, c, d)
		return
	}
	f.Call(&kernel.Map{X: unsafe.Pointer(x.Data), Y: unsafe.Pointer(y.Data), N: x.N, A: float64(a), B: float64(b), C: float64(c), D: float64(d)})
}

// Axpy computes y := α·x + y. With α = 0 it does nothing.
func Axpy[T strided.Float](alpha T, x, y View[T]) {
	switch {
	case alpha == 0:
	case x.N < shortMap || x.Inc != 1 || y.Inc != 1:
		i, j, n := 0, 0, x.N
		for ; n > 1; n, i, j = n-2, i+2*x.Inc, j+2*y.Inc {
			*at(y.Data, j) += alpha * *at(x.Data, i)
			*at(y.Data, j+y.Inc) += alpha * *at(x.Data, i+x.Inc)
		}
		if n > 0 {
			*at(y.Data, j) += alpha * *at(x.Data, i)
		}
	default:
		apply(kernel.For[T]().Axpy, x, y, alpha, 0, 0, 0)
	}
}

// Scal computes x := α·x. With α = 0 it stores zeros without reading x.
func Scal[T strided.Float](alpha T, x View[T]) {
	switch {
	case alpha == 0:
		zero(x)
	case x.N < shortMap || x.Inc != 1:
		i, n := 0, x.N
		for ; n > 1; n, i = n-2, i+2*x.Inc {
			*at(x.Data, i) *= alpha
			*at(x.Data, i+x.Inc) *= alpha
		}
		if n > 0 {
			*at(x.Data, i) *= alpha
		}
	default:
		apply(kernel.For[T]().Scal, x, x, alpha, 0, 0, 0)
	}
}

// The runtime's clear and copy are assembly too, and so come in pieces.

func zero[T strided.Float](x View[T]) {
	switch {
	case x.Inc != 1:
		for i, n := 0, x.N; n > 0; n, i = n-1, i+x.Inc {
			*at(x.Data, i) = 0
		}
	case x.N > piece:
		x0, x1 := x.halves()
		zero(x0)
		zero(x1)
	default:
		clear(unsafe.Slice(x.Data, x.N))
	}
}

// Copy computes dst := src. If both are contiguous, they may overlap.
func Copy[T Number](dst, src View[T]) {
	switch {
	case dst.Inc != 1 || src.Inc != 1:
		for i, j, n := 0, 0, src.N; n > 0; n, i, j = n-1, i+src.Inc, j+dst.Inc {
			*at(dst.Data, j) = *at(src.Data, i)
		}
	case src.N > piece:
		dst0, dst1 := dst.halves()
		src0, src1 := src.halves()
		if uintptr(unsafe.Pointer(dst.Data)) > uintptr(unsafe.Pointer(src.Data)) {
			dst0, dst1, src0, src1 = dst1, dst0, src1, src0
		}
		Copy(dst0, src0)
		Copy(dst1, src1)
	default:
		copy(unsafe.Slice(dst.Data, src.N), unsafe.Slice(src.Data, src.N))
	}
}

// Swap exchanges x and y.
func Swap[T strided.Float](x, y View[T]) {
	if x.N >= shortMap && x.Inc == 1 && y.Inc == 1 {
		apply(kernel.For[T]().Exchange, x, y, 0, 0, 0, 0)
		return
	}
	for i, j, n := 0, 0, x.N; n > 0; n, i, j = n-1, i+x.Inc, j+y.Inc {
		u, v := at(x.Data, i), at(y.Data, j)
		*u, *v = *v, *u
	}
}

// Rotate computes x, y := a·x + b·y, c·x + d·y.
func Rotate[T strided.Float](x, y View[T], a, b, c, d T) {
	if x.N >= shortMap && x.Inc == 1 && y.Inc == 1 {
		apply(kernel.For[T]().Rotate, x, y, a, b, c, d)
		return
	}
	for i, j, n := 0, 0, x.N; n > 0; n, i, j = n-1, i+x.Inc, j+y.Inc {
		u, v := at(x.Data, i), at(y.Data, j)
		*u, *v = a**u+b**v, c**u+d**v
	}
}
