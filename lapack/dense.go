package lapack

import (
	"math"

	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/driver/move"
)

// A dense is a matrix in the form that the routines take, for those that are built from others.
type dense struct {
	rows, cols int
	data       []float64
	stride     int
}

func newDense(rows, cols int) dense { return dense{rows, cols, make([]float64, rows*cols), cols} }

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

func (d dense) at(i, j int) *float64 { return &d.data[i*d.stride+j] }

func (d dense) empty() bool { return d.rows == 0 || d.cols == 0 }

func (d dense) clone() dense {
	c := newDense(d.rows, d.cols)
	move.Copy(c.view(), d.view())
	return c
}

// block returns the columns from lo up to hi, of the rows from top on.
func (d dense) block(top, lo, hi int) dense {
	b := dense{d.rows - top, hi - lo, nil, d.stride}
	if !b.empty() {
		b.data = d.data[top*d.stride+lo:]
	}
	return b
}

// top returns the first rows, or all if there are fewer.
func (d dense) top(rows int) dense { return dense{min(rows, d.rows), d.cols, d.data, d.stride} }

// clearBelow zeroes what lies below the diagonal that starts at column first, and all rows from rank on.
func (d dense) clearBelow(first, rank int) {
	for i := range d.rows {
		for j := 0; j < d.cols && (j < first+i || i >= rank); j++ {
			*d.at(i, j) = 0
		}
	}
}

// clearUpTo zeroes the elements of at most the given magnitude.
func (d dense) clearUpTo(size float64) {
	for i := range d.rows {
		for j := range d.cols {
			if x := d.at(i, j); math.Abs(*x) <= size {
				*x = 0
			}
		}
	}
}

// safeScale returns the power of two nearest to 1 that takes a size to between 2^±limit, or thereabouts.
func safeScale(size float64, limit int) float64 {
	if size == 0 {
		return 1
	}
	exponent := math.Ilogb(size)
	return math.Ldexp(1, min(max(exponent, -limit), limit)-exponent)
}
