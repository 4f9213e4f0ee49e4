// Package qr is the Householder QR factorization, on views of any layout. The LQ
// factorization is that of the transposed view.
//
// Q is the product H₀·H₁·… of the reflectors Hⱼ = I − τⱼ·vⱼ·vⱼᵀ. As in LAPACK, vⱼ
// is zero above element j and one there, and the rest of it is stored below the
// diagonal in column j. Nothing is checked, and no result depends on the number of threads.
package qr

import (
	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/driver/gemm"
	"github.com/goflame/goflame/internal/driver/move"
)

// wideCols is the width from which a matrix is worth a look-ahead.
const wideCols = 256

// blockCols returns how many reflectors to apply at a time to so many columns.
// A wider block makes fewer passes over them, but costs more to set up.
func blockCols(cols int) int {
	switch {
	case cols < wideCols:
		return 16
	case cols < 800:
		return 24
	case cols < 1600:
		return 48
	}
	return 96
}

func isLeaf(a matrix) bool { return a.Cols() <= leafCols() && a.RowMajor() }

// isSmallAndCramped reports whether a is a leaf that is faster in a copy with its rows spread out.
func isSmallAndCramped(a matrix) bool {
	return isLeaf(a) && a.Rows() <= passRows && a.Rows()*a.Cols() > 12 && rowsApart(a) > 1
}

// Factor overwrites A with R and the reflectors. tau must be as long as A's shorter side.
func Factor(a matrix, tau []float64) {
	if isSmallByColumns(a) || isSmallAndCramped(a) {
		byRows(a, func(a matrix) { Factor(a, tau) })
		return
	}
	var current panel
	for len(tau) > 0 && !isLeaf(a) {
		if current.tau == nil {
			current = firstPanel(a, tau)
			current.factor()
		}
		n := len(current.tau)
		u := update{current.block, true, beyond(a, n)}
		a, tau = below(u.c, n), tau[n:]
		var next panel
		if len(tau) > 0 && a.Cols() >= wideCols {
			next = firstPanel(a, tau)
			nextCols := u.c.Block(0, 0, u.c.Rows(), len(next.tau))
			u.c = beyond(u.c, len(next.tau))
			run(1+u.strips(), u.multiplies(), lookAhead{u, nextCols, next})
		} else {
			run(u.strips(), u.multiplies(), u)
		}
		current.finish()
		current = next
	}
	if len(tau) > 0 {
		factorLeaf(a, tau, matrix{})
	}
}

// lookAhead has one thread update and factor the next panel while the others update the rest.
type lookAhead struct {
	update
	nextCols matrix
	next     panel
}

func (job lookAhead) Run(task int) {
	if task > 0 {
		job.update.Run(task - 1)
		return
	}
	job.applyToStrip(true, job.nextCols)
	job.next.factor()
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
	m, n := a.Rows(), min(blockCols(a.Cols()), len(tau))
	p := panel{home: a.Block(0, 0, m, n), tau: tau[:n]}
	var room matrix
	// A stride with a large power of two crowds the rows into few cache sets, and
	// during a look-ahead other threads write to the cache lines at their ends.
	crowded := a.RowStride()%64 == 0 && m > 128
	if (a.ColStride() != 1 || crowded || a.Cols() >= wideCols) && fitsScratch(2*n+m, n) {
		room, p.buffer = scratch.Matrix[float64](2*n+m, n)
		p.top = below(room, 2*n)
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
	n, width := v.Cols(), leafCols()
	if n <= width {
		factorLeaf(v, tau, s)
		move.Copy(r, v.Block(0, 0, n, n))
		setUnitLower(v)
		return
	}
	n1 := (n/2 + width - 1) / width * width
	n2 := n - n1
	left, right := block{top: v.Block(0, 0, v.Rows(), n1), s: s.Block(0, 0, n1, n1)}, beyond(v, n1)
	factorHalves(left.top, tau[:n1], r.Block(0, 0, n1, n1), left.s)
	left.applyToStrip(true, right)
	move.Copy(r.Block(0, n1, n1, n2), right.Block(0, 0, n1, n2))
	zero(right.Block(0, 0, n1, n2))
	right = below(right, n1)
	factorHalves(right, tau[n1:], r.Block(n1, n1, n2, n2), s.Block(n1, n1, n2, n2))
	gemm.Gemm(1, right.T(), below(left.top, n1), 0, s.Block(n1, 0, n2, n1))
}

// copyUpper copies the upper triangle of the square src.
func copyUpper(dst, src matrix) {
	for i := range src.Rows() {
		for j := i; j < src.Cols(); j++ {
			*dst.Ptr(i, j) = *src.Ptr(i, j)
		}
	}
}
