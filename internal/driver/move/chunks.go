package move

import (
	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/kernel"
)

// Chunks holds a tall matrix as chunks of rows, each with contiguous and aligned columns.
// Rows of zeros make up a multiple of kernel.PassRows.
//
// The first chunks lie in borrowed memory. If the matrix is large and gapless, that is only one or two, and
// each of the others goes where the rows of an earlier one were, which are then still in the first cache.
type Chunks[T strided.Float] struct {
	Rows, ChunkRows int
	Count, Borrowed int // chunks
	Step            int // from one to the next, unless that is the first not to be borrowed

	matrix            strided.Matrix[T]
	borrowed, inPlace strided.Matrix[T] // the first chunk of each kind
	buffer            *scratch.Buffer
}

// FitsByColumns reports whether a copy of a with contiguous columns may be borrowed.
func FitsByColumns[T strided.Float](a strided.Matrix[T]) bool {
	return a.Rows() < scratch.Limit/strided.Size[T]()/a.Cols()-64
}

// Cut moves a into chunks, which leaves its elements in disorder until [Chunks.Join].
// It must be gapless with at most threshold.ChunkedCols columns, or else fit by columns.
func (c *Chunks[T]) Cut(a strided.Matrix[T]) {
	const line = 64
	m, n := a.Rows(), a.Cols()
	rows := threshold.ChunkRows(m, n, kernel.PassRows)
	c.matrix, c.Rows, c.ChunkRows, c.Count = a, (m+kernel.PassRows-1)&-kernel.PassRows, rows, (m+rows-1)/rows
	if !IsGapless(a) || !threshold.ChunksInPlace(m, n) {
		var room strided.Matrix[T]
		room, c.buffer = scratch.Matrix[T](n, c.Rows)
		c.borrowed, c.Borrowed, c.Step = room.T(), c.Count, rows
		Copy(c.borrowed.Top(m), a)
		Scale(0, c.borrowed.Below(m))
		return
	}
	unaligned := int(-uintptr(a.Data())%line) / strided.Size[T]()
	c.inPlace, c.Borrowed, c.Step = strided.New(a.Ptr(0, unaligned), rows, n, 1, rows), 1+min(unaligned, 1), rows*n
	var room *T
	room, c.buffer = scratch.Get[T](c.Borrowed * c.Step)
	c.borrowed = strided.New(room, rows, n, 1, rows)
	last, f := c.Count-1, asm.Deinterleave[T]()
	for k := range last {
		interleave(f, a.Block(k*rows, 0, rows, n), c.At(k), threshold.InterleaveAhead)
	}
	rest := a.Below(last * rows)
	Copy(c.At(last).Top(rest.Rows()), rest)
	Scale(0, c.At(last).Below(rest.Rows()))
}

// Join puts the matrix back.
func (c *Chunks[T]) Join() {
	defer c.buffer.Release()
	a, rows, last := c.matrix, c.ChunkRows, c.Count-1
	if c.Borrowed == c.Count {
		Copy(a, c.borrowed.Top(a.Rows()))
		return
	}
	rest, f := a.Below(last*rows), asm.Interleave[T]()
	Copy(rest, c.At(last).Top(rest.Rows()))
	// The chunk before is fetched ahead.
	for k := last - 1; k >= 0; k-- {
		interleave(f, a.Block(k*rows, 0, rows, a.Cols()), c.At(k), -(c.Borrowed+1)*c.Step)
	}
}

// At returns chunk k.
func (c *Chunks[T]) At(k int) strided.Matrix[T] {
	first, rows := c.borrowed, min(c.ChunkRows, c.Rows-k*c.ChunkRows)
	if k >= c.Borrowed {
		first, k = c.inPlace, k-c.Borrowed
	}
	return first.Block(k*c.Step, 0, rows, first.Cols())
}

// Row returns row i.
func (c *Chunks[T]) Row(i int) strided.Matrix[T] {
	if c.Borrowed == c.Count {
		return c.borrowed.Block(i, 0, 1, c.matrix.Cols())
	}
	return c.At(i/c.ChunkRows).Block(i%c.ChunkRows, 0, 1, c.matrix.Cols())
}
