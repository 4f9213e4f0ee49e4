package lapack

import (
	"math"

	"github.com/goflame/goflame/internal/strided"
)

// A dense is a matrix in the form that the routines take, for those that are built from others.
type dense struct {
	rows, cols int
	data       []float64
	stride     int
}

// optional checks a square output. If that is not wanted, it returns a matrix without rows.
func optional(wanted bool, n int, data []float64, stride int, complaint string) dense {
	if !wanted {
		return dense{0, n, nil, max(1, n)}
	}
	requireMatrix(n, n, data, stride, complaint)
	checkLimits(n, n, data, stride, complaint)
	return dense{n, n, data, stride}
}

func (d dense) view() strided.Matrix[float64] { return general(d.rows, d.cols, d.data, d.stride) }

func (d dense) empty() bool { return d.rows == 0 || d.cols == 0 }

// block returns the columns from lo up to hi, of the rows from top on.
func (d dense) block(top, lo, hi int) dense {
	b := dense{d.rows - top, hi - lo, nil, d.stride}
	if !b.empty() {
		b.data = d.data[top*d.stride+lo:]
	}
	return b
}

// clearBelow zeroes what lies below the diagonal that starts at column first, and all rows from rank on.
func (d dense) clearBelow(first, rank int) {
	for i := range d.rows {
		for j := 0; j < d.cols && (j < first+i || i >= rank); j++ {
			d.data[i*d.stride+j] = 0
		}
	}
}

// clearUpTo zeroes the elements of at most the given magnitude.
func (d dense) clearUpTo(size float64) {
	for i := range d.rows {
		for j := range d.cols {
			if x := &d.data[i*d.stride+j]; math.Abs(*x) <= size {
				*x = 0
			}
		}
	}
}

// safeScale returns a power of two that takes a size far from overflow and underflow, or 1 if it is.
func safeScale(size float64) float64 {
	if size == 0 || 0x1p-200 < size && size < 0x1p200 {
		return 1
	}
	return math.Ldexp(1, min(-math.Ilogb(size), 1000))
}
