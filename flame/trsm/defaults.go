package trsm

import (
	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/basecase"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/plans"
)

// The emitted dispatchers call these for a nil plan. Each returns the plan to
// go on with, or nil once the work is done.

func solveDefault[T flame.Float](l flame.Triangular[T], b flame.Matrix[T]) *flame.Plan {
	if threshold.TinyTriangular(b.Rows(), b.Cols()) {
		basecase.Substitute(strided.Matrix[T](l.Storage()), strided.Matrix[T](b), false, l.IsUnit())
		return nil
	}
	if b.Cols() == 1 {
		solveVec(l, b, nil)
		return nil
	}
	rule := plans.For(plans.Solve, l.Rows())
	if rule.Method == plans.Direct && l.Rows() <= threshold.CallTriangle {
		basecase.Solve(strided.Matrix[T](l.Storage()), strided.Matrix[T](b), l.IsUnit())
		return nil
	}
	return rule.PlanFor(l.Rows())
}

func solveVecDefault[T flame.Float](l flame.Triangular[T], b flame.Matrix[T]) *flame.Plan {
	a, x := strided.Matrix[T](l.Storage()), strided.Matrix[T](b)
	if l.Rows() <= basecase.SubstituteRows[T]() {
		basecase.Substitute(a, x, false, l.IsUnit())
		return nil
	}
	layout, direction := plans.SolveRows, a.ColStride()
	if direction != 1 && direction != -1 {
		layout, direction = plans.SolveColumns, a.RowStride()
	}
	plan := plans.For(layout, l.Rows()).PlanFor(l.Rows())
	if x.RowStride() == direction || x.Rows() > scratch.Limit/strided.Size[T]() {
		return plan
	}
	// The products want x contiguous, in the same direction as the triangle.
	data, buffer := scratch.Get[T](x.Rows())
	packed := strided.New(data, x.Rows(), 1, 1, 1)
	if direction < 0 {
		packed = packed.ReverseRows()
	}
	move.Copy(packed, x)
	solveVec(l, flame.Matrix[T](packed), plan)
	move.Copy(x, packed)
	buffer.Release()
	return nil
}
