package spectral

import (
	"math"

	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/driver/vector"
	"github.com/goflame/goflame/internal/routine/condense"
	"github.com/goflame/goflame/internal/routine/divide"
	"github.com/goflame/goflame/internal/routine/norm"
	"github.com/goflame/goflame/internal/routine/qr"
	"github.com/goflame/goflame/internal/routine/workspace"
)

// A Shape is that of a singular value decomposition: the matrix's, and how many vectors are wanted on each side.
type Shape struct{ Rows, Cols, Left, Right int }

func (s Shape) transposed() Shape { return Shape{s.Cols, s.Rows, s.Right, s.Left} }

func (s Shape) size() int {
	if s.Rows < s.Cols {
		s = s.transposed()
	}
	if s.Cols <= threshold.TinySpectral {
		return tinySize
	}
	n, size := s.Cols, 0
	if threshold.TriangleFirst(s.Rows, n) {
		s.Rows, s.Left, size = n, min(s.Left, n), workspace.VectorSize(n)+workspace.MatrixSize(n, n)
	}
	kept, more := condense.BidiagonalSize(s.Rows, n, s.Left > 0, s.Right > 0)
	bases := basesFor(s.Left+s.Right > 0, condense.BidiagonalThroughBand(s.Rows, n))
	solving := solverSize(n, bases)
	if bases != divide.None {
		solving = max(solving, condense.ExpandSize(s.Rows, max(s.Left, n))) + sideSize(s.Rows, s.Left, n, bases) + sideSize(n, s.Right, n, bases)
		if n <= threshold.ClassicalOrder {
			solving += workspace.MatrixSize(n, n) // for the signs
		}
	}
	return size + workspace.VectorSize(n) + kept + max(more, solving)
}

// Work returns the length of the workspace that holds all that Singular needs.
func (s Shape) Work() int {
	if isBeyondMemory(min(s.Rows, s.Cols)) {
		return 0
	}
	return workspace.Length(s.size())
}

// Singular finds A = U·Σ·Vᵀ, with descending values, and destroys A. Each of U and V
// has no columns, or one for each value, or is square.
func Singular(a, u, v matrix, values, work []float64) (ok bool) {
	m, n := a.Rows(), a.Cols()
	room, loan := workspace.New(work, Shape{m, n, u.Cols(), v.Cols()}.size())
	defer loan.Release()
	if tinySingular(a, u, v, values, room) {
		return true
	}
	largest := norm.Whole(a).Largest()
	if !norm.IsFinite(largest) {
		vector.Fill(vector.Of(values), math.NaN())
		return false
	}
	scale := norm.SafeScale(largest, safeExponent)
	move.Scale(scale, a)
	switch {
	case m >= n && threshold.TriangleFirst(m, n):
		ok = byTriangle(a, u, v, values, false, room)
	case m < n && threshold.TriangleFirst(n, m):
		ok = byTriangle(a.T(), v, u, values, true, room)
	default:
		ok = byBidiagonal(a, u, v, values, room)
	}
	vector.Scal(1/scale, vector.Of(values))
	return ok
}

// byTriangle decomposes the triangular factor of a tall A. If A is the transpose of
// the caller's, the factor is transposed back first, which gives gonum's signs.
func byTriangle(a, u, v matrix, values []float64, transposed bool, room workspace.Room) (ok bool) {
	n := a.Cols()
	tau, r, corner := room.Vector(n), room.Matrix(n, n), u.Block(0, 0, n, min(u.Cols(), n))
	qr.Factor(a, tau)
	move.Copy(r, a.Top(n))
	move.ClearBelow(r, 0)
	square, left, right := r, corner, v
	if transposed {
		square, left, right = r.T(), v, corner
	}
	ok = tinySingular(square, left, right, values, room) || byBidiagonal(square, left, right, values, room)
	if u.Cols() == n && threshold.OneBlock(a.Rows(), n) {
		qr.Extend(a, tau, u, r, room.Matrix(n, n))
	} else if !u.Empty() {
		condense.Border(u, n)
		qr.Apply(false, a, tau, u)
	}
	return ok
}

// byBidiagonal decomposes a matrix that is not far from square.
func byBidiagonal(a, u, v matrix, values []float64, room workspace.Room) (ok bool) {
	n, wide := len(values), a.Rows() < a.Cols()
	above := room.Vector(n - 1)
	var q, p condense.Reflectors
	if wide {
		p, q = condense.Bidiagonal(a.T(), values, above, !v.Empty(), !u.Empty(), &room)
	} else {
		q, p = condense.Bidiagonal(a, values, above, !u.Empty(), !v.Empty(), &room)
	}
	b := bidiagonal{values, above, wide, startSide(q, u, n, &room), startSide(p, v, n, &room)}
	if !b.solve(room) {
		return false
	}
	b.left.finish(u, room)
	b.right.finish(v, room)
	return true
}
