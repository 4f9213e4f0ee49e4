package band

import (
	"math"
	"unsafe"

	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/vector"
)

// These take a real triangular band as a square view, of which they read only the main diagonal and width more.

// SolveColumns computes B := T⁻¹·B.
func SolveColumns(t, b strided.Matrix[float64], width int, upper, unit bool) {
	switch n := b.Rows(); {
	case n == 2 && width > 0 && b.Cols() == 1: // done before a loop would have started
		i, j := 0, 1
		if upper {
			i, j = 1, 0
		}
		free, bound := b.Ptr(i, 0), b.Ptr(j, 0)
		if !unit {
			*free /= *t.Ptr(i, i)
		}
		if *bound -= *t.Ptr(j, i) * *free; !unit {
			*bound /= *t.Ptr(j, j)
		}
	case threshold.BandByRows(min(width, n>>1), b.Cols()) && b.RowMajor():
		solveByRows(t, b, width, upper, unit)
	case threshold.WideBand(min(width, n-1), t.ColStride()):
		solveWide(t, b, width, upper, unit)
	case min(width, n-1) >= threshold.ContiguousBand && t.ColStride() == 1 && b.RowStride() == 1:
		solveContiguous(t, b, width, upper, unit)
	default:
		solveNarrow(t, b, width, upper, unit)
	}
}

// solveContiguous takes rows of T and columns of B that are contiguous, four terms a step from the far end.
func solveContiguous(t, b strided.Matrix[float64], width int, upper, unit bool) {
	n, step, toLowest := b.Rows(), 8, 0
	if upper {
		step, toLowest = -8, -24
	}
	for j := range b.Cols() {
		for done := range n {
			i, back := done, min(done, width)
			if upper {
				i = n - 1 - done
			}
			diagonal, x := t.Address(i, i), b.Address(i, j)
			sum, at := *(*float64)(x), -back*step
			for ; back > 4; back, at = back-4, at+4*step {
				u, v := (*[4]float64)(unsafe.Add(diagonal, at+toLowest)), (*[4]float64)(unsafe.Add(x, at+toLowest))
				sum -= (u[0]*v[0] + u[1]*v[1]) + (u[2]*v[2] + u[3]*v[3])
			}
			for ; at != 0; at += step {
				sum -= *(*float64)(unsafe.Add(diagonal, at)) * *(*float64)(unsafe.Add(x, at))
			}
			if !unit {
				sum /= *(*float64)(diagonal)
			}
			*(*float64)(x) = sum
		}
	}
}

// solveNarrow makes no call, so that its counters stay in registers. Each sum ends with
// the element that was found last, which it need not wait to read back.
func solveNarrow(t, b strided.Matrix[float64], width int, upper, unit bool) {
	first, across, along, step := 0, 8*t.ColStride(), 8*(t.RowStride()+t.ColStride()), 8*b.RowStride()
	if upper {
		first, across, along, step = b.Rows()-1, -across, -along, -step
	}
	at := func(p unsafe.Pointer, bytes int) float64 { return *(*float64)(unsafe.Add(p, bytes)) }
	for j := range b.Cols() {
		diagonal, x, last := t.Address(first, first), b.Address(first, j), 0.0
		for i, sum := 1, at(x, 0); ; i++ {
			if last = sum; !unit {
				last /= at(diagonal, 0)
			}
			if *(*float64)(x) = last; i == b.Rows() {
				break
			}
			diagonal, x = unsafe.Add(diagonal, along), unsafe.Add(x, step)
			back := min(i, width)
			sum = at(x, 0)
			for inT, inX := -back*across, -back*step; back > 2; back, inT, inX = back-2, inT+2*across, inX+2*step {
				sum -= at(diagonal, inT)*at(x, inX) + at(diagonal, inT+across)*at(x, inX+step)
			}
			if back > 1 {
				sum -= at(diagonal, -2*across) * at(x, -2*step)
			}
			if back > 0 {
				sum -= at(diagonal, -across) * last
			}
		}
	}
}

func solveWide(t, b strided.Matrix[float64], width int, upper, unit bool) {
	n, transposed := b.Rows(), t.ColStride() != 1
	if transposed {
		t, upper = t.T(), !upper
	}
	below, above := sides(upper, width)
	for j := range b.Cols() {
		Solve(Op{Transposed: transposed}, unit, &Matrix[float64]{t.Ptr(0, 0), n, n, below, above, 0, t.RowStride(), 0}, vector.Column(b, j))
	}
}

func solveByRows(t, b strided.Matrix[float64], width int, upper, unit bool) {
	n := b.Rows()
	for step := range n {
		i, known := step, min(step, width)
		first := i - known
		if upper {
			i, first = n-1-step, n-step
		}
		row := b.Block(i, 0, 1, b.Cols()).Elements()
		vector.Gemv(-1, b.Block(first, 0, known, len(row)).T(), vector.Row(t, i).Slice(first, first+known), 1, vector.Of(row))
		if unit {
			continue
		}
		for j, diagonal := 0, *t.Ptr(i, i); j < len(row); j++ {
			row[j] /= diagonal
		}
	}
}

// CholeskyWidth is the widest band that [Cholesky] is the way for.
const CholeskyWidth = threshold.NarrowBandFactor

// Cholesky overwrites a narrow upper triangle with U, such that A = Uᵀ·U. It reports
// whether A is positive definite, and stops at a pivot that is not positive or not finite.
func Cholesky(a strided.Matrix[float64], width int) bool {
	n, down, across := a.Rows(), 8*a.RowStride(), 8*a.ColStride()
	for k := range n {
		pivot := a.Address(k, k)
		at := func(offset int) *float64 { return (*float64)(unsafe.Add(pivot, offset)) }
		if !(0 < *at(0) && *at(0) <= math.MaxFloat64) {
			return false
		}
		*at(0) = math.Sqrt(*at(0))
		// Going backwards, the elements of row k that a row below it needs are scaled already.
		scale, end := 1 / *at(0), min(width, n-1-k)
		for i := end; i > 0; i-- {
			factor := *at(i * across) * scale
			*at(i * across) = factor
			for j, left, below := i*across, end-i, i*down; left >= 0; j, left = j+across, left-1 {
				*at(below + j) -= factor * *at(j)
			}
		}
	}
	return true
}
