package qr

import (
	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/trsm"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/driver/gemm"
	"github.com/goflame/goflame/internal/driver/move"
)

// A block is a product of consecutive reflectors, I − V·S⁻ᵀ·Vᵀ. The lower
// triangle S is that of VᵀV, with 1/τ on its diagonal. This is the UT transform
// of Joffrain, Low, Quintana-Ortí, van de Geijn and Van Zee. For τ = 0 the
// diagonal is infinite, and the solve drops that reflector as it should.
type block struct {
	// V is top over rest. The top has its ones and zeros stored, and the rest may be empty.
	top, rest matrix
	s         matrix
}

// loadBlock returns the block of the reflectors in the columns of v, which it
// only reads. The room is for S and then for as much of V as fits, its triangle at least.
func loadBlock(team *workers.Team, v matrix, tau []float64, room matrix) block {
	n := v.Cols()
	rows := min(v.Rows(), room.Rows()-n)
	b := block{room.Block(n, 0, rows, n), v.Below(rows), room.Block(0, 0, n, n)}
	move.CopyWith(team, b.top, v.Block(0, 0, rows, n))
	setUnitLower(b.top)
	gemm.With(team, 1, b.top.T(), b.top, 0, b.s)
	gemm.With(team, 1, b.rest.T(), b.rest, 1, b.s)
	for j, t := range tau {
		*b.s.Ptr(j, j) = 1 / t
	}
	return b
}

// setUnitLower stores ones on the diagonal of a tall v, and zeros above it.
func setUnitLower(v matrix) {
	for i := range v.Cols() {
		*v.Ptr(i, i) = 1
		for j := i + 1; j < v.Cols(); j++ {
			*v.Ptr(i, j) = 0
		}
	}
}

// solve computes W := S⁻ᵀ·W, or S⁻¹·W for the transposed block.
func (b *block) solve(transposed bool, w matrix) {
	s := flame.Matrix[float64](b.s).Lower()
	if !transposed {
		s = s.T()
	}
	trsm.Left(s, flame.Matrix[float64](w))
}

// applyToStrip multiplies a few columns by the block or its transpose.
func (b *block) applyToStrip(team *workers.Team, transposed bool, c matrix) {
	w, buffer := scratchLike(c, b.s.Rows(), c.Cols())
	top, rest := c.Top(b.top.Rows()), c.Below(b.top.Rows())
	multiply(team, 1, b.top.T(), top, 0, w)
	multiply(team, 1, b.rest.T(), rest, 1, w)
	b.solve(transposed, w)
	multiply(team, -1, b.rest, w, 1, rest)
	multiply(team, -1, b.top, w, 1, top)
	buffer.Release()
}

// multiply is gemm.With, which has no plain loops for the tiniest operands.
func multiply(team *workers.Team, alpha float64, a, b matrix, beta float64, c matrix) {
	if threshold.SmallGemm(c.Rows(), c.Cols(), a.Cols()) {
		gemm.Gemm(alpha, a, b, beta, c)
	} else {
		gemm.With(team, alpha, a, b, beta, c)
	}
}

// An update multiplies C by a block, in strips of columns. The strips depend
// only on the shape of C, so the result is the same with any number of threads.
type update struct {
	block
	team       *workers.Team // for the products of a strip
	transposed bool
	c          matrix
	strips     int
}

func (u update) Run(strip int) {
	const tileCols = 32
	lo, hi := workers.Cut(u.c.Cols(), tileCols, u.strips, strip)
	u.applyToStrip(u.team, u.transposed, u.c.Left(hi).Beyond(lo))
}

// apply computes C := B·C, or Bᵀ·C.
func (b *block) apply(team *workers.Team, transposed bool, c matrix) {
	cols := threshold.QRStrip(b.s.Rows())
	u := update{*b, team, transposed, c, (c.Cols() + cols - 1) / cols}
	if u.strips >= 2*team.Size() {
		u.team = nil
	}
	workers.Do(team, u.strips, u)
}

// hire returns the team for applying so many reflectors to a matrix. The caller must dismiss it.
func hire(reflectors int, c matrix) *workers.Team {
	return workers.Hire(workers.Share(float64(max(reflectors, 8))*float64(c.Rows())*float64(c.Cols()), threshold.ThreadProducts))
}
