package basecase

import (
	"math"
	"unsafe"

	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/kernel"
)

// tallLU is the right-looking variant with one pass down the rows for each pivot. A pivot's row
// moves to top and leaves zeros behind, so that every pass may take all the rows.
type tallLU[T strided.Float] struct {
	move.Chunks[T]
	top        strided.Matrix[T]
	pivots     []int
	team       *workers.Team
	candidates *[threshold.MostPieces]int // for a pivot, by task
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
	t.takePivot(0, t.pass(0, 0, 1))
	t.factor(0, n)
	t.pass(n-1, n, n)
	t.Join()
	move.Copy(a.Top(n), t.top)
	buffer.Release()
}

// factor finds the pivots after lo and before hi. Column hi−1 is left to be divided.
func (t *tallLU[T]) factor(lo, hi int) {
	for hi-lo > 1 {
		next := lo + min((hi-lo)/2, kernel.PassBlock)
		t.factor(lo, next)
		t.takePivot(next, t.pass(lo, next, hi))
		lo = next
	}
}

// noRow is the candidate of rows that hold only zeros and NaNs.
const noRow = -1

// A pass updates the columns from next to hi by those from lo to next, and searches column next.
type pass[T strided.Float] struct {
	tallLU[T]
	lo, next, hi, tasks int
}

// pass returns the row of the next pivot.
func (t *tallLU[T]) pass(lo, next, hi int) int {
	job := pass[T]{*t, lo, next, hi, min(t.team.Share(float64(t.Rows)*float64(hi-lo), threshold.TaskElements), t.Count-1, threshold.MostPieces)}
	if job.tasks <= 1 {
		return max(job.over(0, t.Count), next)
	}
	row := job.over(0, 1) // which updates top for the others
	workers.Do(t.team, job.tasks, job)
	for _, other := range t.candidates[:job.tasks] {
		row = job.better(row, other)
	}
	return max(row, next)
}

func (p pass[T]) Run(task int) {
	lo, hi := workers.Cut(p.Count-1, 1, p.tasks, task)
	p.candidates[task] = p.over(lo+1, hi+1)
}

// over runs the pass on some chunks, and returns their candidate for the pivot.
func (p *pass[T]) over(first, last int) (row int) {
	var args kernel.Pass
	var found [2]int
	args.Top, args.TopCol, args.Found = p.top.Address(p.lo, p.lo), p.top.ColStride(), unsafe.Pointer(&found)
	args.ACol, args.ChunkRows, args.Gap = p.At(0).ColStride(), p.ChunkRows, p.Step-p.ChunkRows
	args.Block, args.Cols, args.Leads = p.next-p.lo, p.hi-p.next, 1-min(first, 1)
	elements := p.ChunkRows * (p.hi - p.lo) // in a chunk
	args.Ahead = threshold.ChunksAhead(p.Rows*p.top.Cols(), elements) * p.Step
	row = noRow
	for k, end := first, 0; k < last; k = end {
		if end = min(k+threshold.CallLUPanel/elements, last); k < p.Borrowed {
			end = min(end, p.Borrowed)
		}
		args.A, args.Rows = p.At(k).Address(0, p.lo), min(end*p.ChunkRows, p.Rows)-k*p.ChunkRows
		asm.Pass[T]().Call(&args)
		row, args.Leads = p.better(row, (k+found[0])*p.ChunkRows+found[1]), 0
	}
	return row
}

// better chooses between a candidate and a later one.
func (p *pass[T]) better(row, later int) int {
	if p.next < p.hi && p.magnitude(later) > p.magnitude(row) {
		return later
	}
	return row
}

func (p *pass[T]) magnitude(row int) float64 {
	if row == noRow {
		return 0
	}
	return math.Abs(float64(*p.Row(row).Ptr(0, p.next)))
}

// takePivot swaps row k with another, and then moves it to top.
func (t *tallLU[T]) takePivot(k, row int) {
	t.pivots[k] = row - k
	upper, lower := t.Row(k), t.Row(row)
	for j := range upper.Cols() {
		x, y := upper.Ptr(0, j), lower.Ptr(0, j)
		*t.top.Ptr(k, j), *y = *y, *x
		*x = 0
	}
}
