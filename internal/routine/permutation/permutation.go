// Package permutation rearranges the rows of a matrix in place, by a list of where they come from or go to.
package permutation

import (
	"unsafe"

	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/driver/vector"
)

type matrix = strided.Matrix[float64]

// Apply moves row k[i] of A to row i, or unless forward moves row i to row k[i].
// If k is not a permutation it moves nothing, and returns false.
func Apply(forward bool, a matrix, k []int) bool {
	var waiting [threshold.ShortPermutation]bool
	if len(k) > len(waiting) {
		return applyLong(forward, a, k)
	}
	if !mark(waiting[:], k) {
		return false
	}
	byCycles(forward, a, k, waiting[:])
	return true
}

func applyLong(forward bool, a matrix, k []int) bool {
	room, loan := scratch.AnyMatrix[float64](1, len(k))
	defer loan.Release()
	waiting := unsafe.Slice((*bool)(room.Data()), len(k))
	if move.Clear(room.Elements()[:len(k)/8+1]); !mark(waiting, k) {
		return false
	}
	if a.RowStride() == 1 {
		byColumns(forward, a, k, room.Elements())
	} else {
		byCycles(forward, a, k, waiting)
	}
	return true
}

// mark sets the first len(k) flags, which must be clear, and reports whether k is a permutation.
func mark(flags []bool, k []int) bool {
	for _, i := range k {
		if uint(i) >= uint(len(k)) || flags[i] {
			return false
		}
		flags[i] = true
	}
	return true
}

// byCycles exchanges rows along each cycle of k. It needs a set flag for each row.
func byCycles(forward bool, a matrix, k []int, waiting []bool) {
	data, down, across := a.Data(), 8*a.RowStride(), 8*a.ColStride()
	isLong, end := across == 8 && a.Cols() >= 2*threshold.ShortVector, across*a.Cols()
	for first, next := range k {
		for i := first; next != first && waiting[first]; next = k[next] {
			if isLong {
				vector.Swap(vector.Row(a, i), vector.Row(a, next))
			} else {
				swap(unsafe.Add(data, i*down), unsafe.Add(data, next*down), across, end)
			}
			if waiting[next] = false; forward {
				i = next
			}
		}
	}
}

// swap exchanges the elements that lie a multiple of step bytes from x and y, up to end.
func swap(x, y unsafe.Pointer, step, end int) {
	for at := 0; at < end; at += step {
		p, q := (*float64)(unsafe.Add(x, at)), (*float64)(unsafe.Add(y, at))
		*p, *q = *q, *p
	}
}

// byColumns rearranges each contiguous column on its own, from a copy.
func byColumns(forward bool, a matrix, k []int, old []float64) {
	for j := range a.Cols() {
		column := unsafe.Slice(a.Ptr(0, j), len(k))
		if move.CopySlice(old, column); forward {
			for i, from := range k {
				column[i] = old[from]
			}
		} else {
			for i, to := range k {
				column[to] = old[i]
			}
		}
	}
}
