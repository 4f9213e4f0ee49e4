// Package qr is the Householder QR factorization, on views of any layout. The LQ
// factorization is that of the transposed view.
//
// Q is the product H₀·H₁·… of the reflectors Hⱼ = I − τⱼ·vⱼ·vⱼᵀ. As in LAPACK, vⱼ
// is zero above element j and one there, and the rest of it is stored below the
// diagonal in column j. Nothing is checked, and no result depends on the number of threads.
package qr

import (
	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/driver/move"
)

func isLeaf(a matrix) bool { return a.Cols() <= asm.ReflectCols() && a.RowMajor() }

// isSmallAndCramped reports whether a is a leaf that is faster in a copy with its rows spread out.
func isSmallAndCramped(a matrix) bool {
	return isLeaf(a) && a.Rows() <= threshold.CallRows && a.Rows()*a.Cols() > threshold.TinyQR && rowsApart(a) > 1
}

// Factor overwrites A with R and the reflectors. tau must be as long as A's shorter side.
func Factor(a matrix, tau []float64) {
	if int64(a.Rows())*int64(a.Cols()) <= threshold.TinyQR {
		for j := range tau {
			eliminate(a, j, tau)
		}
		return
	}
	if isFewColumns(a) {
		factorSingly(a, tau)
		return
	}
	if m := a.Rows(); a.Cols() >= 4*m && threshold.ShortReflectors(m, m) {
		Factor(a.Left(m), tau)
		Apply(true, a.Left(m), tau, a.Beyond(m))
		return
	}
	if isSmallByColumns(a) || isSmallAndCramped(a) {
		byRows(a, func(a matrix) { Factor(a, tau) })
		return
	}
	team := hire(len(tau), a)
	defer team.Dismiss()
	for len(tau) > 0 && !isLeaf(a) {
		var done int
		switch width := min(asm.ReflectCols(), len(tau)); {
		case a.Cols() >= threshold.QRWideCols:
			done = factorInTiles(team, a, tau)
		case a.RowMajor() && threshold.QRReflectsSingly(width, a.Rows(), a.Cols()-width):
			done = width
			factorLeaf(nil, a.Left(done), tau[:done], matrix{})
			applySmall(true, a.Left(done), tau[:done], a.Beyond(done), false)
		default:
			p := firstPanel(a, tau)
			done = len(p.tau)
			p.factor(team)
			p.apply(team, true, a.Beyond(done))
			p.finish(team)
		}
		a, tau = a.Below(done).Beyond(done), tau[done:]
	}
	if len(tau) > 0 {
		factorLeaf(team, a, tau, matrix{})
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
	// in a schedule of tiles other threads write to the cache lines at their ends.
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

func (p *panel) factor(team *workers.Team) {
	if p.top != p.home {
		move.CopyWith(team, p.top, p.home)
	}
	factorHalves(team, p.top, p.tau, p.r, p.s)
}

func (p *panel) finish(team *workers.Team) {
	copyUpper(p.top, p.r)
	if p.top != p.home {
		move.CopyWith(team, p.home, p.top)
	}
	p.buffer.Release()
}

// factorHalves splits a tall matrix into V, in its place, and the triangles R and S.
func factorHalves(team *workers.Team, v matrix, tau []float64, r, s matrix) {
	n, width := v.Cols(), asm.ReflectCols()
	if n <= width {
		factorLeaf(team, v, tau, s)
		move.Copy(r, v.Block(0, 0, n, n))
		setUnitLower(v)
		return
	}
	n1 := (n/2 + width - 1) / width * width
	n2 := n - n1
	left, right := block{top: v.Block(0, 0, v.Rows(), n1), s: s.Block(0, 0, n1, n1)}, v.Beyond(n1)
	factorHalves(team, left.top, tau[:n1], r.Block(0, 0, n1, n1), left.s)
	left.applyToStrip(team, true, right)
	move.Copy(r.Block(0, n1, n1, n2), right.Block(0, 0, n1, n2))
	zero(right.Block(0, 0, n1, n2))
	right = right.Below(n1)
	factorHalves(team, right, tau[n1:], r.Block(n1, n1, n2, n2), s.Block(n1, n1, n2, n2))
	multiply(team, 1, right.T(), left.top.Below(n1), 0, s.Block(n1, 0, n2, n1))
}

// copyUpper copies the upper triangle of the square src.
func copyUpper(dst, src matrix) {
	for i := range src.Rows() {
		for j := i; j < src.Cols(); j++ {
			*dst.Ptr(i, j) = *src.Ptr(i, j)
		}
	}
}
