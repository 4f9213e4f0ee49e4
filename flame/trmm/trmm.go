// Package trmm multiplies by a triangular matrix in place, by the algorithms
// derived from X = L·B. Views carry them over to an upper triangle and to the right side.
package trmm

import (
	"errors"
	"fmt"
	"slices"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/internal/view"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/basecase"
	"github.com/goflame/goflame/internal/driver/vector"
	"github.com/goflame/goflame/internal/plans"
)

// Variants lists the algorithms for [MultiplyWith].
func Variants() []flame.Variant { return slices.Clone(multiplyVariants) }

// Multiply computes B := T·B. For B·T, pass the transposes of both.
// If the sizes do not agree, it returns an error and leaves B as it was.
func Multiply[T flame.Float](t flame.Triangular[T], b flame.Matrix[T]) error {
	return MultiplyWith(nil, t, b)
}

// MultiplyWith is [Multiply] by a plan over [Variants].
func MultiplyWith[T flame.Float](plan *flame.Plan, t flame.Triangular[T], b flame.Matrix[T]) error {
	if err := errors.Join(plan.Check(multiplyVariants), check(t, b)); err != nil || b.Rows() == 0 || b.Cols() == 0 {
		return err
	}
	l, b := view.Reversed(t, b)
	multiply(l, b, plan)
	return nil
}

// Left computes B := T·B. It is the primitive that derived code calls, and panics if the sizes do not agree.
func Left[T flame.Float](t flame.Triangular[T], b flame.Matrix[T]) {
	switch raw := strided.Matrix[T](b); {
	case t.Rows() != raw.Rows():
		panic(check(t, b).Error())
	case raw.Empty():
	case threshold.TinyTriangular(raw.Rows(), raw.Cols()):
		basecase.ByColumns(1, view.Raw(t), raw, false, t.IsUpper(), t.IsUnit())
	case raw.Cols() == 1:
		vector.Trmv(view.Raw(t), t.IsUpper(), t.IsUnit(), vector.Column(raw, 0))
	default:
		l, b := view.Reversed(t, b)
		multiply(l, b, nil)
	}
}

// Right computes B := B·T, like [Left].
func Right[T flame.Float](b flame.Matrix[T], t flame.Triangular[T]) { Left(t.T(), b.T()) }

func check[T flame.Float](t flame.Triangular[T], b flame.Matrix[T]) error {
	if t.Rows() != b.Rows() {
		return fmt.Errorf("trmm: a triangle of order %d cannot multiply a dimension of %d", t.Rows(), b.Rows())
	}
	return nil
}

// multiplyDefault returns the plan to go on with, or nil once the work is done.
func multiplyDefault[T flame.Float](l flame.Triangular[T], b flame.Matrix[T]) *flame.Plan {
	rule := plans.For(plans.Multiply, l.Rows())
	if rule.Method == plans.Direct && l.Rows() <= threshold.CallTriangle {
		basecase.Apply(false, view.Raw(l), strided.Matrix[T](b), l.IsUnit())
		return nil
	}
	return rule.PlanFor(l.Rows())
}
