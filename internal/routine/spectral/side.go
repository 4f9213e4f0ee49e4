package spectral

import (
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/routine/condense"
	"github.com/goflame/goflame/internal/routine/divide"
	"github.com/goflame/goflame/internal/routine/workspace"
)

// A side is the vectors on one side of a matrix: the Q that condensed it, times the vectors of the condensed matrix.
//
// As a rule those are found first, and then Q is applied to them. The two stages of a band are much cheaper to form than
// to apply. So there the basis starts as Qᵀ, and the solver carries it along.
type side struct {
	q     condense.Reflectors
	basis matrix // with a row for each value, or empty
	all   matrix // the basis, and below it any further columns of Q
}

// basesFor returns what the bases hold when the solver starts.
func basesFor(vectors, throughBand bool) divide.Bases {
	switch {
	case !vectors:
		return divide.None
	case throughBand:
		return divide.Full
	}
	return divide.Zeros
}

// sideSize returns the room for the basis of a rows×cols matrix of vectors, of which n belong to values.
func sideSize(rows, cols, n int, bases divide.Bases) int {
	switch {
	case cols == 0:
		return 0
	case bases == divide.Full:
		return condense.FormSize(cols, rows)
	}
	return workspace.MatrixSize(n, n)
}

// startSide takes the basis for the columns of dst, of which n belong to values.
func startSide(q condense.Reflectors, dst matrix, n int, room *workspace.Room) side {
	switch {
	case dst.Empty():
		return side{}
	case !q.ThroughBand():
		return side{q: q, basis: room.ZeroMatrix(n, n)}
	}
	all := condense.TakeBasis(room, dst.Cols(), dst.Rows())
	q.Form(all)
	return side{q, all.Top(n), all}
}

// reset prepares the basis for the iteration, whatever has happened to it.
func (s *side) reset() {
	if s.q.ThroughBand() {
		move.Scale(0, s.all)
		s.q.Form(s.all)
	} else {
		condense.Border(s.basis, 0)
	}
}

// finish writes the vectors to the columns of dst.
func (s *side) finish(dst matrix, room workspace.Room) {
	if s.q.ThroughBand() {
		move.Copy(dst, s.all.T())
	} else if !dst.Empty() {
		s.q.Expand(dst, s.basis, room)
	}
}
