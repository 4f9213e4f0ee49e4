// Package qr is the Householder QR factorization, on views of any layout. The LQ
// factorization is that of the transposed view.
//
// Q is the product H₀·H₁·… of the reflectors Hⱼ = I − τⱼ·vⱼ·vⱼᵀ. As in LAPACK, vⱼ
// is zero above element j and one there, and the rest of it is stored below the
// diagonal in column j. Nothing is checked, and no result depends on the number of threads.
package qr

import (
	"sync"

	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/driver/gemm"
	"github.com/goflame/goflame/internal/driver/move"
)

func isLeaf(a matrix) bool { return a.Cols() <= asm.ReflectCols() && a.RowMajor() }

// isSmallAndCramped reports whether a is a leaf that is faster in a copy with its rows spread out.
func isSmallAndCramped(a matrix) bool {
	return isLeaf(a) && a.Rows() <= threshold.CallRows && a.Rows()*a.Cols() > threshold.TinyQR && rowsApart(a) > 1
}

// Factor overwrites A with R and the reflectors. tau must be as long as A's shorter side.
func Factor(a matrix, tau []float64) {
	if isSmallByColumns(a) || isSmallAndCramped(a) {
		byRows(a, func(a matrix) { Factor(a, tau) })
		return
	}
	for len(tau) > 0 && !isLeaf(a) {
		var done int
		if a.Cols() >= threshold.QRWideCols {
			done = factorWide(a, tau)
		} else {
			p := firstPanel(a, tau)
			done = len(p.tau)
			p.factor()
			p.apply(true, a.Beyond(done))
			p.finish()
		}
		a, tau = a.Below(done).Beyond(done), tau[done:]
	}
	if len(tau) > 0 {
		factorLeaf(a, tau, matrix{})
	}
}

// A sweep factors panels of one width, each while other threads still apply the one before.
type sweep struct {
	a          matrix
	tau        []float64
	width      int
	blockWidth int
	open       [2]panel
}

var sweeps = sync.Pool{New: func() any { return new(sweep) }}

// factorWide factors panels for as long as their width suits what is left of a. It returns the columns that are done.
func factorWide(a matrix, tau []float64) int {
	width, steps := threshold.QRBlock(a.Cols()), 0
	for steps*width < len(tau) && threshold.QRBlock(a.Cols()-steps*width) == width {
		steps++
	}
	s := sweeps.Get().(*sweep)
	s.a, s.tau, s.width, s.blockWidth = a, tau, width, threshold.QRStrip(width)
	blocks := (a.Cols()-1)/s.blockWidth + 1
	workers.LookAhead(workers.Shape{Steps: steps, Blocks: blocks, StepsInBlock: s.blockWidth / width, Open: len(s.open)}, s)
	for i := range min(steps, len(s.open)) {
		s.open[i].finish()
	}
	*s = sweep{}
	sweeps.Put(s)
	return min(steps*width, len(tau))
}

func (s *sweep) Current(step int) {
	p, first := &s.open[step%len(s.open)], step*s.width
	if step >= len(s.open) {
		p.finish()
	}
	*p = firstPanel(s.a.Below(first).Beyond(first), s.tau[first:])
	p.factor()
}

func (s *sweep) Later(step, block int) {
	p, first := &s.open[step%len(s.open)], step*s.width
	lo, hi := max(block*s.blockWidth, first+len(p.tau)), min((block+1)*s.blockWidth, s.a.Cols())
	if lo < hi {
		p.applyToStrip(true, s.a.Below(first).Left(hi).Beyond(lo))
	}
}

// A panel is the columns that make one block. Until it is finished, its part of
// R is set aside in r, so that V can be multiplied as a plain matrix.
type panel struct {
	block
	home, r matrix // V is home itself, or a copy of it
	tau     []float64
	buffer  *scratch.Buffer
}

// firstPanel chooses the leading panel of a, and reads nothing yet.
func firstPanel(a matrix, tau []float64) panel {
	m, n := a.Rows(), min(threshold.QRBlock(a.Cols()), len(tau))
	p := panel{home: a.Block(0, 0, m, n), tau: tau[:n]}
	var room matrix
	// A stride with a large power of two crowds the rows into few cache sets, and
	// during a look-ahead other threads write to the cache lines at their ends.
	crowded := threshold.QRPanelCollides(m, 8*a.RowStride())
	if (a.ColStride() != 1 || crowded || a.Cols() >= threshold.QRWideCols) && fitsScratch(2*n+m, n) {
		room, p.buffer = scratch.Matrix[float64](2*n+m, n)
		p.top = room.Below(2 * n)
	} else {
		room, p.buffer = scratch.Matrix[float64](2*n, n)
		p.top = p.home
	}
	p.s, p.r = room.Block(0, 0, n, n), room.Block(n, 0, n, n)
	return p
}

func (p *panel) factor() {
	if p.top != p.home {
		move.Copy(p.top, p.home)
	}
	factorHalves(p.top, p.tau, p.r, p.s)
}

func (p *panel) finish() {
	copyUpper(p.top, p.r)
	if p.top != p.home {
		move.Copy(p.home, p.top)
	}
	p.buffer.Release()
}

// factorHalves splits a tall matrix into V, in its place, and the triangles R and S.
func factorHalves(v matrix, tau []float64, r, s matrix) {
	n, width := v.Cols(), asm.ReflectCols()
	if n <= width {
		factorLeaf(v, tau, s)
		move.Copy(r, v.Block(0, 0, n, n))
		setUnitLower(v)
		return
	}
	n1 := (n/2 + width - 1) / width * width
	n2 := n - n1
	left, right := block{top: v.Block(0, 0, v.Rows(), n1), s: s.Block(0, 0, n1, n1)}, v.Beyond(n1)
	factorHalves(left.top, tau[:n1], r.Block(0, 0, n1, n1), left.s)
	left.applyToStrip(true, right)
	move.Copy(r.Block(0, n1, n1, n2), right.Block(0, 0, n1, n2))
	zero(right.Block(0, 0, n1, n2))
	right = right.Below(n1)
	factorHalves(right, tau[n1:], r.Block(n1, n1, n2, n2), s.Block(n1, n1, n2, n2))
	gemm.Gemm(1, right.T(), left.top.Below(n1), 0, s.Block(n1, 0, n2, n1))
}

// copyUpper copies the upper triangle of the square src.
func copyUpper(dst, src matrix) {
	for i := range src.Rows() {
		for j := i; j < src.Cols(); j++ {
			*dst.Ptr(i, j) = *src.Ptr(i, j)
		}
	}
}
