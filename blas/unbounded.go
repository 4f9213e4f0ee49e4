package blas

import "math"

// An unbounded is fraction·2^exponent. A product or quotient of up to six rounds
// as in float64, but neither overflows nor underflows.
type unbounded struct {
	fraction float64
	exponent int
}

func widen(x float64) unbounded {
	if size := math.Abs(x); 0x1p-150 < size && size < 0x1p150 {
		return unbounded{x, 0}
	}
	fraction, exponent := math.Frexp(x)
	return unbounded{fraction, exponent}
}

func (x unbounded) narrow() float64 {
	if x.exponent == 0 {
		return x.fraction
	}
	return math.Ldexp(x.fraction, x.exponent)
}

func (x unbounded) times(y unbounded) unbounded {
	return unbounded{float64(x.fraction * y.fraction), x.exponent + y.exponent}
}

func (x unbounded) over(y unbounded) unbounded {
	return unbounded{x.fraction / y.fraction, x.exponent - y.exponent}
}

// exceeds reports whether |x| > |y|.
func (x unbounded) exceeds(y unbounded) bool {
	return math.Abs(unbounded{x.fraction, x.exponent - y.exponent}.narrow()) > math.Abs(y.fraction)
}
