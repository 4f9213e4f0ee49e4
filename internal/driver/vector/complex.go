package vector

import (
	"math"
	"unsafe"

	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
)

// Pairs views the real parts of a complex vector. Each is followed by its imaginary part.
type Pairs[T strided.Float] View[T]

// PairsOf views a complex vector whose parts have type T.
func PairsOf[T strided.Float, C Number](x View[C]) Pairs[T] {
	return Pairs[T]{(*T)(unsafe.Pointer(x.Data)), x.N, 2 * x.Inc}
}

func (x Pairs[T]) contiguous() bool { return x.Inc == 2 }

// flat views the parts of a contiguous x.
func (x Pairs[T]) flat() View[T] { return View[T]{x.Data, 2 * x.N, 1} }

// parts views the real and the imaginary parts of a non-empty x.
func (x Pairs[T]) parts() (re, im View[T]) { return View[T](x), View[T]{at(x.Data, 1), x.N, x.Inc} }

func pairAt[T strided.Float](p *T, offset int) *[2]T { return (*[2]T)(unsafe.Pointer(at(p, offset))) }

// ComplexDot returns xᵀ·y, or xᴴ·y if conj is set.
func ComplexDot[T strided.Float](conj bool, x, y Pairs[T]) complex128 {
	var reRe, imIm, reIm, imRe T
	if x.N >= threshold.ShortComplex {
		var sums [4]T
		pairSums(View[T](x), View[T](y), &sums)
		reRe, imIm, reIm, imRe = sums[0], sums[1], sums[2], sums[3]
	} else {
		for i, j, n := 0, 0, x.N; n > 0; n, i, j = n-1, i+x.Inc, j+y.Inc {
			u, v := pairAt(x.Data, i), pairAt(y.Data, j)
			reRe, imIm, reIm, imRe = reRe+u[0]*v[0], imIm+u[1]*v[1], reIm+u[0]*v[1], imRe+u[1]*v[0]
		}
	}
	if conj {
		imIm, imRe = -imIm, -imRe
	}
	return complex(float64(reRe-imIm), float64(reIm+imRe))
}

func pairSums[T strided.Float](x, y View[T], sums *[4]T) {
	if !isLong(x, y, 2) {
		asm.PairDot[T]().Call(reduction(x, y, unsafe.Pointer(sums)))
		return
	}
	x0, x1 := x.halves()
	y0, y1 := y.halves()
	var rest [4]T
	pairSums(x0, y0, sums)
	pairSums(x1, y1, &rest)
	for i, sum := range rest {
		sums[i] += sum
	}
}

// ComplexNrm2 is [Nrm2] of a non-empty x.
func ComplexNrm2[T strided.Float](x Pairs[T]) T {
	re, im := x.parts()
	var squares T
	if x.contiguous() {
		squares = Dot(x.flat(), x.flat())
	} else {
		squares = Dot(re, re) + Dot(im, im)
	}
	if isSafe(squares) {
		return T(math.Sqrt(float64(squares)))
	}
	return scaledNorm(squares, re, im)
}

// ComplexAsum returns the sum of the magnitudes of all parts.
func ComplexAsum[T strided.Float](x Pairs[T]) T {
	if x.N >= threshold.ShortComplex && x.contiguous() {
		return Asum(x.flat())
	}
	var re, im T
	for i, n := 0, x.N; n > 0; n, i = n-1, i+x.Inc {
		z := pairAt(x.Data, i)
		re, im = re+abs(z[0]), im+abs(z[1])
	}
	return re + im
}

// ComplexIamax is [Iamax] with |re| + |im| for the magnitude.
func ComplexIamax[T strided.Float](x Pairs[T]) int {
	if x.N < 2 {
		return x.N - 1
	}
	where, largest := 0, abs(*x.Data)+abs(*at(x.Data, 1))
	for k, i := 1, x.Inc; k < x.N; k, i = k+1, i+x.Inc {
		if z := pairAt(x.Data, i); abs(z[0])+abs(z[1]) > largest {
			where, largest = k, abs(z[0])+abs(z[1])
		}
	}
	return where
}

// ComplexAxpy computes y := α·x + y, with x conjugated if conj is set.
func ComplexAxpy[T strided.Float](alpha complex128, conj bool, x, y Pairs[T]) {
	re, im, sign := T(real(alpha)), T(imag(alpha)), T(1)
	if conj {
		sign = -1
	}
	if x.N >= threshold.ShortComplex {
		inPieces(asm.PairAxpy[T](), View[T](x), View[T](y), 2, re, im, sign, 0)
		return
	}
	signedRe, signedIm := sign*re, sign*im
	for i, j, n := 0, 0, x.N; n > 0; n, i, j = n-1, i+x.Inc, j+y.Inc {
		u, v := pairAt(x.Data, i), pairAt(y.Data, j)
		v[0], v[1] = v[0]+(re*u[0]-signedIm*u[1]), v[1]+(im*u[0]+signedRe*u[1])
	}
}

// ComplexScal computes x := α·x. A real α scales the parts as [Scal] does.
func ComplexScal[T strided.Float](alpha complex128, x Pairs[T]) {
	re, im := T(real(alpha)), T(imag(alpha))
	long := x.N >= threshold.ShortComplex
	switch {
	case long && im == 0 && x.contiguous():
		Scal(re, x.flat())
	case long && im != 0:
		inPieces(asm.PairScal[T](), View[T](x), View[T](x), 2, re, im, 0, 0)
	case im != 0:
		for i, n := 0, x.N; n > 0; n, i = n-1, i+x.Inc {
			z := pairAt(x.Data, i)
			z[0], z[1] = re*z[0]-im*z[1], re*z[1]+im*z[0]
		}
	case re != 0:
		for i, n := 0, x.N; n > 0; n, i = n-1, i+x.Inc {
			z := pairAt(x.Data, i)
			z[0], z[1] = re*z[0], re*z[1]
		}
	default:
		for i, n := 0, x.N; n > 0; n, i = n-1, i+x.Inc {
			*pairAt(x.Data, i) = [2]T{}
		}
	}
}

// ComplexSwap exchanges x and y.
func ComplexSwap[T strided.Float](x, y Pairs[T]) {
	if x.N >= threshold.ShortComplex && x.contiguous() && y.contiguous() {
		Swap(x.flat(), y.flat())
		return
	}
	for i, j, n := 0, 0, x.N; n > 0; n, i, j = n-1, i+x.Inc, j+y.Inc {
		u, v := pairAt(x.Data, i), pairAt(y.Data, j)
		*u, *v = *v, *u
	}
}

// Quotient returns x/y. Go's own division overflows on the way if the parts are
// large, and loses digits if they are subnormal, so such operands are scaled.
func Quotient(x, y complex128) complex128 {
	if imag(y) == 0 {
		return complex(real(x)/real(y), imag(x)/real(y))
	}
	xScale, yScale := moderator(x), moderator(y)
	return times(times(x, xScale)/times(y, yScale), yScale/xScale)
}

// moderator returns a power of two that takes z away from the ends of the range.
func moderator(z complex128) float64 {
	switch size := math.Abs(real(z)) + math.Abs(imag(z)); {
	case size > 0x1p1000:
		return 0x1p-100
	case size < 0x1p-900:
		return 0x1p200
	}
	return 1
}

func times(z complex128, s float64) complex128 { return complex(real(z)*s, imag(z)*s) }
