package cmatrix

import (
	"math"

	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/vector"
)

// Triangular is one triangle of a square matrix. A unit diagonal is not read.
type Triangular[T strided.Float] struct {
	Storage     Matrix[T]
	Upper, Unit bool
}

// T returns the transpose.
func (t Triangular[T]) T() Triangular[T] { return Triangular[T]{t.Storage.T(), !t.Upper, t.Unit} }

// Trmm computes B := α·A·B. With α = 0 it reads neither.
func Trmm[T strided.Float](alpha complex128, a Triangular[T], b Matrix[T]) {
	if b.scale(alpha); alpha != 0 {
		a.apply(false, b)
	}
}

// Trsm computes B := α·A⁻¹·B. With α = 0 it reads neither.
func Trsm[T strided.Float](alpha complex128, a Triangular[T], b Matrix[T]) {
	if b.scale(alpha); alpha != 0 {
		a.apply(true, b)
	}
}

// apply multiplies B by the triangle or by its inverse.
func (t Triangular[T]) apply(inverse bool, b Matrix[T]) {
	const leaf, fewCols, stripCols = threshold.ComplexTriangleOrder, threshold.ShortVector, threshold.ComplexStripCols
	n := b.rows()
	if b.cols() < fewCols && n <= 4*leaf || b.cols() == 1 {
		t.byElements(inverse, b)
		return
	}
	if n <= leaf {
		for j := 0; j < b.cols(); j += stripCols {
			strip := b.block(0, j, n, min(stripCols, b.cols()-j))
			if strip.rowMajor() || n <= 2 {
				t.byRows(inverse, strip)
				continue
			}
			room, buffer := borrow[T](n, strip.cols())
			t.byRows(inverse, strip.copyTo(room))
			room.copyTo(strip)
			buffer.Release()
		}
		return
	}
	// The rows from i on depend on those from j on.
	i, j, iRows, jRows := 0, half(n), half(n), n-half(n)
	if !t.Upper {
		i, j, iRows, jRows = j, i, jRows, iRows
	}
	dependent, free := t, t
	dependent.Storage, free.Storage = t.Storage.block(i, i, iRows, iRows), t.Storage.block(j, j, jRows, jRows)
	coupling, bi, bj := t.Storage.block(i, j, iRows, jRows), b.someRows(i, iRows), b.someRows(j, jRows)
	if inverse {
		free.apply(true, bj)
		Gemm(-1, coupling, bj, 1, bi)
		dependent.apply(true, bi)
	} else {
		dependent.apply(false, bi)
		Gemm(1, coupling, bj, 1, bi)
		free.apply(false, bj)
	}
}

// step returns the row to work on at a step, and its columns beside the diagonal.
func (t Triangular[T]) step(inverse bool, step, n int) (i, lo, hi int) {
	if i = step; t.Upper == inverse {
		i = n - 1 - step
	}
	if t.Upper {
		return i, i + 1, n
	}
	return i, 0, i
}

func (t Triangular[T]) byElements(inverse bool, b Matrix[T]) {
	a := t.Storage
	for step := range b.rows() {
		i, lo, hi := t.step(inverse, step, b.rows())
		diagonal := complex128(1)
		if !t.Unit {
			diagonal = widen(a.pair(i, i), a.conj)
		}
		for j := range b.cols() {
			var sum complex128
			for k := lo; k < hi; k++ {
				sum += widen(a.pair(i, k), a.conj) * widen(b.pair(k, j), false)
			}
			z := b.pair(i, j)
			switch old := widen(z, false); {
			case inverse && t.Unit:
				store(z, old-sum)
			case inverse:
				store(z, vector.Quotient(old-sum, diagonal))
			case t.Unit:
				store(z, old+sum)
			default:
				store(z, diagonal*old+sum)
			}
		}
	}
}

func (t Triangular[T]) byRows(inverse bool, b Matrix[T]) {
	a := t.Storage
	for step := range b.rows() {
		i, lo, hi := t.step(inverse, step, b.rows())
		if !inverse && !t.Unit {
			vector.ComplexScal(widen(a.pair(i, i), a.conj), b.row(i))
		}
		for k := lo; k < hi; k++ {
			factor := widen(a.pair(i, k), a.conj)
			if inverse {
				factor = -factor
			}
			vector.ComplexAxpy(factor, false, b.row(k), b.row(i))
		}
		if inverse && !t.Unit {
			b.divideRow(i, widen(a.pair(i, i), a.conj))
		}
	}
}

// divideRow multiplies by the reciprocal only where that is safely normal.
func (m Matrix[T]) divideRow(i int, divisor complex128) {
	limit := 0x1p900
	if strided.Size[T]() == 4 {
		limit = 0x1p90
	}
	if size := math.Abs(real(divisor)) + math.Abs(imag(divisor)); size < limit && size*limit > 1 {
		vector.ComplexScal(vector.Quotient(1, divisor), m.row(i))
		return
	}
	for j := range m.cols() {
		store(m.pair(i, j), vector.Quotient(widen(m.pair(i, j), false), divisor))
	}
}
