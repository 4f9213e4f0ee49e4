package condense

import (
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/driver/move"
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
	sweepRow = padded + width + width + padded
)

// sweeps is a band on its way to two diagonals.
type sweeps struct {
	a           matrix // only what lies near the diagonal exists
	symmetric   bool
	left, right bulges
	// Each sweep has a row for its reflector from the right, that from the left, and a product.
	vectors matrix
	tau     []float64 // from the right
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

// step works on the rows from lo up to hi, which hold a square on the diagonal and one beside it.
func (s *sweeps) step(sweep, level int) {
	n, lo := s.a.Rows(), sweep+1+level*width
	hi, end := min(lo+width, n), min(lo+2*width, n)
	if level == 0 {
		s.clearRow(sweep, 0, sweep, lo, hi)
	}
	if s.symmetric {
		// The square has moved one row down since the last sweep, and that row lacks its mirror image.
		vector.Copy(vector.Row(s.a, hi-1).Slice(lo, hi-1), vector.Column(s.a, hi-1).Slice(lo, hi-1))
	}
	s.fromRight(sweep, s.block(lo, hi, lo, hi))

	vectors, both := workspace.Row(s.vectors, sweep), s.block(lo, hi, lo, end)
	if s.symmetric {
		s.fromLeft(sweep, both, vectors[lo-workspace.Aligned(lo):][:hi-lo], s.tau[sweep])
	} else {
		u := vectors[padded:][:hi-lo]
		beta, tau := extract(vector.Column(s.a, lo).Slice(lo, hi), u)
		s.left.add(sweep, level, u, tau)
		s.fromLeft(sweep, both, u, tau)
		*s.a.Ptr(lo, lo) = beta
	}
	if end-hi > 1 {
		s.clearRow(sweep, level+1, lo, hi, end)
		s.fromRight(sweep, s.block(lo+1, hi, hi, end))
	}
}

// block returns the rows from top up to bottom, in the whole granules that cover the columns from lo up to hi.
func (s *sweeps) block(top, bottom, lo, hi int) matrix {
	lo = workspace.Aligned(lo)
	return s.a.Block(top, lo, bottom-top, workspace.Whole(hi)-lo)
}

func (s *sweeps) product(sweep, n int) vector.View[float64] {
	return vector.Of(workspace.Row(s.vectors, sweep)[padded+width:][:n])
}

// clearRow finds a sweep's next reflector from the right, from the columns of a row from lo up to hi.
func (s *sweeps) clearRow(sweep, level, row, lo, hi int) {
	v := workspace.Row(s.vectors, sweep)[:padded]
	move.Clear(v)
	v = v[lo-workspace.Aligned(lo):][:hi-lo]
	*s.a.Ptr(row, lo), s.tau[sweep] = extract(vector.Row(s.a, row).Slice(lo, hi), v)
	s.right.add(sweep, level, v, s.tau[sweep])
}

// fromRight multiplies a block by that reflector.
func (s *sweeps) fromRight(sweep int, block matrix) {
	v, product := vector.Of(workspace.Row(s.vectors, sweep)[:block.Cols()]), s.product(sweep, block.Rows())
	vector.Gemv(1, block, v, 0, product)
	vector.Ger(-s.tau[sweep], product, v, block)
}

func (s *sweeps) fromLeft(sweep int, block matrix, u []float64, tau float64) {
	product := s.product(sweep, block.Cols())
	vector.Gemv(1, block.T(), vector.Of(u), 0, product)
	vector.Ger(-tau, vector.Of(u), product, block)
}

// extract leaves zeros in x, and in v the vector of the reflector that would have taken x to (β, 0).
func extract(x vector.View[float64], v []float64) (beta, tau float64) {
	vector.Copy(vector.Of(v), x)
	vector.Fill(x, 0)
	return reflector(v)
}
