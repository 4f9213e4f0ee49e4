// Package vector holds the operations on vectors, and those of a matrix with
// vectors, on the active kernels.
//
// Nothing is checked: the lengths must agree, and what is written must not
// overlap another operand. Empty operands are allowed. A result depends on the
// operands' lengths and strides, but not on their addresses or the number of threads.
package vector

import (
	"math"
	"unsafe"

	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
)

// Number is an element type, real or complex.
type Number interface {
	strided.Float | complex64 | complex128
}

// View is N elements that lie Inc apart, from *Data on. Inc may be negative.
type View[T Number] struct {
	Data   *T
	N, Inc int
}

// Of views a slice.
func Of[T Number](x []T) View[T] { return View[T]{unsafe.SliceData(x), len(x), 1} }

// Column views column j of a.
func Column[T strided.Float](a strided.Matrix[T], j int) View[T] {
	if a.Rows() == 0 {
		return View[T]{Inc: 1}
	}
	return View[T]{a.Ptr(0, j), a.Rows(), a.RowStride()}
}

// Row views row i of a.
func Row[T strided.Float](a strided.Matrix[T], i int) View[T] { return Column(a.T(), i) }

// Ptr returns the address of element i.
func (x View[T]) Ptr(i int) *T {
	return (*T)(unsafe.Add(unsafe.Pointer(x.Data), i*x.Inc*int(unsafe.Sizeof(*x.Data))))
}

// Slice returns elements lo up to hi.
func (x View[T]) Slice(lo, hi int) View[T] {
	if lo == hi {
		lo, hi = 0, 0 // a pointer past the end would confuse the collector
	}
	return View[T]{x.Ptr(lo), hi - lo, x.Inc}
}

// AsColumn returns x as one column. N and Inc must be within [strided.Limit].
func AsColumn[T strided.Float](x View[T]) strided.Matrix[T] {
	return strided.New(x.Data, x.N, 1, x.Inc, 1)
}

// isLong reports whether x and y, whose numbers have so many parts, are more than one piece.
func isLong[T Number](x, y View[T], parts int) bool {
	return x.N > threshold.CallStrided && (x.N*parts > threshold.CallElements || x.Inc != parts || y.Inc != parts)
}

// halves cuts a long x in two, so that the first half is whole vectors.
func (x View[T]) halves() (View[T], View[T]) {
	middle := x.N / 2 &^ 63
	return x.Slice(0, middle), x.Slice(middle, x.N)
}

// at returns the element at an offset from p.
func at[T Number](p *T, offset int) *T {
	return (*T)(unsafe.Add(unsafe.Pointer(p), offset*int(unsafe.Sizeof(*p))))
}

func abs[T strided.Float](x T) T { return T(math.Abs(float64(x))) }
