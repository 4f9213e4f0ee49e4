package blas

import (
	"unsafe"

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

// twoRows is a solve or a product with a triangle of order two, which is done before a kernel would have read its arguments.
// In each column, the element of B at free meets only its own part of the diagonal, and that at bound also depends on it.
func twoRows[E vector.Number](solving, unit bool, alpha, ofFree, beside, ofBound E, free, bound unsafe.Pointer, step, cols int) {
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
