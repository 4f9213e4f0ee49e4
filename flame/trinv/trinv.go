// Package trinv inverts triangular matrices in place, by the algorithms derived from X = L⁻¹.
package trinv

import (
	"errors"
	"slices"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/internal/view"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/basecase"
	"github.com/goflame/goflame/internal/driver/vector"
	"github.com/goflame/goflame/internal/kernel"
	"github.com/goflame/goflame/internal/plans"
)

// Variants lists the algorithms for [InvertWith]. Those that take n³ flops undo
// earlier work, and are less accurate too.
func Variants() []flame.Variant { return slices.Clone(invertVariants) }

// Invert overwrites T with its inverse. If T has a zero on its diagonal, it
// writes nothing and returns an error that wraps [flame.ErrSingular].
func Invert[T flame.Float](t flame.Triangular[T]) error {
	err := view.CheckDiagonal("trinv", t)
	if err == nil {
		invert(view.Lower(t), nil)
	}
	return err
}

// InvertWith is [Invert] by a plan over [Variants].
func InvertWith[T flame.Float](plan *flame.Plan, t flame.Triangular[T]) error {
	if err := errors.Join(plan.Check(invertVariants), view.CheckDiagonal("trinv", t)); err != nil {
		return err
	}
	if l, n := view.Lower(t), t.Rows(); plan != nil && l.IsUnit() {
		stored := flame.RowMajor(n, n, make([]T, n*n), n).Lower()
		writeOut(stored, l)
		invert(stored, plan)
		takeBack(l, stored)
	} else {
		invert(l, plan)
	}
	return nil
}

// The unblocked loops write the diagonal, so they get a copy of a unit triangle with its ones written out.

func writeOut[T flame.Float](stored, unit flame.Triangular[T]) {
	takeBack(stored, unit)
	for i := range stored.Rows() {
		*view.Raw(stored).Ptr(i, i) = 1
	}
}

func takeBack[T flame.Float](unit, stored flame.Triangular[T]) {
	dst, src := view.Raw(unit), view.Raw(stored)
	for i := 1; i < dst.Rows(); i++ {
		vector.ShortCopy(vector.View[T]{Data: dst.Ptr(i, 0), Inc: dst.ColStride()}, vector.View[T]{Data: src.Ptr(i, 0), N: i, Inc: src.ColStride()})
	}
}

// invertDefault returns the plan to go on with, or nil once the work is done.
func invertDefault[T flame.Float](l flame.Triangular[T]) *flame.Plan {
	n, raw := l.Rows(), view.Raw(l)
	switch {
	case l.IsUnit() && n <= kernel.SubstituteBlock:
		// This is the variant by rows, whose one statement on a unit triangle is l10 := −l10·L00.
		for i, a := 1, raw.T(); i < n; i++ {
			basecase.ByColumns(-1, a, a.Block(0, i, i, 1), false, true, true)
		}
		return nil
	case !l.IsUnit() && n <= kernel.TriangleOrder:
		basecase.Invert(raw)
		return nil
	}
	rule := plans.For(plans.Invert, n)
	isDirect := n <= kernel.TriangleOrder || rule.Method == plans.Direct && n <= threshold.CallInverse
	switch {
	case isDirect && (raw.RowStride() == 1 || raw.ColStride() == 1) && solveForIdentity(raw, l.IsUnit()):
	case rule.Method == plans.Tiles:
		invertByTiles(l, rule.PlanFor(n))
	default:
		return rule.PlanFor(n)
	}
	return nil
}
