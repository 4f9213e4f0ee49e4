package move

import (
	"math/bits"
	"unsafe"

	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/kernel"
)

// Pivots is a permutation that swaps row i with another, for i = 0, 1, … in turn.
type Pivots struct {
	Rows     []int // the other row, counted from row i
	Absolute bool  // or from row 0
	Inverse  bool  // the swaps go in reverse order
}

// Permute applies p to the rows of a.
func Permute[T strided.Float](p Pivots, a strided.Matrix[T]) {
	if len(p.Rows) == 0 || a.Empty() {
		return
	}
	if max(len(p.Rows), a.Cols()) < permuteUnit {
		permute(&p, a)
		return
	}
	team := workers.Hire(min(workers.Share(float64(len(p.Rows))*float64(a.Cols()), threshold.ThreadSwaps), (a.Cols()-1)/permuteUnit+1))
	defer team.Dismiss()
	PermuteWith(team, p, a)
}

// PermuteWith is [Permute] on a team, or with nil on the caller alone.
func PermuteWith[T strided.Float](team *workers.Team, p Pivots, a strided.Matrix[T]) {
	if len(p.Rows) == 0 || a.Empty() {
		return
	}
	tasks := min(team.Share(float64(len(p.Rows))*float64(a.Cols()), threshold.TaskElements), (a.Cols()-1)/permuteUnit+1)
	workers.Do(team, tasks, permutation[T]{p, a, tasks})
}

// permuteUnit keeps threads off each other's cache lines, mostly.
const permuteUnit = 64

type permutation[T strided.Float] struct {
	p     Pivots
	a     strided.Matrix[T]
	tasks int
}

func (job permutation[T]) Run(task int) {
	lo, hi := workers.Cut(job.a.Cols(), permuteUnit, job.tasks, task)
	permute(&job.p, job.a.Block(0, lo, job.a.Rows(), hi-lo))
}

func permute[T strided.Float](pivots *Pivots, a strided.Matrix[T]) {
	p, first, direction, relative := pivots.Rows, 0, 1, 1
	if pivots.Inverse {
		first, direction = len(p)-1, -1
	}
	if pivots.Absolute {
		relative = 0
	}
	if a.ColStride() != 1 || a.Cols() <= 2 {
		for j := range a.Cols() {
			column := a.Block(0, j, a.Rows(), 1)
			for i := first; uint(i) < uint(len(p)); i += direction {
				x, y := column.Ptr(i, 0), column.Ptr(i*relative+p[i], 0)
				*x, *y = *y, *x
			}
		}
		return
	}
	swap := asm.Swap[T]()
	var args kernel.Swap
	args.Relative = relative
	args.Pivots, args.ARow, args.Direction = unsafe.Pointer(&p[0]), a.RowStride(), direction
	for j := 0; j < a.Cols(); j += args.Cols {
		args.A, args.Cols = a.Address(0, j), min(a.Cols()-j, threshold.CallElements)
		// A row costs a cache miss however short it is.
		perCall := threshold.CallElements >> bits.Len(uint(max(args.Cols, 64)-1))
		for done := 0; done < len(p); done += perCall {
			args.First, args.Count = first+done*direction, min(perCall, len(p)-done)
			swap.Call(&args)
		}
	}
}
