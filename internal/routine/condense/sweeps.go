package condense

import (
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/driver/vector"
	"github.com/goflame/goflame/internal/kernel"
	"github.com/goflame/goflame/internal/routine/workspace"
)

// Sweep i clears row i of a band beyond the first element above the diagonal. That makes a bulge, whose first row it
// clears in turn, and so on down. Its step on level l changes only the width rows from i + 1 + l·width on,
// so it can be taken as soon as the sweep before has taken its step on level l + 1.
//
// A few sweeps make a convoy, each one level behind the last, and a convoy goes as many levels
// at a time as it has sweeps. Convoys that start two such legs apart never meet, and can go side by side.
const convoy = threshold.BandSweeps

// Blocks are widened to whole granules, with zeros in the vectors that multiply them.
const (
	padded   = width + kernel.MaxGranule
	bandRow  = padded + width + padded // the stored elements of a row, from padded before the diagonal on
	sweepRow = padded + (padded + width) + width + width
)

// sweeps is a band on its way to two diagonals.
type sweeps struct {
	a           matrix // only what lies near the diagonal exists
	symmetric   bool
	left, right bulges
	vectors     matrix    // each sweep has a row, for its [factors]
	tau         []float64 // from the right
	// Convoys from the oldest on take a leg in each round.
	round, oldest int
}

func chaseSize(n int) int {
	return workspace.VectorSize((n+1)*(bandRow+1)) + workspace.MatrixSize(n, sweepRow) + workspace.VectorSize(n)
}

// chase reduces the diagonal of A and the width diagonals above it to d and e. A symmetric band has no left bulges of its own.
func chase(a matrix, symmetric bool, d, e []float64, left, right bulges, room workspace.Room) {
	n := len(d)
	band := strided.New(&room.Zeros((n + 1) * (bandRow + 1))[padded], n, workspace.Whole(n), bandRow, 1)
	for i := range n {
		end := min(i+width+1, n)
		row := vector.Row(a, i).Slice(i, end)
		if vector.Copy(vector.Row(band, i).Slice(i, end), row); symmetric {
			vector.Copy(vector.Column(band, i).Slice(i, end), row)
		}
	}
	s := sweeps{a: band, symmetric: symmetric, left: left, right: right, vectors: room.Matrix(n, sweepRow), tau: room.Vector(n)}
	team := workers.Hire(s.legs(0) / 2)
	defer team.Dismiss()
	for convoys := (n - 2 + convoy - 1) / convoy; s.oldest < convoys; s.round++ {
		workers.Do(team, min(s.round/2+1, convoys)-s.oldest, s)
		if s.round+1 == 2*s.oldest+s.legs(s.oldest) {
			s.oldest++
		}
	}
	for i := range n {
		if d[i] = *band.Ptr(i, i); i < n-1 {
			e[i] = *band.Ptr(i, i+1)
		}
	}
}

// levels returns the number of steps in a sweep of a band of order n.
func levels(n, sweep int) int { return (n - 2 - sweep + width - 1) / width }

// legs returns the number of rounds that a convoy takes.
func (s *sweeps) legs(c int) int { return (levels(s.a.Rows(), c*convoy)+convoy-2)/convoy + 1 }

// Run takes a leg of one convoy.
func (s sweeps) Run(task int) {
	c := s.oldest + task
	leg := s.round - 2*c
	for lead := leg * convoy; lead < (leg+1)*convoy; lead++ {
		for j := range min(convoy, lead+1) {
			if sweep, level := c*convoy+j, lead-j; level < levels(s.a.Rows(), sweep) {
				s.step(sweep, level)
			}
		}
	}
}
