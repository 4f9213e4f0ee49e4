package basecase

import (
	"math"
	"unsafe"

	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/driver/gemm"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/kernel"
)

// tallLU is the right-looking variant with one pass down the rows for each pivot.
// A pivot's row moves to top and leaves zeros behind, so that every pass may take all the rows.
type tallLU[T strided.Float] struct {
	move.Chunks[T]
	top    strided.Matrix[T]
	pivots []int

	// The current pass updates the columns from next to hi by those from lo to next, and searches column next.
	lo, next, hi int

	team       *workers.Team
	tasks      int
	candidates *[threshold.MostPieces]int // for the pivot, by task
}

// TallLU factors a tall matrix that [move.Chunks.Cut] takes. Each pivot counts from its own row.
func TallLU[T strided.Float](a strided.Matrix[T], pivots []int) {
	n := a.Cols()
	top, buffer := scratch.Matrix[T](n, n)
	var t tallLU[T]
	t.top, t.pivots = top.T(), pivots
	if t.team = workers.Hire(workers.Share(float64(a.Rows())*float64(n*n), threshold.ThreadTallLU)); t.team != nil {
		defer t.team.Dismiss()
		t.candidates = new([threshold.MostPieces]int)
	}
	t.Cut(a)
	t.takePivot(t.pass(0, 0, 1))
	t.factor(0, n)
	t.pass(n-1, n, n)
	t.Join()
	move.Copy(a.Top(n), t.top)
	buffer.Release()
}

// factor finds the pivots after lo and before hi. Column hi−1 is left to be divided.
func (t *tallLU[T]) factor(lo, hi int) {
	for hi-lo > threshold.PassCols {
		next := lo + ((hi-lo)/2+kernel.PassBlock-1)&-kernel.PassBlock
		t.factor(lo, next)
		t.pass(next-1, next, next)
		t.update(lo, next, hi)
		t.takePivot(t.pass(next, next, next+1))
		lo = next
	}
	for hi-lo > 1 {
		next := lo + min((hi-lo)/2, kernel.PassBlock)
		t.factor(lo, next)
		t.takePivot(t.pass(lo, next, hi))
		lo = next
	}
}

// update does the work of a pass for a wide block, by products, but neither divides nor searches.
func (t *tallLU[T]) update(lo, next, hi int) {
	Apply(true, t.top.Slice(lo, next, lo, next), t.top.Slice(lo, next, next, hi), true)
	t.lo, t.next, t.hi, t.tasks = lo, next, hi, workers.Tasks(t.team.Size(), t.Count)
	workers.Do(t.team, t.tasks, tallProduct[T](*t))
}

type tallProduct[T strided.Float] tallLU[T]

func (t tallProduct[T]) Run(task int) {
	u := t.top.Slice(t.lo, t.next, t.next, t.hi).T()
	for k, last := workers.Cut(t.Count, 1, t.tasks, task); k < last; k++ {
		columns := t.At(k).T()
		gemm.With(nil, -1, u, columns.Top(t.next).Below(t.lo), 1, columns.Top(t.hi).Below(t.next))
	}
}

// pass returns the row with the first largest magnitude, or 0 if there are only zeros and NaNs.
func (t *tallLU[T]) pass(lo, next, hi int) int {
	if t.lo, t.next, t.hi = lo, next, hi; t.team == nil {
		return t.over(0, t.Count)
	}
	row := t.over(0, 1) // which updates top for the others
	t.tasks = min(t.team.Share(float64(t.Rows)*float64(hi-lo), threshold.TaskElements), t.Count-1, len(t.candidates))
	workers.Do(t.team, t.tasks, *t)
	for _, other := range t.candidates[:t.tasks] {
		row = t.better(row, other)
	}
	return row
}

func (t tallLU[T]) Run(task int) {
	first, last := workers.Cut(t.Count-1, 1, t.tasks, task)
	t.candidates[task] = t.over(first+1, last+1)
}

// over runs the pass on some chunks, and returns their candidate for the pivot.
func (t *tallLU[T]) over(first, last int) (row int) {
	var args kernel.Pass
	var found [2]int
	args.Top, args.TopCol, args.Found = t.top.Address(t.lo, t.lo), t.top.ColStride(), unsafe.Pointer(&found)
	args.ChunkRows, args.Gap = t.ChunkRows, t.Step-t.ChunkRows
	args.Block, args.Cols, args.Leads = t.next-t.lo, t.hi-t.next, 1-min(first, 1)
	elements := t.ChunkRows * (t.hi - t.lo) // in a chunk
	args.Ahead = threshold.ChunksAhead(t.Rows*t.top.Cols(), elements) * t.Step
	for k, end := first, last; k < last; k, end = end, last {
		if k < t.Borrowed {
			end = min(end, t.Borrowed)
		}
		if (end-k)*elements > threshold.CallLUPanel {
			end = k + threshold.CallLUPanel/elements
		}
		chunk := t.At(k)
		args.A, args.ACol, args.Rows = chunk.Address(0, t.lo), chunk.ColStride(), min(end*t.ChunkRows, t.Rows)-k*t.ChunkRows
		asm.Pass[T]().Call(&args)
		args.Leads = 0
		if candidate := (k+found[0])*t.ChunkRows + found[1]; k == first {
			row = candidate
		} else {
			row = t.better(row, candidate)
		}
	}
	return row
}

// better chooses between a candidate and a later one. A NaN counts as zero.
func (t *tallLU[T]) better(row, later int) int {
	if t.next == t.hi {
		return row
	}
	size := func(i int) float64 { return math.Abs(float64(*t.Row(i).Ptr(0, t.next))) }
	if x := size(later); x > 0 && !(size(row) >= x) {
		return later
	}
	return row
}

// takePivot swaps the next row with the one that a pass found, and then moves it to top.
func (t *tallLU[T]) takePivot(row int) {
	k := t.next
	row = max(row, k)
	t.pivots[k] = row - k
	upper, lower, kept := t.Row(k), t.Row(row), t.top.Below(k)
	for j := range upper.Cols() {
		x, y := upper.Ptr(0, j), lower.Ptr(0, j)
		*kept.Ptr(0, j), *y = *y, *x
		*x = 0
	}
}
