package band

import (
	"unsafe"

	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/vector"
)

// longRow returns the least length at which a call of package vector beats a plain loop.
func longRow[E vector.Number]() int { return threshold.ShortBandRow(int(unsafe.Sizeof(E(0)))) }

// paysToCopy reports whether a strided x meets enough long rows to be made contiguous.
func (a *Matrix[E]) paysToCopy(x vector.View[E]) bool {
	return x.Inc != 1 && min(a.rows, a.cols, a.below+a.above) >= threshold.CopyVectorBandRows && x.N <= scratch.Limit/16
}

func contiguous[E vector.Number](x vector.View[E]) (vector.View[E], *scratch.Buffer) {
	data, buffer := scratch.Get[float32](x.N * int(unsafe.Sizeof(*x.Data)) / 4)
	copied := vector.View[E]{Data: (*E)(unsafe.Pointer(data)), N: x.N, Inc: 1}
	vector.Copy(copied, x)
	return copied, buffer
}

// as reinterprets x. Go cannot convert between real and complex type parameters.
func as[To, From vector.Number](x From) To { return *(*To)(unsafe.Pointer(&x)) }

func viewAs[To, From vector.Number](x vector.View[From]) vector.View[To] {
	return vector.View[To]{Data: (*To)(unsafe.Pointer(x.Data)), N: x.N, Inc: x.Inc}
}

// conjugate returns x, or if conj is set, which needs a complex E, its conjugate.
func conjugate[E vector.Number](conj bool, x E) E {
	if conj && unsafe.Sizeof(x) == 16 {
		z := *(*complex128)(unsafe.Pointer(&x))
		*(*complex128)(unsafe.Pointer(&x)) = complex(real(z), -imag(z))
	} else if conj && unsafe.Sizeof(x) == 8 {
		z := *(*complex64)(unsafe.Pointer(&x))
		*(*complex64)(unsafe.Pointer(&x)) = complex(real(z), -imag(z))
	}
	return x
}

// realPart returns x, or if only is set, which needs a complex E, its real part.
func realPart[E vector.Number](only bool, x E) E {
	if only && unsafe.Sizeof(x) == 16 {
		*(*complex128)(unsafe.Pointer(&x)) = complex(*(*float64)(unsafe.Pointer(&x)), 0)
	} else if only && unsafe.Sizeof(x) == 8 {
		*(*complex64)(unsafe.Pointer(&x)) = complex(*(*float32)(unsafe.Pointer(&x)), 0)
	}
	return x
}

func isComplex128[E vector.Number]() bool { return unsafe.Sizeof(E(0)) == 16 }

func isComplex64[E vector.Number]() bool {
	_, is := any((*E)(nil)).(*complex64)
	return unsafe.Sizeof(E(0)) == 8 && is
}

func dot[E vector.Number](x, y vector.View[E]) E {
	switch {
	case isComplex128[E]():
		return as[E](vector.ComplexDot(false, vector.PairsOf[float64](x), vector.PairsOf[float64](y)))
	case isComplex64[E]():
		return as[E](complex64(vector.ComplexDot(false, vector.PairsOf[float32](x), vector.PairsOf[float32](y))))
	case unsafe.Sizeof(E(0)) == 8:
		return as[E](vector.Dot(viewAs[float64](x), viewAs[float64](y)))
	}
	return as[E](vector.Dot(viewAs[float32](x), viewAs[float32](y)))
}

func axpy[E vector.Number](alpha E, conj bool, x, y vector.View[E]) {
	switch {
	case isComplex128[E]():
		vector.ComplexAxpy(as[complex128](alpha), conj, vector.PairsOf[float64](x), vector.PairsOf[float64](y))
	case isComplex64[E]():
		vector.ComplexAxpy(complex128(as[complex64](alpha)), conj, vector.PairsOf[float32](x), vector.PairsOf[float32](y))
	case unsafe.Sizeof(alpha) == 8:
		vector.Axpy(as[float64](alpha), viewAs[float64](x), viewAs[float64](y))
	default:
		vector.Axpy(as[float32](alpha), viewAs[float32](x), viewAs[float32](y))
	}
}

func complexQuotient[E vector.Number](x, y E) E {
	if isComplex128[E]() {
		return as[E](vector.Quotient(as[complex128](x), as[complex128](y)))
	}
	return as[E](as[complex64](x) / as[complex64](y)) // Go divides in complex128, which has range to spare
}

// scale computes y := β·y. With β = 0 it does not read y.
func scale[E vector.Number](beta E, y vector.View[E]) {
	for i := 0; i < y.N && beta != 1; i++ {
		if v := y.Ptr(i); beta == 0 {
			*v = 0
		} else {
			*v *= beta
		}
	}
}
