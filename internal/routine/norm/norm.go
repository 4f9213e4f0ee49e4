// Package norm computes the norms of general, triangular and symmetric
// matrices. Every norm of a matrix with a NaN is NaN.
package norm

import (
	"iter"
	"math"
	"unsafe"

	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/vector"
)

// Matrix is a non-empty matrix with contiguous rows, of which only a band of
// diagonals is stored. Nothing else is read.
type Matrix struct {
	a        strided.Matrix[float64]
	from, to int  // element (i, j) is stored if from ≤ j − i < to
	unit     bool // the diagonal is not stored, and holds ones
	lo, hi   int  // the rows that a piece of the work takes
	mirrored bool // the other triangle is the transpose of this one
}

// Whole returns a general matrix. If its rows are not contiguous then its
// columns must be, and only Largest and Frobenius apply.
func Whole(a strided.Matrix[float64]) Matrix {
	if a.ColStride() != 1 {
		a = a.T()
	}
	return Matrix{a: a, hi: a.Rows(), from: -a.Rows(), to: a.Cols()}
}

// Largest is that of [Whole], and quicker for a small matrix.
func Largest(a strided.Matrix[float64]) float64 {
	if rows, cols := a.Rows(), a.Cols(); max(rows, cols) <= threshold.SmallNorm && a.ColStride() == 1 {
		return Stairs{rows, cols, 0, a.RowStride()}.Largest((*float64)(a.Data()), 0, 0)
	}
	return Whole(a).Largest()
}

// Trapezoid returns the upper or lower part of a, with zeros in the other.
func Trapezoid(a strided.Matrix[float64], upper, unit bool) Matrix {
	skip := 0
	if unit {
		skip = 1
	}
	if upper {
		a = a.Top(min(a.Rows(), a.Cols()))
		return Matrix{a: a, hi: a.Rows(), from: skip, to: a.Cols(), unit: unit}
	}
	a = a.Left(min(a.Rows(), a.Cols()))
	return Matrix{a: a, hi: a.Rows(), from: -a.Rows(), to: 1 - skip, unit: unit}
}

// Symmetric returns the symmetric matrix with the upper or lower triangle of a.
func Symmetric(a strided.Matrix[float64], upper bool) Matrix {
	m := Trapezoid(a, upper, false)
	m.mirrored = true
	return m
}

// row returns what is stored of row i, and the column that it starts in.
func (m *Matrix) row(i int) (x []float64, first int) {
	first, end := max(0, i+m.from), min(m.a.Cols(), i+m.to)
	if first >= end {
		return nil, 0
	}
	return unsafe.Slice(m.a.Ptr(i, first), end-first), first
}

// offDiagonal is row without the diagonal element, for a triangle that stores it.
func (m *Matrix) offDiagonal(i int) (x []float64, first int) {
	if x, first = m.row(i); m.from == 0 {
		return x[1:], first + 1
	}
	return x[:len(x)-1], first
}

// ones returns how many ones the diagonal implies in the rows before hi.
func (m *Matrix) ones() int {
	if m.unit {
		return min(m.hi, m.a.Cols())
	}
	return 0
}

// wide returns where the rows of the piece that are taken one at a time end. The others are short and whole.
func (m *Matrix) wide() int {
	if cols := m.a.Cols(); cols <= threshold.SmallColumnSums && m.from == -m.a.Rows() && !m.mirrored {
		return min(max(m.lo, cols-m.to), m.hi)
	}
	return m.hi
}

// narrow yields the rows from one on, in blocks that stay in the cache.
func (m *Matrix) narrow(from int) iter.Seq2[Stairs, *float64] {
	return func(yield func(Stairs, *float64) bool) {
		for i := from; i < m.hi && yield(Stairs{min(threshold.NormRows, m.hi-i), m.a.Cols(), 0, m.a.RowStride()}, m.a.Ptr(i, 0)); {
			i += threshold.NormRows
		}
	}
}

