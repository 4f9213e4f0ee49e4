package flame

import (
	"fmt"

	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/driver/vector"
)

// denseOrder is the order at which a structured block is written out in full and handed to Gemm.
const denseOrder = threshold.StructuredOrder

// MulAdd is [Gemm] for operands of any structure: it computes the stored
// elements of C := α·A·B + β·C.
func MulAdd[T Float, A, B, C Structured[T]](alpha T, a A, b B, beta T, c C) {
	// A type that embeds a view may override its sizes, but not its pattern.
	x, y, z := a.pattern(), b.pattern(), c.pattern()
	if x.Rows() != z.Rows() || y.Cols() != z.Cols() || x.Cols() != y.Rows() {
		panic(fmt.Sprintf("flame: the product of %d×%d and %d×%d is not %d×%d",
			x.Rows(), x.Cols(), y.Rows(), y.Cols(), z.Rows(), z.Cols()))
	}
	switch scales := alpha != 0 && z.general(); {
	case z.Rows() == 0 || z.Cols() == 0:
	case scales && x.general() && y.diagonal():
		mulAddDiagonal(alpha, x.Matrix, y.Matrix, beta, z.Matrix)
	case scales && x.diagonal() && y.general():
		mulAddDiagonal(alpha, y.T(), x.Matrix, beta, z.T())
	default:
		mulAdd(alpha, x, y, beta, z)
	}
}

func mulAdd[T Float](alpha T, a, b pattern[T], beta T, c pattern[T]) {
	m, n, k := halves(c.Rows(), a, c), halves(c.Cols(), b, c), halves(a.Cols(), a, b)
	if m[1].Hi+n[1].Hi+k[1].Hi == 0 {
		mulAddDense(alpha, a, b, beta, c)
		return
	}
	c.mirrored = false
	for _, rows := range m {
		for _, cols := range n {
			cij, stored := c.block(rows, cols)
			if !stored || rows.Hi == 0 || cols.Hi == 0 {
				continue
			}
			scale := beta
			for _, inner := range k {
				aik, hasA := a.block(rows, inner)
				bkj, hasB := b.block(inner, cols)
				if hasA && hasB && inner.Hi > 0 {
					mulAdd(alpha, aik, bkj, scale, cij)
					scale = 1
				}
			}
			cij.scale(scale)
		}
	}
}

// halves cuts a dimension in two if it is long and one of the operands that
// have it is structured. Otherwise the second half is the zero Step.
func halves[T Float](n int, p, q pattern[T]) [2]Step {
	if n <= denseOrder || p.general() && q.general() {
		return [2]Step{{0, n}}
	}
	half := (n/2 + denseOrder - 1) / denseOrder * denseOrder
	return [2]Step{{0, half}, {half, n}}
}

func mulAddDense[T Float](alpha T, a, b pattern[T], beta T, c pattern[T]) {
	if a.general() && b.general() && c.general() {
		Gemm(alpha, a.Matrix, b.Matrix, beta, c.Matrix)
		return
	}
	room, buffer := scratch.Matrix[T](3*denseOrder, denseOrder)
	dense := func(slot int, p pattern[T], fill bool) Matrix[T] {
		if p.general() {
			return p.Matrix
		}
		m := Matrix[T](room.Block(slot*denseOrder, 0, p.Rows(), p.Cols()))
		if p.mirrored && fill {
			if p.upper {
				p = p.transposed()
			}
			move.Mirror(strided.Matrix[T](m), strided.Matrix[T](p.Matrix))
		} else if fill {
			add(1, p, 0, m.pattern())
		}
		return m
	}
	if left, right := dense(0, a, true), dense(1, b, true); c.general() {
		Gemm(alpha, left, right, beta, c.Matrix)
	} else {
		product := dense(2, c, false)
		Gemm(alpha, left, right, 0, product)
		add(1, product.pattern(), beta, c)
	}
	buffer.Release()
}

func (p pattern[T]) row(i, lo, hi int) vector.View[T] {
	return vector.Row(strided.Matrix[T](p.Slice(i, i+1, lo, hi)), 0)
}

func (p pattern[T]) scale(beta T) {
	if beta == 1 {
		return
	}
	if p.general() {
		Scale(beta, p.Matrix)
		return
	}
	for i := range p.Rows() {
		lo, hi := p.stored(i)
		Scale(beta, p.Slice(i, i+1, lo, hi))
	}
}

// Add computes the stored elements of C := α·A + β·C. With β = 0 it does not read C.
func Add[T Float, A, C Structured[T]](alpha T, a A, beta T, c C) {
	x, z := a.pattern(), c.pattern()
	if x.Rows() != z.Rows() || x.Cols() != z.Cols() {
		panic(fmt.Sprintf("flame: cannot add %d×%d to %d×%d", x.Rows(), x.Cols(), z.Rows(), z.Cols()))
	}
	add(alpha, x, beta, z)
}

func add[T Float](alpha T, a pattern[T], beta T, c pattern[T]) {
	if c.Cols() == 1 {
		a, c = a.transposed(), c.transposed()
	}
	c.scale(beta)
	addStored := func(a pattern[T]) {
		for i := range c.Rows() {
			lo, hi := c.stored(i)
			from, to := a.stored(i)
			if lo, hi = max(lo, from), min(hi, to); lo < hi {
				vector.Axpy(alpha, a.row(i, lo, hi), c.row(i, lo, hi))
			}
		}
	}
	addStored(a)
	if a.unit {
		c.shift(alpha)
	}
	if a.mirrored {
		a.unit = true // the diagonal is in already
		addStored(a.transposed())
	}
}

// AddIdentity computes the stored elements of C := α·I + β·C. With β = 0 it does not read C.
func AddIdentity[T Float, C Structured[T]](alpha, beta T, c C) {
	p := c.pattern()
	p.scale(beta)
	p.shift(alpha)
}

func (p pattern[T]) shift(alpha T) {
	for i := 0; i < min(p.Rows(), p.Cols()) && !p.unit; i++ {
		*p.element(i, i) += alpha
	}
}
