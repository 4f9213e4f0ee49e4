package cmatrix

import (
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/vector"
	"github.com/goflame/goflame/internal/kernel"
)

// Triangular is one triangle of a square matrix. A unit diagonal is not read.
type Triangular[T strided.Float] struct {
	Storage     Matrix[T]
	Upper, Unit bool
}

// Apply computes B := α·T·B, or with inverse B := α·T⁻¹·B. With α = 0 it reads neither.
func (t Triangular[T]) Apply(inverse bool, alpha complex128, b Matrix[T]) {
	if alpha != 0 && b.rows() <= kernel.PairTriangleRows {
		t.inStrips(inverse, alpha, b)
	} else if b.scale(alpha); alpha != 0 {
		t.apply(inverse, b)
	}
}

// inStrips hands a few rows to [Leaf], and divides where that will not.
func (t Triangular[T]) inStrips(inverse bool, alpha complex128, b Matrix[T]) {
	for j := 0; j < b.cols(); j += threshold.ComplexStripCols {
		strip, done := b.block(0, j, b.rows(), min(threshold.ComplexStripCols, b.cols()-j)), false
		if IsLeaf(strip) {
			done = Leaf(inverse, alpha, t.Storage, strip, t.Upper, t.Unit)
		} else {
			room, buffer := borrow[T](strip.rows(), strip.cols())
			done = Leaf(inverse, alpha, t.Storage, strip.copyTo(room), t.Upper, t.Unit)
			room.copyTo(strip)
			buffer.Release()
		}
		if !done {
			strip.scale(alpha)
			t.byElements(inverse, strip)
		}
	}
}

// apply multiplies B by the triangle or by its inverse.
func (t Triangular[T]) apply(inverse bool, b Matrix[T]) {
	n := b.rows()
	if n <= kernel.PairTriangleRows {
		t.inStrips(inverse, 1, b)
		return
	}
	if b.cols() == 1 {
		t.byElements(inverse, b)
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
