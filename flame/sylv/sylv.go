// Package sylv solves the triangular Sylvester and Lyapunov equations, by the
// algorithms derived from L·X + X·U = C and from L·X + X·Lᵀ = C.
//
// [Solve] and [SolveLyapunov] are the default entry points. The coefficients must
// be triangular: a real Schur form with 2×2 blocks on its diagonal is not.
package sylv

import (
	"fmt"
	"slices"
	"unsafe"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/internal/view"
	"github.com/goflame/goflame/internal/base/scratch"
)

// Variants lists the algorithms for [SolveWith].
func Variants() []flame.Variant { return slices.Clone(solveVariants) }

// LyapunovVariants lists the algorithms for [SolveLyapunovWith].
func LyapunovVariants() []flame.Variant { return slices.Clone(lyapunovVariants) }

// Solve overwrites C with the solution X of A·X + X·B = C. Each of A and B may
// be upper or lower triangular.
//
// If the sizes do not agree, or a diagonal element of A is the negative of one
// of B, Solve returns an error and leaves C as it was. For the latter the error
// wraps [flame.ErrSingular]. Nothing is scaled to keep X, or a sum of two
// diagonal elements, from overflowing.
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
	solve(l, uT.T(), cT.T(), plan)
	return nil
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
	l, x := view.Reversed(a, view.Lower(c.Stored()).Storage())
	if a.IsUpper() {
		// Reversing the columns too makes the stored triangle the upper one.
		_, x = view.Reversed(a, x.T())
	}
	lyapunov(l, x, plan)
	return nil
}

// check makes sure that no divisor is zero, which is all that a variant can fail for.
func check[T flame.Float](a, b flame.Triangular[T], rows, cols int) error {
	if a.Rows() != rows || b.Rows() != cols {
		return fmt.Errorf("sylv: triangles of orders %d and %d do not fit a right-hand side of %d×%d", a.Rows(), b.Rows(), rows, cols)
	}
	const batch = 1024
	room, buffer := scratch.Get[T](batch)
	defer buffer.Release()
	for first := 0; first < cols; first += batch {
		diagonal := unsafe.Slice(room, min(batch, cols-first))
		for j := range diagonal {
			diagonal[j] = b.At(first+j, first+j)
		}
		for i := range rows {
			if j := slices.Index(diagonal, -a.At(i, i)); j >= 0 && diagonal[j]-diagonal[j] == 0 {
				return fmt.Errorf("sylv: diagonal elements %d and %d add up to zero: %w", i, first+j, flame.ErrSingular)
			}
		}
	}
	return nil
}
