// Package symm multiplies by a symmetric matrix, by the algorithms derived from X = α·A·B + C.
package symm

import (
	"fmt"
	"slices"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/internal/view"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/gemm"
)

// Variants lists the algorithms for [MultiplyWith].
func Variants() []flame.Variant { return slices.Clone(multiplyVariants) }

// Multiply computes C := α·A·B + β·C. For B·A, pass the transposes of B and C.
// With β = 0 it does not read C, and with α = 0 it reads neither A nor B.
// If the sizes do not agree, it returns an error and writes nothing.
func Multiply[T flame.Float](alpha T, a flame.Symmetric[T], b flame.Matrix[T], beta T, c flame.Matrix[T]) error {
	return MultiplyWith(nil, alpha, a, b, beta, c)
}

// MultiplyWith is [Multiply] by a plan over [Variants].
func MultiplyWith[T flame.Float](plan *flame.Plan, alpha T, a flame.Symmetric[T], b flame.Matrix[T], beta T, c flame.Matrix[T]) error {
	if err := plan.Check(multiplyVariants); err != nil {
		return err
	}
	if a.Rows() != b.Rows() || b.Rows() != c.Rows() || b.Cols() != c.Cols() {
		return fmt.Errorf("symm: the product of order %d and %d×%d is not %d×%d", a.Rows(), b.Rows(), b.Cols(), c.Rows(), c.Cols())
	}
	lower := view.Lower(a.Stored()).Storage()
	if plan == nil && a.Rows() <= threshold.SymmOrder {
		onTiles(alpha, lower, b, beta, c)
	} else if flame.Scale(beta, c); alpha != 0 {
		multiply(alpha, lower, b, c, plan)
	}
	return nil
}

func onTiles[T flame.Float](alpha T, a, b flame.Matrix[T], beta T, c flame.Matrix[T]) {
	gemm.Symmetric(alpha, strided.Matrix[T](a), strided.Matrix[T](b), beta, strided.Matrix[T](c))
}

// halves leaves all but the blocks on the diagonal to a few large products.
var halves = flame.Plan{Variant: Lazy, Block: flame.Halve}

// multiplyDefault returns the plan to go on with, or nil once the work is done.
func multiplyDefault[T flame.Float](alpha T, a, b, c flame.Matrix[T]) *flame.Plan {
	if a.Rows() > threshold.SymmOrder {
		return &halves
	}
	onTiles(alpha, a, b, 1, c)
	return nil
}
