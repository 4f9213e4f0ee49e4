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
	n := b.Rows()
	if b.Cols() >= threshold.BandSides && b.RowMajor() {
		solveByRows(t, b, width, upper, unit)
		return
	}
	if min(width, n-1) > threshold.NarrowBand {
		solveWide(t, b, width, upper, unit)
		return
	}
	a, across, down, first, step := t.Data(), 8*t.ColStride(), 8*t.RowStride(), 0, 8*b.RowStride()
	if upper {
		a, across, down, first, step = t.Address(n-1, n-1), -across, -down, n-1, -step
	}
	for j := range b.Cols() {
		solveNarrow(a, b.Address(first, j), n, width, across, down, step, unit)
	}
}

// solveNarrow takes a lower triangle and one column, with strides in bytes. It makes no call, so that its
// counters stay in registers. Each sum ends with the element that was found last, which it need not wait to read back.
func solveNarrow(l, x unsafe.Pointer, n, width, across, down, step int, unit bool) {
	last := 0.0
	for i := range n {
		known := min(i, width)
		inL, inX := i*down+(i-known)*across, (i-known)*step
		sum := *(*float64)(unsafe.Add(x, i*step))
		term := func(inL, inX int) float64 { return *(*float64)(unsafe.Add(l, inL)) * *(*float64)(unsafe.Add(x, inX)) }
		for ; known > 2; known, inL, inX = known-2, inL+2*across, inX+2*step {
			sum -= term(inL, inX) + term(inL+across, inX+step)
		}
		if known > 1 {
			sum, inL, inX = sum-term(inL, inX), inL+across, inX+step
		}
		if known > 0 {
			sum, inL, inX = sum-*(*float64)(unsafe.Add(l, inL))*last, inL+across, inX+step
		}
		if !unit {
			sum /= *(*float64)(unsafe.Add(l, inL))
		}
		*(*float64)(unsafe.Add(x, inX)), last = sum, sum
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
