package cmatrix

import (
	"unsafe"

	"github.com/goflame/goflame/internal/asm"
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
	case b.rows() > kernel.PairTriangleStridedRows && threshold.FewComplexColumns(b.rows(), b.cols()) && b.re.RowStride() == 2:
		t.byColumns(inverse, alpha, b)
	case b.rows() <= kernel.PairTriangleRows:
		t.inStrips(inverse, alpha, b)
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

// byColumns takes a few contiguous columns where they lie, in steps of as many rows as a kernel in scalars holds.
// The product beside each step runs along the triangle's storage: it is the step's rows, or else its columns.
func (t Triangular[T]) byColumns(inverse bool, alpha complex128, b Matrix[T]) {
	const step = kernel.PairTriangleStridedRows
	a, n, size := t.Storage, b.rows(), 2*strided.Size[T]()
	var p kernel.TinyProduct
	if describe(&p, alpha, b.T(), a.T(), 1, b.T()); inverse { // whichever first meets a row of B scales it
		p.Alpha, p.AlphaIm, p.Beta, p.BetaIm = -1, 0, real(alpha), imag(alpha)
	}
	byRows, inVectors := a.rowMajor(), asm.WidePairGemm[T]()
	if byRows {
		inVectors = asm.InnerPairGemm[T]()
	}
	for done := 0; done < n; done += step {
		rows := min(step, n-done)
		i := done
		if t.Upper == inverse {
			i = n - done - rows
		}
		lo, hi := 0, i
		if t.Upper == byRows {
			lo, hi = i+rows, n
		}
		to, from := i, lo
		if p.Cols, p.K = rows, hi-lo; !byRows {
			to, from, p.Cols, p.K = lo, i, hi-lo, rows
		}
		multiply := inVectors
		if hi-lo <= min(threshold.ShortComplexRun, kernel.TinyPairCols) {
			multiply = asm.TinyPairGemm[T]()
		}
		if lo < hi {
			p.A, p.B, p.C = unsafe.Add(b.re.Data(), from*size), a.re.Address(to, from), unsafe.Add(b.re.Data(), to*size)
		}
		if lo < hi && byRows == inverse {
			multiply.Call(&p)
		}
		corner, x := Matrix[T]{a.re.Block(i, i, rows, rows), a.conj}, Matrix[T]{re: b.re.Block(i, 0, rows, p.Rows)}
		if !Leaf(inverse, alpha, corner, x, t.Upper, t.Unit) {
			x.scale(alpha)
			Triangular[T]{corner, t.Upper, t.Unit}.byElements(inverse, x)
		}
		if lo < hi && byRows != inverse {
			multiply.Call(&p)
			p.Beta, p.BetaIm = 1, 0
		}
		if inverse {
			alpha = 1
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
