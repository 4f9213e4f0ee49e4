// Package workspace cuts the work slice of a LAPACK routine into vectors and padded matrices.
package workspace

import (
	"unsafe"

	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/driver/move"
)

const line = 8 // elements in a cache line

// A Room is memory with arbitrary contents that has not been handed out yet. It is passed
// by value, so what a function takes is free again when it returns.
type Room struct{ free []float64 }

// A Loan is memory that was borrowed for a room, if any was.
type Loan struct{ buffer *scratch.Buffer }

// New returns a room of the given size: work if that is long enough, and otherwise
// borrowed or new memory. The caller must release the loan.
func New(work []float64, size int) (Room, Loan) {
	switch {
	case len(work) >= Length(size):
	case size <= scratch.Limit/8:
		data, buffer := scratch.Get[float64](size)
		return Room{unsafe.Slice(data, size)}, Loan{buffer}
	default:
		work = make([]float64, Length(size))
	}
	past := int(uintptr(unsafe.Pointer(&work[0])) / 8 % line)
	return Room{work[(line-past)%line:][:size]}, Loan{}
}

// Release gives the memory back.
func (l Loan) Release() {
	if l.buffer != nil {
		l.buffer.Release()
	}
}

// Length returns the length of a work slice that holds a room of the given size, wherever it starts.
func Length(size int) int { return size + line }

// VectorSize returns the room that a vector takes.
func VectorSize(n int) int { return (n + line - 1) &^ (line - 1) }

// MatrixSize returns the room that a matrix takes.
func MatrixSize(rows, cols int) int { return rows * scratch.Stride[float64](cols) }

// Whole rounds a length up to one that the kernels take.
func Whole(n int) int { return Aligned(n + asm.Granule() - 1) }

// Aligned rounds an index down to one at which the kernels can start.
func Aligned(i int) int { return i &^ (asm.Granule() - 1) }

// Vector takes n elements. Its capacity is at least Whole(n).
func (r *Room) Vector(n int) []float64 {
	size := VectorSize(n)
	x := r.free[:n:size]
	r.free = r.free[size:]
	return x
}

// Split takes a room of its own.
func (r *Room) Split(size int) Room { return Room{r.Vector(size)} }

// Zeros is Vector with all of the capacity cleared.
func (r *Room) Zeros(n int) []float64 {
	x := r.Vector(n)
	move.Clear(x[:cap(x)])
	return x
}

// Indices takes n integers, in the room of a vector.
func (r *Room) Indices(n int) []int { return Records[int](r, n) }

// RecordsSize returns the room that n values of a type take.
func RecordsSize[T any](n int) int { return VectorSize((n*int(unsafe.Sizeof(*new(T))) + 7) / 8) }

// Records takes n values of a type that holds no pointers.
func Records[T any](r *Room, n int) []T {
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(r.Vector(RecordsSize[T](n))))), n)
}

// Matrix takes a row-major matrix, each of whose rows has room for Whole(cols) elements.
func (r *Room) Matrix(rows, cols int) strided.Matrix[float64] {
	return strided.Over(r.Vector(MatrixSize(rows, cols)), rows, cols, scratch.Stride[float64](cols), 1)
}

// ZeroMatrix is Matrix with the elements and the padding cleared.
func (r *Room) ZeroMatrix(rows, cols int) strided.Matrix[float64] {
	return strided.Over(r.Zeros(MatrixSize(rows, cols)), rows, cols, scratch.Stride[float64](cols), 1)
}

// Identity is ZeroMatrix with ones on the diagonal.
func (r *Room) Identity(rows, cols int) strided.Matrix[float64] {
	a := r.ZeroMatrix(rows, cols)
	for i := range min(rows, cols) {
		*a.Ptr(i, i) = 1
	}
	return a
}

// Row returns row i of a matrix with contiguous rows.
func Row(a strided.Matrix[float64], i int) []float64 { return unsafe.Slice(a.Ptr(i, 0), a.Cols()) }
