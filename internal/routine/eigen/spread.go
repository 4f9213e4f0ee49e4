package eigen

import (
	"unsafe"

	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/driver/gemm"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/kernel"
)

// What was done in a window on the diagonal is applied to the rest of H, and to Z, here.
// Those rows and columns are independent, so this is the part of the iteration that threads share.

// hire returns the team for a block of order n.
func hire(n int) *workers.Team {
	return workers.Hire(workers.Share(float64(n), threshold.SchurRowsPerThread))
}

// A chain is reflectors that each start one row below the last.
type chain struct {
	first      int
	reflectors []kernel.Reflector
}

// A surround is what lies outside a window: rows of Zᵀ and of H, and the columns of H above it.
type surround struct {
	zt, beside, above matrix
	first             int // the column of H in which above starts
}

// spread applies chains, which act on the given rows inside the block, to what lies outside their window.
func (s *similarity) spread(chains []chain, rows span, w *window, block span) {
	if s.isWhole() {
		block = span{0, s.h.Rows()}
	}
	out := surround{zt: s.zt, first: rows.lo}
	if w.end < block.end {
		out.beside = s.h.Block(0, w.end, s.h.Rows(), block.end-w.end)
	}
	if block.lo < w.top {
		out.above = s.h.Block(block.lo, rows.lo, w.top-block.lo, rows.size())
	}
	if s.crew == nil || !s.crew.share(chains, &out) {
		out.reflect(chains, 0, 1)
	}
}

// reflect applies chains to one of so many pieces of each part.
func (out *surround) reflect(chains []chain, piece, pieces int) {
	applyChains(chains, out.zt, 0, pieceOf(out.zt.Cols(), piece, pieces))
	applyChains(chains, out.beside, 0, pieceOf(out.beside.Cols(), piece, pieces))
	rows := pieceOf(out.above.Rows(), piece, pieces)
	if rows.size() == 0 {
		return
	}
	room, loan := borrow(out.above.Cols(), threshold.ChainCols)
	for i := rows.lo; i < rows.end; i += threshold.ChainCols {
		above := out.above.Block(i, 0, min(threshold.ChainCols, rows.end-i), out.above.Cols())
		turned := room.Left(above.Rows())
		move.Copy(turned, above.T())
		applyChains(chains, turned, out.first, span{0, turned.Cols()})
		move.Copy(above, turned.T())
	}
	loan.Release()
}

func pieceOf(n, piece, pieces int) span {
	if pieces == 1 {
		return span{0, n}
	}
	lo, end := workers.Cut(n, threshold.ChainCols, pieces, piece)
	return span{lo, end}
}

// applyChains reflects the rows of a in some columns, which it rounds up to whole vectors. The rows are numbered from firstRow on.
func applyChains(chains []chain, a matrix, firstRow int, cols span) {
	var args kernel.Chain
	args.ARow = a.RowStride()
	for j := cols.lo; j < cols.end; j += threshold.ChainCols {
		args.Cols = min(threshold.ChainCols, wholeVectors(cols.end-j))
		for _, c := range chains {
			args.A, args.Reflectors, args.Count = a.Address(c.first-firstRow, j), unsafe.Pointer(&c.reflectors[0]), len(c.reflectors)
			asm.Chain().Call(&args)
		}
	}
}

// A crew is a team and its job. It holds a copy of the chains, so that without threads they can stay on the stack.
type crew struct {
	team       *workers.Team
	out        surround
	pieces     int
	chains     []chain
	reflectors [threshold.ChaseBulges][threshold.ChaseSteps]kernel.Reflector
}

// share is [surround.reflect] for all pieces. It does nothing and reports false if the work is too little.
func (c *crew) share(chains []chain, out *surround) bool {
	const multiplications = 5
	steps := 0
	c.chains = c.chains[:0]
	for i, original := range chains {
		count := copy(c.reflectors[i][:], original.reflectors)
		c.chains, steps = append(c.chains, chain{original.first, c.reflectors[i][:count]}), steps+count
	}
	width := out.zt.Cols() + out.beside.Cols() + out.above.Rows()
	if c.pieces = c.team.Share(multiplications*float64(steps)*float64(width), threshold.TaskProducts); c.pieces == 1 {
		return false
	}
	c.out = *out
	workers.Do(c.team, c.pieces, c)
	return true
}

func (c *crew) Run(piece int) { c.out.reflect(c.chains, piece, c.pieces) }

// transform applies Uᵀ, which acts on the last rows of a block, to all but their diagonal block.
func (s *similarity) transform(ut matrix, block span) {
	n, size := s.h.Rows(), ut.Rows()
	first := block.end - size
	var team *workers.Team
	if s.crew != nil {
		team = s.crew.team
	}
	multiply(team, ut, s.h.Block(block.lo, first, first-block.lo, size).T())
	if s.isWhole() {
		multiply(team, ut, s.h.Block(0, first, block.lo, size).T())
		multiply(team, ut, s.h.Block(first, block.end, size, n-block.end))
		multiply(team, ut, s.zt.Block(first, 0, size, n))
	}
}

// multiply computes A := U·A for a small square U.
func multiply(team *workers.Team, u, a matrix) {
	for j := 0; j < a.Cols(); j += threshold.DeflationCols {
		strip := a.Block(0, j, a.Rows(), min(threshold.DeflationCols, a.Cols()-j))
		left, right := u, strip
		if strip.ColStride() != 1 {
			strip = strip.T()
			left, right = strip, u.T()
		}
		result, loan := borrow(strip.Rows(), strip.Cols())
		gemm.With(team, 1, left, right, 0, result)
		move.Copy(strip, result)
		loan.Release()
	}
}
