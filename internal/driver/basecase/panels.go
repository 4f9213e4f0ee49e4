package basecase

import (
	"unsafe"

	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/kernel"
)

// Apply computes B := L⁻¹·B, or unless solving B := L·B, for the lower triangle of l, of order 1 to threshold.CallTriangle.
func Apply[T strided.Float](solving bool, l, b strided.Matrix[T], unit bool) {
	if b.ColStride() == 1 && threshold.SmallTriangular(b.Rows(), b.Cols()) {
		InPlace(solving, l, b, unit)
		return
	}
	var job panels[T]
	job.l, job.b, job.unit, job.solving = l, b, unit, solving
	if threads := workers.Share(job.multiplies(), threshold.ThreadProducts); threads > 1 {
		job.hire(threads)
	} else {
		job.columns(0, b.Cols())
	}
}

// ApplyWith is [Apply] on a team, or with nil on the caller alone.
// The bits of a column do not depend on the other columns, nor on how many there are.
func ApplyWith[T strided.Float](team *workers.Team, solving bool, l, b strided.Matrix[T], unit bool) {
	job := panels[T]{l: l, b: b, unit: unit, solving: solving}
	job.share(team)
}

// panels cuts B into panels of columns. They are independent, so threads share them out.
type panels[T strided.Float] struct {
	l, b          strided.Matrix[T]
	tasks         int
	unit, solving bool
}

func (job *panels[T]) multiplies() float64 {
	return float64(job.b.Rows()*job.b.Rows()/2) * float64(job.b.Cols())
}

func (job *panels[T]) hire(threads int) {
	team := workers.Hire(min(threads, (job.b.Cols()-1)/asm.Width[T]()+1))
	defer team.Dismiss()
	job.share(team)
}

func (job *panels[T]) share(team *workers.Team) {
	job.tasks = workers.Tasks(team.Share(job.multiplies(), threshold.TaskProducts), (job.b.Cols()-1)/asm.Width[T]()+1)
	workers.Do(team, job.tasks, *job)
}

func (job panels[T]) Run(task int) {
	job.columns(workers.Cut(job.b.Cols(), asm.Width[T](), job.tasks, task))
}

func (job *panels[T]) columns(lo, hi int) {
	m := job.b.Rows()
	width := hi - lo
	if width > asm.Width[T]() && max(m, width) > 32 { // or the divisions would show
		width = min(width, threshold.TriangularPanel(m, asm.Width[T](), job.b.ColStride() != 1))
	}
	if job.b.ColStride() == 1 && m <= threshold.InPlaceRows {
		for j := lo; j < hi; j += width {
			b := job.b.Block(0, j, m, min(width, hi-j))
			inTiles(job.solving, job.unit, job.b.Cols() > threshold.NearSides/m, job.l, b, b)
		}
		return
	}
	l := job.l
	if threshold.CopiesTriangle(m, (hi-lo)/asm.Width[T](), l.ColStride()*strided.Size[T]()) {
		byRows, buffer := scratch.Matrix[T](m, m)
		defer buffer.Release()
		move.CopyLower(byRows, l, job.unit)
		l = byRows
	}
	// Every tile reads all the rows above it, so those are kept close together.
	room, buffer := scratch.Matrix[T](m, width)
	for j := lo; j < hi; j += width {
		b := job.b.Block(0, j, m, min(width, hi-j))
		x := room.Left(b.Cols())
		if b.ColStride() != 1 || !job.solving {
			move.Copy(x, b)
		}
		if b.ColStride() == 1 {
			inTiles(job.solving, job.unit, true, l, b, x)
			continue
		}
		inTiles(job.solving, job.unit, false, l, x, x)
		move.Copy(b, x)
	}
	buffer.Release()
}

// InPlace is [Apply] in one call of the kernel, for a small B with contiguous rows.
func InPlace[T strided.Float](solving bool, l, b strided.Matrix[T], unit bool) {
	inTiles(solving, unit, false, l, b, b)
}

// inTiles is one call of the kernel, which reads the rows above a tile from x.
func inTiles[T strided.Float](solving, unit, fetches bool, l, b, x strided.Matrix[T]) {
	var diagonal [kernel.MaxRows]T
	var args kernel.Solve
	size := strided.Size[T]()
	args.L, args.LRow, args.LCol, args.Room = l.Data(), l.RowStride()*size, l.ColStride()*size, unsafe.Pointer(&diagonal)
	args.B, args.BRow, args.X, args.XRow = b.Data(), b.RowStride()*size, x.Data(), x.RowStride()*size
	args.Rows, args.Cols = b.Rows(), b.Cols()
	tiles := asm.Product[T]()
	if unit {
		args.Unit = 1
	}
	if b.Data() != x.Data() {
		args.Apart = 1
	}
	if fetches {
		args.Fetches = 1
	}
	if !solving {
		// A product adds up a tile's own rows first, so its bits depend on the height of the tiles.
		args.Height = tiles.Rows[tiles.Vectors-1]
		args.First = min(args.Height, args.Rows)
		asm.Multiply[T]().Call(&args)
		return
	}
	_, args.Height, _ = tiles.Fit(min(args.Cols, tiles.Width()))
	// The odd rows are the top ones, where they have no update to do at a short tile's speed.
	args.First = int(uint32(args.Rows-1)%uint32(args.Height)) + 1
	asm.Solve[T]().Call(&args)
}
