package condense

import (
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/driver/vector"
	"github.com/goflame/goflame/internal/routine/workspace"
)

// sums is a vector that a pass adds to. Each part of the pass has a row of its own.
type sums struct{ rows matrix }

func sumsSize(elements, n int) int { return workspace.MatrixSize(threshold.CondenseParts(elements), n) }

func takeSums(room *workspace.Room, elements, n int) sums {
	return sums{room.Matrix(threshold.CondenseParts(elements), workspace.Whole(n))}
}

// start clears a part's sum from element first on, and returns all of it.
func (s sums) start(part, first int) []float64 {
	row := workspace.Row(s.rows, part)
	move.Clear(row[first:])
	return row
}

// total adds up the parts in a fixed order, from element first on, and returns all of the result.
func (s sums) total(parts, first int) []float64 {
	row := workspace.Row(s.rows, 0)
	for part := 1; part < parts; part++ {
		vector.Axpy(1, vector.Of(workspace.Row(s.rows, part)[first:]), vector.Of(row[first:]))
	}
	return row
}

// eachCall cuts the rows from lo up to hi into runs for one call of a kernel, in multiples of unit.
// Passes go down and up in turn, so that each starts on what the last one left in the cache.
func eachCall(lo, hi, unit, cols int, upwards bool, call func(first, rows int)) {
	step := hi - lo
	if step*cols > threshold.CallCondense {
		step = max(threshold.CallCondense/cols&^(unit-1), unit)
	}
	for done := 0; done < hi-lo; done += step {
		if rows := min(step, hi-lo-done); upwards {
			call(hi-done-rows, rows)
		} else {
			call(lo+done, rows)
		}
	}
}

// A cut divides a pass into parts, and those among threads. A thread takes
// neighbouring parts, the same ones at each step, which then stay in its cache.
type cut struct {
	parts, threads int
	upwards        bool
}

func cutFor(team *workers.Team, step, elements int) cut {
	parts := threshold.CondenseParts(elements)
	return cut{parts, min(parts, team.Size()), step%2 == 1}
}

// each calls do for the parts of one thread, in the direction of the pass.
func (c cut) each(thread int, do func(part int)) {
	lo, hi := thread*c.parts/c.threads, (thread+1)*c.parts/c.threads
	for i := range hi - lo {
		if c.upwards {
			do(hi - 1 - i)
		} else {
			do(lo + i)
		}
	}
}

// hire returns the team for the passes over a matrix of so many elements. The caller must dismiss it.
func hire(elements int) *workers.Team {
	return workers.Hire(min(workers.Share(float64(elements), threshold.ThreadCondense), threshold.CondenseParts(elements)))
}
