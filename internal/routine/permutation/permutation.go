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

// Apply moves row k[i] of A to row i, or unless forward moves row i to row k[i].
// If k is not a permutation it moves nothing, and returns false.
func Apply(forward bool, a strided.Matrix[float64], k []int) bool {
	var local [64]bool
	if len(k) > len(local) {
		return applyLong(forward, a, k)
	}
	return apply(forward, a, k, local[:len(k)])
}

func applyLong(forward bool, a strided.Matrix[float64], k []int) bool {
	room, loan := scratch.AnyMatrix[float64](1, len(k)/8+1)
	defer loan.Release()
	move.Clear(room.Elements())
	return apply(forward, a, k, unsafe.Slice((*bool)(room.Data()), len(k)))
}

// apply follows each cycle. It is given a false for each row.
func apply(forward bool, a strided.Matrix[float64], k []int, waiting []bool) bool {
	waiting = waiting[:len(k)]
	for _, i := range k {
		if uint(i) >= uint(len(k)) || waiting[i] {
			return false
		}
		waiting[i] = true
	}
	data, down, across := a.Data(), 8*a.RowStride(), 8*a.ColStride()
	isLong, end := across == 8 && a.Cols() >= 2*threshold.ShortVector, across*a.Cols()
	for first, next := range k {
		for i := first; waiting[first] && next != first; next = k[next] {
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
	return true
}

// swap exchanges the elements that lie a multiple of step bytes from x and y, up to end.
func swap(x, y unsafe.Pointer, step, end int) {
	for at := 0; at < end; at += step {
		p, q := (*float64)(unsafe.Add(x, at)), (*float64)(unsafe.Add(y, at))
		*p, *q = *q, *p
	}
}
