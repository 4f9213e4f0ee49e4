package engine

import (
	"slices"

	"github.com/goflame/goflame/derive/internal/ir/program"
)

// Limits on the stages that share a sweep, and on the sweeps that are kept as each stage is added.
const (
	maxRun   = 4
	maxFused = 8
)

// fuse extends runs by the loops of the following stages for as long as some can share
// the sweep, and returns the longest. It returns none if the next stage cannot.
func (c *composite) fuse(runs []run) (fused []run) {
	first := runs[0][0].stage
	for stage := first + 1; stage < min(len(c.Stages), first+maxRun) && c.Stages[first].Pivots() == nil && c.Stages[stage].Pivots() == nil; stage++ {
		f, err := c.loops(stage)
		if err != nil {
			break
		}
		var longer []run
		for _, r := range runs {
			for _, v := range f.Variants {
				next := c.lift(stage, f, v, r)
				if len(longer) < maxFused && !slices.ContainsFunc(r, func(p piece) bool { return !c.canFollow(p, next) }) {
					longer = append(longer, append(slices.Clone(r), next))
				}
			}
		}
		if longer == nil {
			break
		}
		runs, fused = longer, longer
	}
	return fused
}

// Two iterations cut a dimension into five fifths: what lies before the first, its own
// part, what lies between, the part of the second, and the rest. These give the first
// fifth of each of an iteration's three parts, and the end.
var (
	nearerStart = [4]int{0, 1, 2, 5}
	nearerEnd   = [4]int{0, 3, 4, 5}
)

// canFollow reports whether each iteration of b can run right after the same iteration of a. This is
// Low's condition: b uses only what a has finished, and changes nothing that a has yet to use.
func (c *composite) canFollow(a, b piece) bool {
	if len(a.Sweeps) != 1 || !slices.Equal(a.Sweeps, b.Sweeps) || len(a.Final) > 0 {
		return false
	}
	early, late := nearerStart, nearerEnd
	if a.Sweeps[0].Backward {
		early, late = late, early
	}
	toCome := c.uses(slices.Concat(a.Blocked, a.Unblocked), late, a.Sweeps[0].Dim)
	for place, written := range c.uses(slices.Concat(b.Init, b.Blocked, b.Unblocked), early, a.Sweeps[0].Dim) {
		if writtenLater, used := toCome[place]; used && (written || writtenLater) {
			return false
		}
	}
	return true
}

// A place is a block of storage, by its fifths.
type place struct {
	storage  string
	row, col int
}

// uses returns the places that body touches, and whether it writes them.
func (c *composite) uses(body []program.Stmt, fifths [4]int, dim string) map[place]bool {
	written := map[place]bool{}
	bounds := func(side string, span program.Span) (from, to int) {
		if side != dim {
			return 0, 1
		}
		from, to = span.Parts()
		return fifths[from], fifths[to]
	}
	for _, s := range body {
		for i, r := range program.Refs(s) {
			o := c.Operand(r.Operand)
			if o == nil {
				continue // a temporary is its loop's own
			}
			writes := program.AccessOf(s, i, func(name string) *program.Operation { return c.find(name).Operation }) != program.In
			top, bottom := bounds(o.Rows, r.Rows)
			left, right := bounds(o.Cols, r.Cols)
			for row := top; row < bottom; row++ {
				for col := left; col < right; col++ {
					if at := (place{r.Operand, row, col}); row == col || r.Structure.Stores(row, col) {
						written[at] = written[at] || writes
					}
				}
			}
		}
	}
	return written
}
