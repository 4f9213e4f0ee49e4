// Package partial adds up a long sum that has been cut into pieces. The cuts depend on
// the operands' shapes alone and the pieces are added in order, so any number of
// threads gives the same bits.
package partial

import (
	"unsafe"

	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/kernel"
)

// Sums is a vector for each piece.
type Sums[T strided.Float] struct {
	pieces strided.Matrix[T] // one to a row
	buffer *scratch.Buffer
}

// Pieces returns into how many pieces to cut a sum of vectors, if it is long enough for so many.
func Pieces[T strided.Float](wanted float64, length int) int {
	const room = scratch.Limit / 2
	if length > room/strided.Size[T]() {
		return 1
	}
	return max(1, min(int(min(wanted, threshold.MostPieces)), room/strided.Size[T]()/scratch.Stride[T](length)))
}

// Borrow returns vectors with arbitrary contents. [Sums.Release] gives them back.
func Borrow[T strided.Float](pieces, length int) Sums[T] {
	room, buffer := scratch.Matrix[T](pieces, length)
	return Sums[T]{room, buffer}
}

func (s Sums[T]) Release() { s.buffer.Release() }

// Count returns the number of pieces.
func (s Sums[T]) Count() int { return s.pieces.Rows() }

// Piece returns the vector of one piece.
func (s Sums[T]) Piece(i int) []T { return unsafe.Slice(s.pieces.Ptr(i, 0), s.pieces.Cols()) }

// Total adds the other pieces to the first, and returns that.
func (s Sums[T]) Total(team *workers.Team) []T {
	workers.Do(team, (s.pieces.Cols()-1)/segment+1, addition[T](s))
	return s.Piece(0)
}

// segment is how many elements of the total are finished at a time, in the first cache.
const segment = 256

type addition[T strided.Float] Sums[T]

func (job addition[T]) Run(task int) {
	first := task * segment
	args := kernel.Map{Y: job.pieces.Address(0, first), N: min(segment, job.pieces.Cols()-first), IncX: 1, IncY: 1, A: 1}
	for i := 1; i < job.pieces.Rows(); i++ {
		args.X = job.pieces.Address(i, first)
		asm.Axpy[T]().Call(&args)
	}
}
