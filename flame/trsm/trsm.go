// Package trsm solves triangular systems by the algorithms derived from
// L·X = B, and from L·x = b for a single column.
//
// [Solve] and [SolveVec] are the default entry points. [SolveWith] and
// [SolveVecWith] run a variant of the caller's choice.
//
// The variants are stated for a lower triangle
// on the left; views carry them over to the other cases, since an upper triangle
// read backwards is a lower one, and X·T = B is Tᵀ·Xᵀ = Bᵀ.
package trsm

import (
	"errors"
	"fmt"
	"slices"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/internal/view"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/basecase"
)

// Variants lists the algorithms for [SolveWith].
func Variants() []flame.Variant { return slices.Clone(solveVariants) }

// VecVariants lists the algorithms for [SolveVecWith].
func VecVariants() []flame.Variant { return slices.Clone(solveVecVariants) }

// Solve overwrites B with the solution X of T·X = B. For X·T = B, pass the
// transposes of both.
//
// If the sizes do not agree, or T has a zero on its diagonal, Solve returns an
// error and leaves B as it was. For the latter the error wraps [flame.ErrSingular].
func Solve[T flame.Float](t flame.Triangular[T], b flame.Matrix[T]) error {
	err := check(t, b)
	if err == nil {
		Left(t, b)
	}
	return err
}

// SolveWith is [Solve] by a plan over [Variants].
func SolveWith[T flame.Float](plan *flame.Plan, t flame.Triangular[T], b flame.Matrix[T]) error {
	if err := errors.Join(plan.Check(solveVariants), check(t, b)); err != nil || b.Rows() == 0 || b.Cols() == 0 {
		return err
	}
	l, b := view.Reversed(t, b)
	solve(l, b, plan)
	return nil
}

// SolveVec is [Solve] for a B of one column, such as [flame.Vector] returns.
func SolveVec[T flame.Float](t flame.Triangular[T], b flame.Matrix[T]) error {
	return SolveVecWith(nil, t, b)
}

// SolveVecWith is [SolveVec] by a plan over [VecVariants].
func SolveVecWith[T flame.Float](plan *flame.Plan, t flame.Triangular[T], b flame.Matrix[T]) error {
	if b.Cols() != 1 {
		return fmt.Errorf("trsm: a vector has one column, not %d", b.Cols())
	}
	if err := errors.Join(plan.Check(solveVecVariants), check(t, b)); err != nil || b.Rows() == 0 {
		return err
	}
	l, b := view.Reversed(t, b)
	solveVec(l, b, plan)
	return nil
}

// Left computes B := T⁻¹·B. It is the primitive that derived code calls: it
// panics if the sizes do not agree, and a zero on the diagonal gives infinities or NaNs.
func Left[T flame.Float](t flame.Triangular[T], b flame.Matrix[T]) {
	switch raw := strided.Matrix[T](b); {
	case t.Rows() != raw.Rows():
		panic(mismatch(t, b).Error())
	case raw.Empty():
	case threshold.TinyTriangular(raw.Rows(), raw.Cols()):
		basecase.ByColumns(1, view.Raw(t), raw, true, t.IsUpper(), t.IsUnit())
	case raw.Rows() <= threshold.CopySolvedVector && (raw.Cols() == 1 || raw.Cols() <= threshold.FewSolvedColumns && !raw.RowMajor()):
		for j := range raw.Cols() {
			basecase.Substitute(view.Raw(t), raw.Block(0, j, raw.Rows(), 1), t.IsUpper(), t.IsUnit())
		}
	default:
		l, b := view.Reversed(t, b)
		solve(l, b, nil)
	}
}

// Right computes B := B·T⁻¹, like [Left].
func Right[T flame.Float](b flame.Matrix[T], t flame.Triangular[T]) { Left(t.T(), b.T()) }

func mismatch[T flame.Float](t flame.Triangular[T], b flame.Matrix[T]) error {
	return fmt.Errorf("trsm: a triangle of order %d cannot solve for %d unknowns", t.Rows(), b.Rows())
}

func check[T flame.Float](t flame.Triangular[T], b flame.Matrix[T]) error {
	if t.Rows() != b.Rows() {
		return mismatch(t, b)
	}
	return view.CheckDiagonal("trsm", t)
}
