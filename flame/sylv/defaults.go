package sylv

import (
	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/internal/view"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/driver/basecase"
	"github.com/goflame/goflame/internal/kernel"
	"github.com/goflame/goflame/internal/quasi"
)

// The emitted dispatchers call these for a nil plan. Each returns the plan to
// go on with, or nil and the outcome once the work is done.

// Halving the longer side keeps the products as large and as square as they can be.
var (
	halveRows      = flame.Plan{Variant: LazyRows, Block: flame.Halve}
	halveColumns   = flame.Plan{Variant: LazyColumns, Block: flame.Halve}
	halveLyapunov  = flame.Plan{Variant: LyapunovRightLooking, Block: flame.Halve}
	singleLyapunov = flame.Plan{Variant: LyapunovRightLooking, Block: 1}
)

const order = kernel.LeafOrder

func solveDefault[T flame.Float](l, u flame.Triangular[T], c flame.Matrix[T]) (bool, *flame.Plan) {
	switch m, n := c.Rows(), c.Cols(); {
	case quasi.Is(l):
		solveQuasi(l, u, c)
	case m > order && m >= n:
		return true, &halveRows
	case n > order:
		return true, &halveColumns
	case m == n && !l.IsUnit() && !u.IsUnit():
		basecase.Sylvester(view.Raw(l), view.Raw(u), strided.Matrix[T](c))
	default:
		onPaddedTile(l, u, c)
	}
	return true, nil
}

// onPaddedTile makes the operands square. No element depends on those below it
// or to its right, so what the padding comes to does not matter.
func onPaddedTile[T flame.Float](l, u flame.Triangular[T], c flame.Matrix[T]) {
	var room [3][order][order]T
	for which, lower := range [...]flame.Triangular[T]{l, u.T()} {
		for i := range lower.Rows() {
			for j := range i + 1 {
				room[which][i][j] = lower.At(i, j)
			}
		}
	}
	x, size := strided.Matrix[T](c), max(c.Rows(), c.Cols())
	for i := range x.Rows() {
		for j := range x.Cols() {
			room[2][i][j] = *x.Ptr(i, j)
		}
	}
	tile := func(which int) strided.Matrix[T] { return strided.New(&room[which][0][0], size, size, order, 1) }
	basecase.Sylvester(tile(0), tile(1).T(), tile(2))
	for i := range x.Rows() {
		for j := range x.Cols() {
			*x.Ptr(i, j) = room[2][i][j]
		}
	}
}

func lyapunovDefault[T flame.Float](l flame.Triangular[T], c flame.Matrix[T]) (bool, *flame.Plan) {
	switch {
	case quasi.Is(l):
		lyapunovQuasi(l, c)
		return true, nil
	case l.Rows() > order:
		return true, &halveLyapunov
	case l.IsUnit():
		return true, &singleLyapunov
	}
	basecase.Lyapunov(view.Raw(l), strided.Matrix[T](c))
	return true, nil
}

// lyapunovPart1Default solves L2·X + X·Lᵀ = C, which is a Sylvester equation.
func lyapunovPart1Default[T flame.Float](l, l2 flame.Triangular[T], c flame.Matrix[T]) (bool, *flame.Plan) {
	return solve(l2, l.T(), c, nil), nil
}
