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
	switch {
	case alpha == 0:
		b.scale(0)
	case b.rows() <= kernel.PairTriangleRows:
		t.inStrips(inverse, alpha, b)
	case b.cols() == 1:
		b.scale(alpha)
		t.byElements(inverse, b)
	default:
		t.inHalves(inverse, alpha, b)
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

func (t Triangular[T]) inHalves(inverse bool, alpha complex128, b Matrix[T]) {
	n := b.rows()
	// The rows from i on depend on those from j on.
	i, j, iRows, jRows := 0, half(n), half(n), n-half(n)
	if !t.Upper {
		i, j, iRows, jRows = j, i, jRows, iRows
	}
	dependent, free := t, t
	dependent.Storage, free.Storage = t.Storage.block(i, i, iRows, iRows), t.Storage.block(j, j, jRows, jRows)
	coupling, bi, bj := t.Storage.block(i, j, iRows, jRows), b.someRows(i, iRows), b.someRows(j, jRows)
	if inverse {
		free.Apply(true, alpha, bj)
		Gemm(-1, coupling, bj, alpha, bi)
		dependent.Apply(true, 1, bi)
	} else {
		dependent.Apply(false, alpha, bi)
		Gemm(alpha, coupling, bj, 1, bi)
		free.Apply(false, alpha, bj)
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
