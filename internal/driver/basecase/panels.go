package basecase

import (
	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/kernel"
)

// Solve computes B := L⁻¹·B for the lower triangle of l, of order 1 to threshold.CallTriangle.
func Solve[T strided.Float](l, b strided.Matrix[T], unit bool) {
	var job panels[T]
	job.tiles, job.solving = asm.Solve[T](), true
	job.start(l, b, unit)
}

// Multiply computes B := L·B, like [Solve].
func Multiply[T strided.Float](l, b strided.Matrix[T], unit bool) {
	var job panels[T]
	job.tiles = asm.Multiply[T]()
	job.start(l, b, unit)
}

// ApplyWith is [Solve], or else [Multiply], on a team or with nil on the caller alone.
// The bits of a column do not depend on the other columns, nor on how many there are.
func ApplyWith[T strided.Float](team *workers.Team, solving bool, l, b strided.Matrix[T], unit bool) {
	job := panels[T]{tiles: asm.Multiply[T](), l: l, b: b, unit: unit, solving: solving, oneHeight: !solving}
	if solving {
		job.tiles = asm.Solve[T]()
	}
	job.share(team)
}

// panels cuts B into panels of columns, each as wide as a register tile. They
// are independent, so threads share them out.
type panels[T strided.Float] struct {
	tiles         *kernel.Tiles[kernel.Solve]
	l, b          strided.Matrix[T]
	tasks         int
	unit, solving bool
	// A product adds up a tile's own rows first, so its bits depend on the height of the tiles.
	oneHeight bool
}

func (job *panels[T]) multiplies() float64 {
	return float64(job.b.Rows()*job.b.Rows()/2) * float64(job.b.Cols())
}

func (job *panels[T]) start(l, b strided.Matrix[T], unit bool) {
	job.l, job.b, job.unit = l, b, unit
	if threads := workers.Share(job.multiplies(), threshold.ThreadProducts); threads > 1 {
		job.hire(threads)
	} else {
		job.columns(0, b.Cols())
	}
}

func (job *panels[T]) hire(threads int) {
	team := workers.Hire(min(threads, (job.b.Cols()-1)/job.tiles.Width()+1))
	defer team.Dismiss()
	job.share(team)
}

func (job *panels[T]) share(team *workers.Team) {
	job.tasks = workers.Tasks(team.Share(job.multiplies(), threshold.TaskProducts), (job.b.Cols()-1)/job.tiles.Width()+1)
	workers.Do(team, job.tasks, *job)
}

func (job panels[T]) Run(task int) {
	job.columns(workers.Cut(job.b.Cols(), job.tiles.Width(), job.tasks, task))
}

func (job *panels[T]) columns(lo, hi int) {
	m, width := job.b.Rows(), job.tiles.Width()
	if job.b.ColStride() == 1 && m <= threshold.InPlaceRows {
		for j := lo; j < hi; j += width {
			b := job.b.Block(0, j, m, min(width, hi-j))
			job.panel(b, b)
		}
		return
	}
	// Every tile reads all the rows above it, so those are kept close together.
	data, buffer := scratch.Get[T](m * width)
	for j := lo; j < hi; j += width {
		b := job.b.Block(0, j, m, min(width, hi-j))
		x := strided.New(data, m, b.Cols(), width, 1)
		if b.ColStride() != 1 || !job.solving {
			move.Copy(x, b)
		}
		if b.ColStride() == 1 {
			job.panel(b, x)
			continue
		}
		job.panel(x, x)
		move.Copy(b, x)
	}
	buffer.Release()
}

func (job *panels[T]) panel(b, x strided.Matrix[T]) {
	tiles, rows, last := job.tiles.Fit(b.Cols())
	if job.oneHeight {
		rows = job.tiles.Rows[job.tiles.Vectors-1]
	}
	var args kernel.Solve
	args.L, args.LRow, args.LCol = job.l.Data(), job.l.RowStride(), job.l.ColStride()
	if job.unit {
		args.Unit = 1
	}
	args.B, args.BRow, args.X, args.XRow, args.Last = b.Data(), b.RowStride(), x.Data(), x.RowStride(), last
	if b != x {
		args.Apart = 1
	}
	// The odd rows are the top ones, where they have no update to do at a short tile's speed.
	whole, rest := int(uint32(b.Rows())/uint32(rows)), int(uint32(b.Rows())%uint32(rows))
	if whole > 0 && !job.solving {
		args.Done, args.Tiles = b.Rows()-rows, whole
		tiles[rows-1].Call(&args)
	}
	if rest > 0 {
		args.Done, args.Tiles = 0, 1
		tiles[rest-1].Call(&args)
	}
	if whole > 0 && job.solving {
		args.Done, args.Tiles = rest, whole
		tiles[rows-1].Call(&args)
	}
}
