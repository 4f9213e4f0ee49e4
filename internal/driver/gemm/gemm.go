// Package gemm multiplies matrices of any layout on the active kernels.
//
// Each element of the product is summed in an order that depends only on the
// operands' shapes and strides. Threads divide the rows and columns of C, and
// a long sum at places that follow from those, so their number does not change the result.
package gemm

import (
	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/driver/move"
)

// product is C := α·A·B + β·C.
type product[T strided.Float] struct {
	alpha, beta T
	a, b, c     strided.Matrix[T]
	part
	team    *workers.Team
	hires   bool // it may hire a team of its own
	uniform bool // see [Uniform]
}

// Gemm computes C := α·A·B + β·C. With β = 0 it does not read C, and with
// α = 0 it reads neither A nor B.
func Gemm[T strided.Float](alpha T, a, b strided.Matrix[T], beta T, c strided.Matrix[T]) {
	if c.Empty() {
		return
	}
	if alpha == 0 || a.Cols() == 0 {
		move.Scale(beta, c)
		return
	}
	m, n, k, contiguous := c.Rows(), c.Cols(), a.Cols(), b.ColStride() == 1 && c.ColStride() == 1
	if threshold.TinyGemm(m, n, k, contiguous) {
		byLoops(alpha, a, b, beta, c)
		return
	}
	if c.ColStride() == 1 && n > 1 && threshold.SmallGemm(m, n, k) && a.ColStride() > 0 {
		if contiguous {
			atOnce(alpha, a, b, beta, c)
			return
		}
		if b.RowStride() == 1 && m > 1 && n <= max(2*asm.Width[T](), threshold.DirectGemm) {
			transposedAtOnce(alpha, a, b, beta, c)
			return
		}
	}
	var p product[T]
	p.alpha, p.beta, p.a, p.b, p.c, p.hires = alpha, beta, a, b, c, true
	p.run()
}

// With is [Gemm] on a team, or with nil on the caller alone.
func With[T strided.Float](team *workers.Team, alpha T, a, b strided.Matrix[T], beta T, c strided.Matrix[T]) {
	var p product[T]
	p.alpha, p.beta, p.a, p.b, p.c, p.team = alpha, beta, a, b, c, team
	p.runUnlessEmpty()
}

// Uniform is [With] for a product that its caller cuts into blocks of C as it
// likes. The bits of an element do not depend on the block that it is in.
func Uniform[T strided.Float](team *workers.Team, alpha T, a, b strided.Matrix[T], beta T, c strided.Matrix[T]) {
	var p product[T]
	p.alpha, p.beta, p.a, p.b, p.c, p.team, p.uniform = alpha, beta, a, b, c, team, true
	p.runUnlessEmpty()
}

func (p *product[T]) runUnlessEmpty() {
	if p.alpha == 0 || p.a.Cols() == 0 {
		move.Scale(p.beta, p.c)
	} else if !p.c.Empty() {
		p.run()
	}
}

// hire returns the team to work on, and the same or nil to dismiss afterwards.
func (p *product[T]) hire(work, grain float64) (team, own *workers.Team) {
	if !p.hires {
		return p.team, nil
	}
	own = workers.Hire(workers.Share(work, grain))
	return own, own
}

func (p *product[T]) run() {
	if p.a.ColStride() != 1 || p.b.ColStride() != 1 || p.c.ColStride() != 1 || p.c.RowStride() < 0 || p.c.Cols() == 1 {
		p.orient()
	}
	set := asm.Product[T]()
	switch {
	case p.c.Cols() == 1 && p.a.ColStride() == 1 && !p.uniform && (p.b.RowStride() == 1 || p.a.Cols() > 4*set.Lanes || !p.isSmall() || !p.b.RowMajor()):
		p.byDots()
	case p.isSmall() && p.b.RowMajor():
		atOnce(p.alpha, p.a, p.b, p.beta, p.c)
	case p.isSmall():
		room, buffer := scratch.Get[T](p.b.Rows() * (p.b.Cols() + set.Width()))
		p.down(set, pack(room, p.b, set))
		buffer.Release()
	default:
		p.blocked(set)
	}
}

// orient makes the strides positive where it can, and the rows of C contiguous.
// A product with a vector ends up with the matrix's rows contiguous.
func (p *product[T]) orient() {
	if p.c.RowStride() < 0 {
		p.a, p.c = p.a.ReverseRows(), p.c.ReverseRows()
	}
	if p.c.ColStride() < 0 {
		p.b, p.c = p.b.ReverseCols(), p.c.ReverseCols()
	}
	if p.a.ColStride() < 0 {
		p.a, p.b = p.a.ReverseCols(), p.b.ReverseRows()
	}
	if !p.c.RowMajor() || p.c.Rows() == 1 && p.b.RowStride() == 1 && p.b.ColStride() != 1 {
		p.transpose()
	}
	if p.c.Cols() == 1 && p.c.RowStride() == 1 && p.a.RowStride() == 1 && p.a.ColStride() != 1 {
		p.transpose()
	}
}

func (p *product[T]) transpose() { p.a, p.b, p.c = p.b.T(), p.a.T(), p.c.T() }

// block returns the product for some rows and columns of C.
func (p *product[T]) block(i, j, rows, cols int) product[T] {
	k := p.a.Cols()
	q := *p
	q.a, q.b, q.c = p.a.Block(i, 0, rows, k), p.b.Block(0, j, k, cols), p.c.Block(i, j, rows, cols)
	q.shift += int32(i - j)
	return q
}

// pass returns the product for n terms of the sums, from term k on. All but the first add to C.
func (p *product[T]) pass(k, n int) product[T] {
	q := *p
	q.a, q.b = p.a.Block(0, k, p.a.Rows(), n), p.b.Block(k, 0, n, p.b.Cols())
	if k > 0 {
		q.beta = 1
	}
	return q
}

// multiplies counts in floating point, which cannot overflow.
func (p *product[T]) multiplies() float64 {
	return p.area(p.c.Rows(), p.c.Cols()) * float64(p.a.Cols())
}

func ceilDiv(n, d int) int { return (n + d - 1) / d }

// evenly returns the size, a multiple of unit, that cuts n into the fewest
// nearly equal blocks of about limit or less.
func evenly(n, limit, unit int) int {
	if n <= limit {
		return n
	}
	return ceilDiv(ceilDiv(n, ceilDiv(n, limit)), unit) * unit
}
