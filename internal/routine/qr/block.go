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
func loadBlock(v matrix, tau []float64, room matrix) block {
	n := v.Cols()
	rows := min(v.Rows(), room.Rows()-n)
	b := block{room.Block(n, 0, rows, n), v.Below(rows), room.Block(0, 0, n, n)}
	move.Copy(b.top, v.Block(0, 0, rows, n))
	setUnitLower(b.top)
	gemm.Gemm(1, b.top.T(), b.top, 0, b.s)
	gemm.Gemm(1, b.rest.T(), b.rest, 1, b.s)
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
func (b *block) applyToStrip(transposed bool, c matrix) {
	w, buffer := scratchLike(c, b.s.Rows(), c.Cols())
	top, rest := c.Block(0, 0, b.top.Rows(), c.Cols()), c.Below(b.top.Rows())
	gemm.Gemm(1, b.top.T(), top, 0, w)
	gemm.Gemm(1, b.rest.T(), rest, 1, w)
	b.solve(transposed, w)
	gemm.Gemm(-1, b.rest, w, 1, rest)
	gemm.Gemm(-1, b.top, w, 1, top)
	buffer.Release()
}

// An update multiplies C by a block, in strips of columns. The strips depend
// only on the shape of C, so the result is the same with any number of threads.
type update struct {
	block
	transposed bool
	c          matrix
}

func (u *update) strips() int {
	cols := threshold.QRStrip(u.s.Rows())
	return (u.c.Cols() + cols - 1) / cols
}

func (u *update) multiplies() float64 {
	return 2 * float64(u.c.Rows()) * float64(u.c.Cols()) * float64(u.s.Rows())
}

func (u update) Run(strip int) {
	const tileCols = 32
	lo, hi := workers.Cut(u.c.Cols(), tileCols, u.strips(), strip)
	u.applyToStrip(u.transposed, u.c.Block(0, lo, u.c.Rows(), hi-lo))
}

// apply computes C := B·C, or Bᵀ·C.
func (b *block) apply(transposed bool, c matrix) {
	u := update{*b, transposed, c}
	run(u.strips(), u.multiplies(), u)
}

// run gives the tasks of a job to other threads too if its multiplications pay for that.
func run[J workers.Job](tasks int, multiplies float64, job J) {
	if tasks > 1 && workers.Share(multiplies, threshold.ThreadProducts) > 1 {
		workers.Do(tasks, job)
		return
	}
	for task := range tasks {
		job.Run(task)
	}
}
