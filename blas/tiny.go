package blas

import (
	"unsafe"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/internal/driver/vector"
	"github.com/goflame/goflame/internal/kernel"
)

// A tinyProduct is filled in straight from a routine's arguments, since making views of them would take as long as the arithmetic.
type tinyProduct = kernel.TinyProduct

// inBytes returns where an operand starts, and its strides as a tinyProduct has them.
func inBytes[E vector.Number](transposed bool, data []E, stride int) (first unsafe.Pointer, row, col int) {
	row, col = stride*int(unsafe.Sizeof(data[0])), int(unsafe.Sizeof(data[0]))
	if transposed {
		row, col = col, row
	}
	return unsafe.Pointer(unsafe.SliceData(data)), row, col
}

func setScalars(p *tinyProduct, alpha, beta complex128) {
	p.Alpha, p.AlphaIm, p.Beta, p.BetaIm = real(alpha), imag(alpha), real(beta), imag(beta)
}

// sign returns what multiplies an imaginary part.
func sign(conjugated bool) float64 {
	if conjugated {
		return -1
	}
	return 1
}

// twoRows is a solve or a product with a triangle of order two, which is done before the general kernel would have started.
// In each column, the element of B at free meets only its own part of the diagonal, and that at bound also depends on it.
func twoRows[E vector.Number](solving, unit bool, alpha, ofFree, beside, ofBound E, free, bound unsafe.Pointer, step, cols int) {
	if unit && alpha == 1 { // which leaves the free row as it is
		if solving {
			beside = -beside
		}
		for at := 0; cols > 0; at, cols = at+step, cols-1 {
			*(*E)(unsafe.Add(bound, at)) += beside * *(*E)(unsafe.Add(free, at))
		}
		return
	}
	for at, scaled := 0, alpha != 1; cols > 0; at, cols = at+step, cols-1 {
		p, q := (*E)(unsafe.Add(free, at)), (*E)(unsafe.Add(bound, at))
		x, y := *p, *q
		if scaled {
			x, y = alpha*x, alpha*y
		}
		switch {
		case unit && solving:
			*p, *q = x, y-beside*x
		case unit:
			*p, *q = x, y+beside*x
		case solving:
			x /= ofFree
			*p, *q = x, (y-beside*x)/ofBound
		default:
			*p, *q = ofFree*x, ofBound*y+beside*x
		}
	}
}

// corners returns the elements of a stored triangle of order two. It does not read a unit diagonal.
func corners[E vector.Number](a []E, lda int, upper, unit bool) (first, beside, last E) {
	if !unit {
		first, last = a[0], a[lda+1]
	}
	if upper {
		return first, a[1], last
	}
	return first, a[lda], last
}

// A pair is the parts of a complex number.
type pair[T flame.Float] struct{ re, im T }

// gramOfTwo returns the inner products of two complex vectors, x·x, y·x and y·y. Sign multiplies the imaginary parts of the right factors.
func gramOfTwo[T flame.Float](x, y unsafe.Pointer, step, n int, sign T) (xx, yx, yy pair[T]) {
	for at := 0; n > 0; at, n = at+step, n-1 {
		u, v := *(*pair[T])(unsafe.Add(x, at)), *(*pair[T])(unsafe.Add(y, at))
		uIm, vIm := sign*u.im, sign*v.im
		xx = pair[T]{xx.re + (u.re*u.re - u.im*uIm), xx.im + u.re*u.im}
		yx = pair[T]{yx.re + (v.re*u.re - v.im*uIm), yx.im + (v.re*uIm + v.im*u.re)}
		yy = pair[T]{yy.re + (v.re*v.re - v.im*vIm), yy.im + v.re*v.im}
	}
	xx.im, yy.im = (1+sign)*xx.im, (1+sign)*yy.im
	return xx, yx, yy
}

// update computes c := α·z + β·c, and makes it real if asked. With β = 0 it does not read c.
func (z pair[T]) update(alpha, beta T, c unsafe.Pointer, isReal bool) {
	to, re, im := (*pair[T])(c), alpha*z.re, alpha*z.im
	if beta != 0 {
		re, im = re+beta*to.re, im+beta*to.im
	}
	if isReal {
		im = 0
	}
	to.re, to.im = re, im
}
