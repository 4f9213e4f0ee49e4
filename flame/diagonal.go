package flame

import (
	"fmt"
	"unsafe"

	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/driver/vector"
)

// ScaleRows computes B := D·B. For B·D, pass the transpose of B.
func ScaleRows[T Float](d Diagonal[T], b Matrix[T]) {
	requireRows(d, b)
	for i := range b.Rows() {
		Scale(d.square.At(i, i), b.Slice(i, i+1, 0, b.Cols()))
	}
}

// DivideRows computes B := D⁻¹·B. For B·D⁻¹, pass the transpose of B.
func DivideRows[T Float](d Diagonal[T], b Matrix[T]) {
	if requireRows(d, b); hasRuns(b.T()) {
		eachRun(1, d.square, b.T(), vector.Over[T])
		return
	}
	for i := 0; i < b.Rows() && b.Cols() > 0; i++ {
		Divide(b.Slice(i, i+1, 0, b.Cols()), d.square.At(i, i))
	}
}

func requireRows[T Float](d Diagonal[T], b Matrix[T]) {
	if d.Rows() != b.Rows() {
		panic(fmt.Sprintf("flame: a diagonal of order %d cannot scale %d rows", d.Rows(), b.Rows()))
	}
}

// mulAddDiagonal computes C := α·A·D + β·C for a general A and C, where D is the diagonal of d.
func mulAddDiagonal[T Float](alpha T, a, d Matrix[T], beta T, c Matrix[T]) {
	if beta == 0 && hasRuns(a) && hasRuns(c) {
		move.Copy(strided.Matrix[T](c), strided.Matrix[T](a))
		eachRun(alpha, d, c, vector.Times[T])
		return
	}
	c.pattern().scale(beta)
	for j := range c.Cols() {
		vector.Axpy(alpha*d.At(j, j), vector.Row(strided.Matrix[T](a.T()), j), vector.Row(strided.Matrix[T](c.T()), j))
	}
}

// hasRuns reports whether m has several rows and columns, and each row is contiguous and fits the working memory.
func hasRuns[T Float](m Matrix[T]) bool {
	return min(m.Rows(), m.Cols()) > 1 && m.Cols() <= scratch.Limit/strided.Size[T]() && strided.Matrix[T](m).ColStride() == 1
}

// eachRun hands each row of m to do, with α times the diagonal of d. Going
// down the columns instead would touch a new cache line with every element.
func eachRun[T Float](alpha T, d, m Matrix[T], do func(row, diagonal vector.View[T])) {
	rows, square, n := strided.Matrix[T](m), strided.Matrix[T](d), m.Cols()
	room, buffer := scratch.Get[T](n)
	diagonal := unsafe.Slice(room, n)
	for j := range diagonal {
		diagonal[j] = alpha * *square.Ptr(j, j)
	}
	row, factors := vector.Row(rows, 0), vector.Of(diagonal)
	for i := range rows.Rows() {
		row.Data = rows.Ptr(i, 0)
		do(row, factors)
	}
	buffer.Release()
}
