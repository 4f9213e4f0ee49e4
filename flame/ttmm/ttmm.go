// Package ttmm multiplies a triangular matrix by its transpose in place, by the
// algorithms derived from X = Lᵀ·L. That is the last step in inverting a
// positive definite matrix.
package ttmm

import (
	"errors"
	"slices"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/internal/view"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/basecase"
	"github.com/goflame/goflame/internal/kernel"
	"github.com/goflame/goflame/internal/plans"
)

// Variants lists the algorithms for [MultiplyWith].
func Variants() []flame.Variant { return slices.Clone(multiplyVariants) }

// Multiply overwrites a lower triangle L with that of Lᵀ·L, or an upper triangle
// U with that of U·Uᵀ. A unit triangle has no room for the result, and gives an error.
func Multiply[T flame.Float](t flame.Triangular[T]) error { return MultiplyWith(nil, t) }

// MultiplyWith is [Multiply] by a plan over [Variants].
func MultiplyWith[T flame.Float](plan *flame.Plan, t flame.Triangular[T]) error {
	if err := plan.Check(multiplyVariants); err != nil {
		return err
	}
	if t.IsUnit() {
		return errors.New("ttmm: a unit triangle has no diagonal to store the result in")
	}
	multiply(view.Lower(t).Storage(), plan)
	return nil
}

// multiplyDefault returns the plan to go on with, or nil once the work is done.
func multiplyDefault[T flame.Float](l flame.Matrix[T]) *flame.Plan {
	raw := strided.Matrix[T](l)
	if n := l.Rows(); threshold.TinyTtmm < n && n <= threshold.SmallTtmm && (raw.ColStride() == 1 || raw.RowStride() == 1) {
		multiplyCopy(raw)
		return nil
	}
	if l.Rows() <= kernel.TriangleOrder {
		basecase.TransposeMultiply(raw)
		return nil
	}
	rule := plans.For(plans.TransposeMultiply, l.Rows())
	if rule.Method == plans.Tiles {
		multiplyByTiles(l, rule.PlanFor(l.Rows()))
		return nil
	}
	return rule.PlanFor(l.Rows())
}