// run returns all of the piece as one slice, or nil if it has gaps.
func (m *Matrix) run() []float64 {
	if cols := m.a.Cols(); m.from == -m.a.Rows() && m.to == cols && m.a.RowStride() == cols {
		return unsafe.Slice(m.a.Ptr(m.lo, 0), (m.hi-m.lo)*cols)
	}
	return nil
}

// Largest returns the largest magnitude of an element.
func (m Matrix) Largest() float64 {
	if m.isLarge() {
		return m.inPieces(largestOfRows, 1)
	}
	return m.largest()
}

func (m *Matrix) largest() float64 {
	result, end := float64(min(m.ones(), 1)), m.wide()
	if x := m.run(); x != nil {
		return largest(x)
	}
	for i := m.lo; i < end; i++ {
		x, _ := m.row(i)
		result = max(result, largest(x))
	}
	for rows, a := range m.narrow(end) {
		result = rows.Largest(a, 0, result)
	}
	return result
}

// RowSum returns the ∞-norm. For a symmetric matrix it needs room for a row.
func (m Matrix) RowSum(room []float64) float64 {
	switch {
	case m.mirrored:
		return m.ColumnSum(room)
	case m.isLarge():
		return m.inPieces(sumsOfRows, 1)
	}
	return m.rowSum()
}

func (m *Matrix) rowSum() (result float64) {
	end := m.wide()
	for rows, a := range m.narrow(end) {
		result = max(result, rows.Sum(a, 0, 1))
	}
	for i := m.lo; i < end; i++ {
		x, _ := m.row(i)
		total := sum(x)
		if i < m.ones() {
			total++
		}
		result = max(result, total)
	}
	return result
}

// ColumnSum returns the 1-norm. It needs room for a row.
func (m Matrix) ColumnSum(room []float64) float64 {
	if m.isLarge() && m.pieces(sumsOfColumns) > 1 {
		return m.inPieces(sumsOfColumns, 1)
	}
	sums := room[:m.a.Cols()]
	m.columnSums(sums)
	return largest(sums)
}

func (m *Matrix) columnSums(sums []float64) {
	vector.Scal(0, vector.Of(sums))
	for j := m.lo; j < m.ones(); j++ {
		sums[j] = 1
	}
	end := m.wide()
	for rows, a := range m.narrow(end) {
		for j := range sums {
			sums[j] += Stairs{Lines: 1, Length: rows.Lines}.SumInScalars(a, j, rows.Next)
		}
	}
	for i := m.lo; i < end; i++ {
		x, first := m.row(i)
		if m.mirrored {
			sums[i] += sum(x)
			x, first = m.offDiagonal(i)
		}
		add(sums[first:], x)
	}
}

// Frobenius returns the square root of the sum of squares, without needless overflow or underflow.
func (m Matrix) Frobenius() float64 {
	squares := m.allSquares(1)
	if HasRoot(squares) {
		return math.Sqrt(squares)
	}
	scale := 0x1p-600
	if squares < 1 {
		scale = 0x1p600
	}
	return math.Sqrt(m.allSquares(scale)) / scale
}

func (m *Matrix) allSquares(scale float64) float64 {
	if m.isLarge() {
		return m.inPieces(squaresOfRows, scale)
	}
	return m.squares(scale)
}

func (m *Matrix) squares(scale float64) float64 {
	total := 0.0
	if m.mirrored {
		for i := m.lo; i < m.hi; i++ {
			x, _ := m.offDiagonal(i)
			diagonal := scale * *m.a.Ptr(i, i)
			total += 2*sumOfSquares(scale, x) + diagonal*diagonal
		}
		return total
	}
	if x := m.run(); x != nil {
		return sumOfSquares(scale, x)
	}
	end := m.hi
	if scale == 1 {
		end = m.wide()
	}
	for i := m.lo; i < end; i++ {
		x, _ := m.row(i)
		total += sumOfSquares(scale, x)
	}
	for rows, a := range m.narrow(end) {
		total += rows.Squares(a, 0)
	}
	return total + float64(max(m.ones()-m.lo, 0))*scale*scale
}
