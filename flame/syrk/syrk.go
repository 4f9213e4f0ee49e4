// Package syrk updates a symmetric matrix by the algorithms derived from X = α·A·Aᵀ + C.
package syrk

import (
	"fmt"
	"slices"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/internal/view"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/gemm"
)

// Variants lists the algorithms for [UpdateWith].
func Variants() []flame.Variant { return slices.Clone(updateVariants) }

// Update computes C := α·A·Aᵀ + β·C. With β = 0 it does not read C, and with
// α = 0 it does not read A. If the sizes do not agree, it returns an error and writes nothing.
func Update[T flame.Float](alpha T, a flame.Matrix[T], beta T, c flame.Symmetric[T]) error {
	return UpdateWith(nil, alpha, a, beta, c)
}

// UpdateWith is [Update] by a plan over [Variants].
func UpdateWith[T flame.Float](plan *flame.Plan, alpha T, a flame.Matrix[T], beta T, c flame.Symmetric[T]) error {
	if err := plan.Check(updateVariants); err != nil {
		return err
	}
	if a.Rows() != c.Rows() {
		return fmt.Errorf("syrk: %d rows cannot update a matrix of order %d", a.Rows(), c.Rows())
	}
	lower := view.Lower(c.Stored()).Storage()
	if plan == nil && a.Rows() <= threshold.GemmtOrder || alpha == 0 {
		onTiles(alpha, a, beta, lower)
		return nil
	}
	if beta != 1 {
		onTiles(0, a, beta, lower)
	}
	update(alpha, a, lower, plan)
	return nil
}

func onTiles[T flame.Float](alpha T, a flame.Matrix[T], beta T, c flame.Matrix[T]) {
	gemm.Triangle(alpha, strided.Matrix[T](a), strided.Matrix[T](a).T(), beta, strided.Matrix[T](c), false)
}

// halves leaves all but the blocks on the diagonal to a few large products.
var halves = flame.Plan{Variant: Downward, Block: flame.Halve}

// updateDefault returns the plan to go on with, or nil once the work is done.
func updateDefault[T flame.Float](alpha T, a, c flame.Matrix[T]) *flame.Plan {
	if a.Rows() > threshold.GemmtOrder {
		return &halves
	}
	onTiles(alpha, a, 1, c)
	return nil
}
