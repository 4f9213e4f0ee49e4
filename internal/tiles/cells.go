package tiles

import (
	"math/bits"

	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
)

// cells divides a matrix into rectangles, and remembers which tasks touch each. A task
// waits for the last one that wrote a cell, and before it writes for those that read it.
type cells[T strided.Float] struct {
	whole          strided.Matrix[T] // with contiguous rows
	rowLog, colLog int               // of the sides of a cell
	wide           int
	all            []cell
	readers        []reader
}

// Tasks and readers are counted from 1 here, so that 0 is none.
type (
	cell   struct{ writer, lastReader int32 }
	reader struct{ task, previous int32 }
)

func (c *cells[T]) reset(whole strided.Matrix[T], step int) {
	// Large cells are cheap to track, but tasks that share one wait for each other. So none spans the columns of two steps.
	const perSide = 32
	order := min(max(max(whole.Rows(), whole.Cols())/perSide, threshold.LeastTile), threshold.TileOrder)
	c.whole, c.rowLog = byRows(whole), bits.Len(uint(order))-1
	c.colLog = min(c.rowLog, bits.TrailingZeros(uint(step)))
	if 1<<c.colLog >= threshold.LeastTile {
		c.rowLog = c.colLog
	}
	if whole.ColStride() != 1 {
		c.rowLog, c.colLog = c.colLog, c.rowLog
	}
	c.wide = (c.whole.Cols()-1)>>c.colLog + 1
	c.all, c.readers = append(c.all[:0], make([]cell, c.wide*((c.whole.Rows()-1)>>c.rowLog+1))...), c.readers[:0]
}

func byRows[T strided.Float](a strided.Matrix[T]) strided.Matrix[T] {
	if a.ColStride() != 1 {
		return a.T()
	}
	return a
}

// order returns a size for tiles that is a whole number of cells.
func (c *cells[T]) order() int { return max(1<<min(c.rowLog, c.colLog), threshold.LeastTile) }

// under returns the first and last rows and columns of the cells that a block touches.
func (c *cells[T]) under(block strided.Matrix[T]) (top, bottom, left, right int) {
	if block.Empty() {
		return 0, -1, 0, -1
	}
	block = byRows(block)
	offset := int(uintptr(block.Data())-uintptr(c.whole.Data())) / strided.Size[T]()
	i, j := offset/c.whole.RowStride(), offset%c.whole.RowStride()
	return i >> c.rowLog, (i + block.Rows() - 1) >> c.rowLog, j >> c.colLog, (j + block.Cols() - 1) >> c.colLog
}

func (c *cells[T]) read(g *workers.Graph, task int, block strided.Matrix[T]) {
	top, bottom, left, right := c.under(block)
	// Neighbouring cells mostly have the same past, and so can share its record.
	var before, after cell
	for i := top; i <= bottom; i++ {
		row := c.all[i*c.wide:][left : right+1]
		for j, old := range row {
			if old != before || after.lastReader == 0 {
				if old.writer > 0 {
					g.After(int(old.writer - 1))
				}
				c.readers = append(c.readers, reader{int32(task + 1), old.lastReader})
				before, after = old, cell{old.writer, int32(len(c.readers))}
			}
			row[j] = after
		}
	}
}

func (c *cells[T]) write(g *workers.Graph, task int, block strided.Matrix[T]) {
	top, bottom, left, right := c.under(block)
	var before cell
	for i := top; i <= bottom; i++ {
		row := c.all[i*c.wide:][left : right+1]
		for j, old := range row {
			if old != before {
				if old.writer > 0 {
					g.After(int(old.writer - 1))
				}
				for r := old.lastReader; r > 0; r = c.readers[r-1].previous {
					g.After(int(c.readers[r-1].task - 1))
				}
				before = old
			}
			row[j] = cell{writer: int32(task + 1)}
		}
	}
}
