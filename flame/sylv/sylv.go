// Package sylv solves the triangular Sylvester and Lyapunov equations, by the
// algorithms derived from L·X + X·U = C and from L·X + X·Lᵀ = C.
//
// [Solve] and [SolveLyapunov] are the default entry points. The coefficients must
// be triangular. For general ones see [github.com/goflame/goflame/lapack/schur], which runs the same loops.
package sylv

import (
	"slices"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/internal/view"
	"github.com/goflame/goflame/internal/base/strided"
)

// Variants lists the algorithms for [SolveWith].
func Variants() []flame.Variant { return slices.Clone(solveVariants) }

// LyapunovVariants lists the algorithms for [SolveLyapunovWith].
func LyapunovVariants() []flame.Variant { return slices.Clone(lyapunovVariants) }

// Solve overwrites C with the solution X of A·X + X·B = C. Each of A and B may
// be upper or lower triangular.
//
// Solve returns an error and leaves C as it was if the sizes do not agree, or if the sum of a
// diagonal element of A and one of B overflows or is zero but for a few rounding errors in them.
// Nothing is scaled, so it also returns an error, with X in C, if X overflows or something does on the
// way to it. All errors but that of the sizes wrap [flame.ErrSingular].
//
// A NaN or an infinity in an operand is carried into X, and is no error.
func Solve[T flame.Float](a, b flame.Triangular[T], c flame.Matrix[T]) error {
	return SolveWith(nil, a, b, c)
}

// SolveWith is [Solve] by a plan over [Variants].
func SolveWith[T flame.Float](plan *flame.Plan, a, b flame.Triangular[T], c flame.Matrix[T]) error {
	if err := plan.Check(solveVariants); err != nil {
		return err
	}
	if err := check(a, b, c.Rows(), c.Cols()); err != nil || c.Rows() == 0 || c.Cols() == 0 {
		return err
	}
	l, c := view.Reversed(a, c)
	uT, cT := view.Reversed(b.T(), c.T())
	wasFinite := allFinite(strided.Matrix[T](c), false)
	if solve(l, uT.T(), cT.T(), plan); !wasFinite {
		return nil
	}
	return checkSolution(a, b, strided.Matrix[T](c), false)
}

// SolveLyapunov overwrites C with the symmetric solution X of A·X + X·Aᵀ = C.
// Its errors are those of [Solve] with B = Aᵀ.
func SolveLyapunov[T flame.Float](a flame.Triangular[T], c flame.Symmetric[T]) error {
	return SolveLyapunovWith(nil, a, c)
}

// SolveLyapunovWith is [SolveLyapunov] by a plan over [LyapunovVariants].
func SolveLyapunovWith[T flame.Float](plan *flame.Plan, a flame.Triangular[T], c flame.Symmetric[T]) error {
	if err := plan.Check(lyapunovVariants); err != nil {
		return err
	}
	if err := check(a, a, c.Rows(), c.Cols()); err != nil || c.Rows() == 0 {
		return err
	}
	stored := view.Lower(c.Stored())
	l, x := view.Reversed(a, stored.Storage())
	if a.IsUpper() {
		// Reversing the columns too makes the stored triangle the upper one.
		_, x = view.Reversed(a, x.T())
	}
	wasFinite := allFinite(view.Raw(stored), true)
	if lyapunov(l, x, plan); !wasFinite {
		return nil
	}
	return checkSolution(a, a, view.Raw(stored), true)
}
