// Package permutation rearranges the rows of a matrix in place, by a list of where they come from or go to.
package permutation

import (
	"math/bits"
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
	if len(k) == 2 && uint(k[0]) < 2 && k[0]^k[1] == 1 {
		if k[0] == 1 {
			swapRows(a, 0, 1)
		}
		return true
	}
	if len(k) > threshold.ShortPermutation {
		return applyLong(forward, a, k)
	}
	var waiting uint64 // a bit for each row
	for _, i := range k {
		if uint(i) >= uint(len(k)) {
			return false
		}
		waiting |= 1 << (i & 63)
	}
	if waiting != 1<<len(k)-1 {
		return false
	}
	for ; waiting&(waiting-1) != 0; waiting &= waiting - 1 {
		first := bits.TrailingZeros64(waiting)
		for i, next := first, k[first]; next != first; next = k[next] {
			swapRows(a, i, next)
			if waiting &^= 1 << (next & 63); forward {
				i = next
			}
		}
	}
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
	for first, next := range k {
		for i := first; next != first && waiting[first]; next = k[next] {
			swapRows(a, i, next)
			if waiting[next] = false; forward {
				i = next
			}
		}
	}
}

func swapRows(a matrix, i, j int) {
	x, y, n, step := a.Address(i, 0), a.Address(j, 0), a.Cols(), 8*a.ColStride()
	switch at := 0; {
	case step != 8:
		for ; n > 1; n, at = n-2, at+2*step {
			swap[float64](x, y, at)
			swap[float64](x, y, at+step)
		}
		if n > 0 {
			swap[float64](x, y, at)
		}
	case n < threshold.ShortSwap:
		for ; n > 1; n, at = n-2, at+16 {
			swap[[2]float64](x, y, at)
		}
		if n > 0 {
			swap[float64](x, y, at)
		}
	default:
		vector.Swap(vector.Row(a, i), vector.Row(a, j))
	}
}

// swap exchanges what lies so many bytes from x and y.
func swap[E float64 | [2]float64](x, y unsafe.Pointer, at int) {
	p, q := (*E)(unsafe.Add(x, at)), (*E)(unsafe.Add(y, at))
	*p, *q = *q, *p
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
