// Package condense reduces a matrix to tridiagonal or bidiagonal form by Householder
// reflectors, and applies their product to other matrices.
//
// A reduction is bound by memory. So the update of one step is put off until the next, and
// shares a pass with that step's products (Van Zee, van de Geijn, Quintana-Ortí and
// Elizondo, FLAME Working Note 53). The matrix is a padded copy, and every vector is
// zero outside the part that is still active, so that a pass has no edges.
package condense

import (
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/driver/vector"
	"github.com/goflame/goflame/internal/kernel"
	"github.com/goflame/goflame/internal/routine/qr"
	"github.com/goflame/goflame/internal/routine/workspace"
)

type matrix = strided.Matrix[float64]

// Reflectors is an orthogonal matrix Q = H₀·H₁·…, with Hⱼ = I − τⱼ·vⱼ·vⱼᵀ, and then those that chased any bulges.
type Reflectors struct {
	rows   matrix // row j holds vⱼ, from the 1 in column j + shift on
	tau    []float64
	shift  int
	bulges bulges
}

// reflector replaces x by the v, 1 included, of the reflector that takes it to (β, 0).
func reflector(x []float64) (beta, tau float64) {
	beta, tau = qr.Reflector(x[0], vector.Of(x[1:]))
	x[0] = 1
	return beta, tau
}

// ExpandSize returns the room that Expand takes for a result of this shape.
func ExpandSize(rows, cols int) int {
	rows, cols = min(rows, threshold.ReflectInCache), min(cols, threshold.ReflectInCache)
	return workspace.MatrixSize(rows, cols) + workspace.VectorSize(bundleSize(rows))
}

// Expand sets dst to the leading columns of Q·diag(basisᵀ, I). It has at least as many as the square basis.
// Q must not have gone through a band.
func (q Reflectors) Expand(dst, basis matrix, room workspace.Room) {
	rows, k := dst.Rows(), basis.Rows()
	if rows > threshold.ReflectInCache {
		move.Copy(dst.Block(0, 0, k, k), basis.T())
		Border(dst, k)
		q.apply(0, rows, dst)
		return
	}
	c := room.Identity(rows, dst.Cols())
	move.Copy(c.Block(0, 0, k, k), basis.T())
	q.applyInCache(c, room)
	move.Copy(dst, c)
}

// apply multiplies C by the Hⱼ that start in the rows from lo up to hi.
func (q Reflectors) apply(lo, hi int, c matrix) {
	if lo, hi = max(lo-q.shift, 0), min(hi-q.shift, len(q.tau)); lo < hi {
		qr.Apply(false, q.rows.Top(hi).Below(lo).Beyond(lo+q.shift).T(), q.tau[lo:hi], c.Below(lo+q.shift))
	}
}

// Border sets all but the leading k×k block of a matrix to that of the identity.
func Border(a matrix, k int) {
	move.Scale(0, a.Below(k))
	move.Scale(0, a.Top(k).Beyond(k))
	for i := k; i < a.Cols(); i++ {
		*a.Ptr(i, i) = 1
	}
}

// applyInCache computes C := Q·C for a padded C.
func (q Reflectors) applyInCache(c matrix, room workspace.Room) {
	n := c.Rows()
	storage := room.Vector(bundleSize(n))
	for end := len(q.tau); end > 0; end -= kernel.Bundle {
		first := max(end-kernel.Bundle, 0)
		top := first + q.shift
		b := bundle(storage[:bundleSize(n-top)])
		move.Clear(b)
		for j := first; j < end; j++ {
			b.set(j-first, workspace.Row(q.rows, j)[j+q.shift:], q.tau[j])
		}
		b.couple()
		b.apply(c.Below(top))
	}
}
