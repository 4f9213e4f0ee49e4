package move

import (
	"unsafe"

	"github.com/goflame/goflame/internal/kernel"
	"github.com/goflame/goflame/internal/strided"
	"github.com/goflame/goflame/internal/workers"
)

// Permute swaps rows i and i+p[i] of a for each i in ascending order, or in
// descending order to undo that.
func Permute[T strided.Float](p []int, a strided.Matrix[T], undo bool) {
	if len(p) == 0 || a.Empty() {
		return
	}
	job := permutation[T]{p, a, undo, 1}
	job.tasks = min(workers.Share(float64(len(p))*float64(a.Cols()), 1<<14), (a.Cols()+permuteUnit-1)/permuteUnit)
	workers.Do(job.tasks, job)
}

// permuteUnit keeps threads off each other's cache lines, mostly.
const permuteUnit = 64

type permutation[T strided.Float] struct {
	p     []int
	a     strided.Matrix[T]
	undo  bool
	tasks int
}

func (job permutation[T]) Run(task int) {
	a, p := job.a, job.p
	if job.tasks > 1 {
		lo, hi := workers.Cut(a.Cols(), permuteUnit, job.tasks, task)
		a = a.Block(0, lo, a.Rows(), hi-lo)
	}
	first, direction := 0, 1
	if job.undo {
		first, direction = len(p)-1, -1
	}
	if a.ColStride() != 1 || a.Cols() == 1 {
		for j := range a.Cols() {
			column := a.Block(0, j, a.Rows(), 1)
			for i := first; uint(i) < uint(len(p)); i += direction {
				x, y := column.Ptr(i, 0), column.Ptr(i+p[i], 0)
				*x, *y = *y, *x
			}
		}
		return
	}
	swap := kernel.For[T]().Swap
	var args kernel.Swap
	args.Pivots, args.ARow, args.Direction = unsafe.Pointer(&p[0]), a.RowStride(), direction
	for j := 0; j < a.Cols(); j += args.Cols {
		args.A, args.Cols = a.Address(0, j), min(a.Cols()-j, elementsPerCall)
		// A row costs a cache miss however short it is.
		perCall := elementsPerCall / max(args.Cols, 64)
		for done := 0; done < len(p); done += perCall {
			args.First, args.Count = first+done*direction, min(perCall, len(p)-done)
			swap.Call(&args)
		}
	}
}
