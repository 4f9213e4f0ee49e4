package spectral

import (
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/driver/vector"
	"github.com/goflame/goflame/internal/routine/chase"
	"github.com/goflame/goflame/internal/routine/divide"
	"github.com/goflame/goflame/internal/routine/workspace"
)

// A bidiagonal is a matrix with d on its diagonal and e above or below it, and the sides of its singular vectors.
type bidiagonal struct {
	d, e        []float64
	lower       bool
	left, right side
}

func (b *bidiagonal) bases() divide.Bases {
	return basesFor(!b.left.basis.Empty() || !b.right.basis.Empty(), b.left.q.ThroughBand() || b.right.q.ThroughBand())
}

// solve replaces d by the descending singular values, and fills the bases.
func (b *bidiagonal) solve(room workspace.Room) (converged bool) {
	// Each attempt works on a copy, so that the next can start afresh.
	c := *b
	c.d, c.e = clone(b.d, &room), clone(b.e, &room)
	switch vectors := b.bases() != divide.None; {
	case divides(len(b.d), vectors, threshold.DivideSingularValues):
		return b.conquer(&c, room)
	case vectors:
		return b.iterateWithSigns(&c, room)
	}
	return singularValues(b.d, b.e, room)
}

// singularValues replaces d by the descending values, each with a small relative error.
func singularValues(d, e []float64, room workspace.Room) (converged bool) {
	converged = chase.SingularValues(d, e, room)
	chase.Descending(d, matrix{}, matrix{})
	return converged
}

// iterate is the QR iteration. It returns the largest element that it neglected.
func (b *bidiagonal) iterate(tolerance float64, room workspace.Room) (neglected float64, converged bool) {
	b.left.reset()
	b.right.reset()
	if b.lower {
		chase.Flip(b.d, b.e, b.left.basis, room)
	}
	neglected, converged = chase.Bidiagonal(b.d, b.e, b.left.basis, b.right.basis, tolerance, room)
	chase.Descending(b.d, b.left.basis, b.right.basis)
	return neglected, converged
}

// iterateWithSigns finds vectors with the signs that the classical tolerance gives. Now and then that neglects
// too much for so small an order. Then the copy is solved strictly, and its vectors take those signs.
func (b *bidiagonal) iterateWithSigns(c *bidiagonal, room workspace.Room) (converged bool) {
	neglected, converged := b.iterate(chase.Classical, room)
	if converged && isHarmless(neglected, b.d) {
		return true
	}
	before := b.keepSigns(&room)
	_, converged = c.iterate(chase.Strict, room)
	move.CopySlice(b.d, c.d)
	b.restoreSigns(before)
	return converged
}

// signed returns the vectors that tell the signs: the left ones, unless there are none.
func (b *bidiagonal) signed() matrix {
	if b.left.basis.Empty() {
		return b.right.basis
	}
	return b.left.basis
}

func (b *bidiagonal) keepSigns(room *workspace.Room) matrix {
	before := room.Matrix(len(b.d), len(b.d))
	move.Copy(before, b.signed())
	return before
}

// restoreSigns turns each pair of vectors the way that it pointed before.
func (b *bidiagonal) restoreSigns(before matrix) {
	for i := range b.d {
		if vector.Dot(vector.Row(before, i), vector.Row(b.signed(), i)) >= 0 {
			continue
		}
		for _, basis := range [...]matrix{b.left.basis, b.right.basis} {
			if !basis.Empty() {
				vector.Scal(-1, vector.Row(basis, i))
			}
		}
	}
}

// isHarmless reports whether an element that was neglected is small beside the rounding errors, given the descending values.
func isHarmless(neglected float64, values []float64) bool {
	return neglected <= float64(len(values))*chase.Strict*values[0]
}

// conquer solves the copy by divide and conquer.
func (b *bidiagonal) conquer(c *bidiagonal, room workspace.Room) (converged bool) {
	if c.lower {
		c.left, c.right = c.right, c.left
	}
	if !divide.Bidiagonal(c.d, c.e, b.bases(), c.left.basis, c.right.basis, room) {
		_, converged = b.iterate(chase.Strict, room)
		return converged
	}
	chase.Descending(c.d, c.left.basis, c.right.basis)
	// Its errors are relative to the largest value. The iteration finds even the smallest
	// to nearly all their digits, on which the condition number of a graded matrix depends.
	if c.d[len(c.d)-1] < 0x1p-32*c.d[0] && singularValues(b.d, b.e, room) {
		return true
	}
	move.CopySlice(b.d, c.d)
	return true
}
