package testkit

import (
	"math"
	"math/rand/v2"
	"unsafe"

	"github.com/goflame/goflame/internal/base/strided"
)

// Layout is how an operand lies in memory.
type Layout struct {
	ByColumns bool // columns are contiguous, not rows
	Padding   int  // elements between them
	// AtEnd puts the operand's end against an inaccessible page. Otherwise its start is.
	AtEnd bool
}

// RandomLayout draws a layout.
func RandomLayout(rnd *rand.Rand) Layout {
	return Layout{rnd.IntN(2) == 0, rnd.IntN(2) * rnd.IntN(9), rnd.IntN(2) == 0}
}

// Operand is a matrix between inaccessible pages, with NaNs for padding, so
// that a stray read faults or spoils the result and a stray write is found.
type Operand[T strided.Float] struct {
	strided.Matrix[T]
	Data   []T // from the first element to the last
	Stride int
	free   func()
	length int // of a contiguous row or column
}

// NewOperand returns a matrix of elements drawn from (−1, 1). Call Release when done.
func NewOperand[T strided.Float](rnd *rand.Rand, rows, cols int, layout Layout) *Operand[T] {
	lines, length := rows, cols
	if layout.ByColumns {
		lines, length = cols, rows
	}
	o := &Operand[T]{Stride: max(1, length+layout.Padding), length: length}
	o.Data, o.free = Guarded[T](max(0, (lines-1)*o.Stride+length), layout.AtEnd)
	for i := range o.Data {
		if o.Data[i] = T(math.NaN()); i%o.Stride < length {
			o.Data[i] = T(2*rnd.Float64() - 1)
		}
	}
	if o.Matrix = strided.Over(o.Data, lines, length, o.Stride, 1); layout.ByColumns {
		o.Matrix = o.Matrix.T()
	}
	return o
}

// Release fails the test if the padding was written, and frees the operand.
func (o *Operand[T]) Release(t Failer) {
	t.Helper()
	for i, x := range o.Data {
		if i%o.Stride >= o.length && !math.IsNaN(float64(x)) {
			t.Fatalf("padding at %d of a %d×%d operand with stride %d was overwritten", i, o.Rows(), o.Cols(), o.Stride)
		}
	}
	o.free()
}

// Guarded returns n elements that start at an inaccessible page, or end at one,
// where the system allows that, and a function that frees them.
func Guarded[T strided.Float | int](n int, atEnd bool) ([]T, func()) {
	size := n * int(unsafe.Sizeof(T(0)))
	pages, free := guardedPages(size + 1)
	if atEnd {
		pages = pages[len(pages)-size:]
	}
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(pages))), n), free
}

// Clone returns a row-major copy of m, made without the code under test.
func Clone[T strided.Float](m strided.Matrix[T]) strided.Matrix[T] {
	c := strided.Over(make([]T, m.Rows()*m.Cols()), m.Rows(), m.Cols(), max(1, m.Cols()), 1)
	Fill(c, func(i, j int) T { return *m.Ptr(i, j) })
	return c
}

// Fill sets every element of m.
func Fill[T strided.Float](m strided.Matrix[T], value func(i, j int) T) {
	for i := range m.Rows() {
		for j := range m.Cols() {
			*m.Ptr(i, j) = value(i, j)
		}
	}
}

// SameBits reports whether two matrices of one shape are identical.
func SameBits[T strided.Float](a, b strided.Matrix[T]) bool {
	for i := range a.Rows() {
		for j := range a.Cols() {
			if math.Float64bits(float64(*a.Ptr(i, j))) != math.Float64bits(float64(*b.Ptr(i, j))) {
				return false
			}
		}
	}
	return true
}
