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
		basecase.ByColumns(1, strided.Matrix[T](l.Storage()), strided.Matrix[T](b), true, false, l.IsUnit())
		return nil
	}
	if b.Cols() == 1 {
		solveVec(l, b, nil)
		return nil
	}
	rule := plans.For(plans.Solve, l.Rows())
	if rule.Method == plans.Direct && l.Rows() <= threshold.CallTriangle {
		basecase.Apply(true, strided.Matrix[T](l.Storage()), strided.Matrix[T](b), l.IsUnit())
		return nil
	}
	return rule.PlanFor(l.Rows())
}

func solveVecDefault[T flame.Float](l flame.Triangular[T], b flame.Matrix[T]) *flame.Plan {
	a, x := strided.Matrix[T](l.Storage()), strided.Matrix[T](b)
	layout, direction := plans.SolveRows, a.ColStride()
	if direction != 1 && direction != -1 {
		layout, direction = plans.SolveColumns, a.RowStride()
	}
	rule := plans.For(layout, l.Rows())
	isDirect := rule.Method == plans.Direct && l.Rows() <= threshold.CallSubstitute
	switch runsAlong := x.RowStride() == direction; {
	case l.Rows() <= threshold.CopySolvedVector || runsAlong && isDirect:
		basecase.Substitute(a, x, false, l.IsUnit())
		return nil
	case runsAlong || x.Rows() > scratch.Limit/strided.Size[T]():
		return rule.PlanFor(l.Rows())
	}
	// The products want x contiguous, in the same direction as the triangle.
	data, buffer := scratch.Get[T](x.Rows())
	packed := strided.New(data, x.Rows(), 1, 1, 1)
	if direction < 0 {
		packed = packed.ReverseRows()
	}
	move.Copy(packed, x)
	if isDirect {
		basecase.Substitute(a, packed, false, l.IsUnit())
	} else {
		solveVec(l, flame.Matrix[T](packed), rule.PlanFor(l.Rows()))
	}
	move.Copy(x, packed)
	buffer.Release()
	return nil
}
