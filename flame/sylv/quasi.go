package sylv

import (
	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/internal/view"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/diagonal"
)

// The derivation holds for any cut that leaves a zero block beyond the diagonal. So the emitted loops
// serve quasi-triangular coefficients too, if each is cut in two between its diagonal blocks.

const quasiOrder = threshold.QuasiTriangularOrder

// halveBetweenBlocks returns the plan that takes at least half of a lower quasi-triangle in its first step, and cuts no block.
// Its order is at least 16, so that something is left for the second step.
func halveBetweenBlocks[T flame.Float](variant int, l flame.Triangular[T]) flame.Plan {
	const unit = 8 // the second step's products then fill their vectors
	cut := l.Rows() - l.Rows()/2/unit*unit
	if *view.Raw(l).Ptr(cut-1, cut) != 0 {
		cut++
	}
	return flame.Plan{Variant: variant, Block: cut}
}

func solveQuasi[T flame.Float](l, u flame.Triangular[T], c flame.Matrix[T]) {
	switch m, n := c.Rows(), c.Cols(); {
	case m > quasiOrder && m >= n:
		plan := halveBetweenBlocks(LazyRows, l)
		solveLazyRows(l, u, c, &plan)
	case n > quasiOrder:
		plan := halveBetweenBlocks(LazyColumns, u.T())
		solveLazyColumns(l, u, c, &plan)
	default:
		substitute(view.Raw(l), view.Raw(u), strided.Matrix[T](c))
	}
}

// substitute is the base case. Schur forms exist in float64 only.
func substitute[T flame.Float](l, u, c strided.Matrix[T]) {
	type matrix = strided.Matrix[float64]
	diagonal.Substitute(any(l).(matrix), any(u).(matrix), any(c).(matrix))
}

func lyapunovQuasi[T flame.Float](l flame.Triangular[T], c flame.Matrix[T]) {
	n, x := l.Rows(), strided.Matrix[T](c)
	if n > quasiOrder {
		plan := halveBetweenBlocks(LyapunovRightLooking, l)
		lyapunovRightLooking(l, c, &plan)
		return
	}
	var whole [quasiOrder][quasiOrder]T
	for i := range n {
		for j := range i + 1 {
			whole[i][j], whole[j][i] = *x.Ptr(i, j), *x.Ptr(i, j)
		}
	}
	substitute(view.Raw(l), view.Raw(l).T(), strided.New(&whole[0][0], n, n, quasiOrder, 1))
	// The residual of the mean is the mean of the residuals, whereas either triangle alone may have a large one.
	for i := range n {
		for j := range i + 1 {
			*x.Ptr(i, j) = (whole[i][j] + whole[j][i]) / 2
		}
	}
}
