// Package chol factors symmetric positive definite matrices by the algorithms
// derived from L·Lᵀ = A.
//
// [Factor] is the default entry point, and [Solve] and [Invert] use its result.
package chol

import (
	"errors"
	"slices"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/internal/view"
	"github.com/goflame/goflame/flame/trinv"
	"github.com/goflame/goflame/flame/trsm"
	"github.com/goflame/goflame/flame/ttmm"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/basecase"
	"github.com/goflame/goflame/internal/kernel"
	"github.com/goflame/goflame/internal/plans"
)

// ErrNotPositiveDefinite reports a pivot that is zero, negative or NaN.
var ErrNotPositiveDefinite = errors.New("chol: matrix is not positive definite")

// Variants lists the algorithms for [FactorWith].
func Variants() []flame.Variant { return slices.Clone(factorVariants) }

// Factor computes A = L·Lᵀ. It overwrites the stored triangle of A with L, or
// with Lᵀ if that is the upper one.
//
// On [ErrNotPositiveDefinite] the first element of the diagonal that is not
// positive is the pivot at fault, and the block before it is factored.
func Factor[T flame.Float](a flame.Symmetric[T]) error {
	if n := a.Rows(); n == 0 || n > kernel.TriangleOrder {
		return FactorWith(nil, a)
	}
	// At the smallest orders the way through the dispatcher would be a tenth of the time.
	if !basecase.Cholesky(view.Raw(view.Lower(a.Stored()))) {
		return ErrNotPositiveDefinite
	}
	return nil
}

// FactorWith is [Factor] by a plan over [Variants].
func FactorWith[T flame.Float](plan *flame.Plan, a flame.Symmetric[T]) error {
	if err := plan.Check(factorVariants); err != nil {
		return err
	}
	if !factor(view.Lower(a.Stored()).Storage(), plan) {
		return ErrNotPositiveDefinite
	}
	return nil
}

// Solve overwrites B with the solution X of A·X = B, given A after [Factor].
// If the sizes do not agree, or the factor is singular, it returns an error and leaves B as it was.
func Solve[T flame.Float](factored flame.Symmetric[T], b flame.Matrix[T]) error {
	l := view.Lower(factored.Stored())
	if err := trsm.Solve(l, b); err != nil {
		return err
	}
	trsm.Left(l.T(), b)
	return nil
}

// Invert overwrites A, after [Factor], with the inverse of the original A.
// If the factor is singular, it returns an error and writes nothing.
func Invert[T flame.Float](factored flame.Symmetric[T]) error {
	if err := trinv.Invert(factored.Stored()); err != nil {
		return err
	}
	return ttmm.Multiply(factored.Stored())
}

// factorDefault returns the plan to go on with, or nil and the outcome once the work is done.
func factorDefault[T flame.Float](a flame.Matrix[T]) (bool, *flame.Plan) {
	if a.Rows() <= kernel.TriangleOrder {
		return basecase.Cholesky(strided.Matrix[T](a)), nil
	}
	rule := plans.For(plans.Cholesky, a.Rows())
	switch raw := strided.Matrix[T](a); {
	case rule.Method == plans.Direct && a.Rows() <= threshold.CallCholesky && (raw.RowStride() == 1 || raw.ColStride() == 1):
		return basecase.CholeskyInBlocks(raw), nil
	case rule.Method == plans.Tiles:
		return factorByTiles(a, rule.PlanFor(a.Rows())), nil
	}
	return true, rule.PlanFor(a.Rows())
}
