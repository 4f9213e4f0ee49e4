// Package lu factors matrices by the algorithms derived from P·A = L·U, and
// from L·U = A for a matrix that needs no pivoting.
//
// [Factor] is the default entry point, and [Solve] uses its result. The
// functions that end in With run a variant of the caller's choice.
package lu

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/trsm"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/driver/basecase"
	"github.com/goflame/goflame/internal/driver/move"
)

// Variants lists the algorithms for [FactorWith].
func Variants() []flame.Variant { return slices.Clone(factorVariants) }

// UnpivotedVariants lists the algorithms for [FactorUnpivotedWith].
func UnpivotedVariants() []flame.Variant { return slices.Clone(factorUnpivotedVariants) }

// Factor computes P·A = L·U with partial pivoting, for an m×n matrix A. It
// overwrites A with U and, below the diagonal, with the unit triangular L.
// P swaps rows i and pivots[i] for i = 0, 1, … in turn, as in gonum's Dgetrf.
// [ApplyPivots] does that to another matrix. [flame.Permute] does not: it takes
// the offsets pivots[i] − i.
//
// If len(pivots) is not min(m, n), Factor returns an error and writes nothing.
// If U has a zero on its diagonal, the factorization is complete all the same,
// and the error wraps [flame.ErrSingular].
func Factor[T flame.Float](a flame.Matrix[T], pivots []int) error {
	// At these orders the way through the dispatcher would be a fifth of the time.
	if raw, n := strided.Matrix[T](a), len(pivots); raw.Rows() == n && raw.Cols() == n && basecase.HasUnrolledLU(n) {
		if basecase.UnrolledLU(raw, pivots) {
			return nil
		}
		return checkDiagonal(raw)
	}
	return FactorWith(nil, a, pivots)
}

// FactorWith is [Factor] by a plan over [Variants].
func FactorWith[T flame.Float](plan *flame.Plan, a flame.Matrix[T], pivots []int) error {
	if err := plan.Check(factorVariants); err != nil {
		return err
	}
	if want := min(a.Rows(), a.Cols()); len(pivots) != want {
		return fmt.Errorf("lu: a %d×%d matrix has %d pivots, not %d", a.Rows(), a.Cols(), want, len(pivots))
	}
	factor(a, pivots, plan)
	for i := range pivots {
		pivots[i] += i // the variants count each from its own row
	}
	return checkDiagonal(strided.Matrix[T](a))
}

// FactorUnpivoted computes L·U = A for a square A, which it overwrites as
// [Factor] does. It is stable only for special matrices, such as diagonally dominant ones.
//
// If A is not square, it returns an error and writes nothing. If it meets a zero
// pivot, the error wraps [flame.ErrSingular] and the rest of A is of no use.
func FactorUnpivoted[T flame.Float](a flame.Matrix[T]) error { return FactorUnpivotedWith(nil, a) }

// FactorUnpivotedWith is [FactorUnpivoted] by a plan over [UnpivotedVariants].
func FactorUnpivotedWith[T flame.Float](plan *flame.Plan, a flame.Matrix[T]) error {
	if err := plan.Check(factorUnpivotedVariants); err != nil {
		return err
	}
	if a.Rows() != a.Cols() {
		return fmt.Errorf("lu: without pivoting the matrix must be square, not %d×%d", a.Rows(), a.Cols())
	}
	factorUnpivoted(a, plan)
	return checkDiagonal(strided.Matrix[T](a))
}

// Solve overwrites B with the solution X of A·X = B, given the factors and
// pivots of a square A from [Factor].
//
// If the arguments do not agree, or U is singular, Solve returns an error and
// leaves B as it was.
func Solve[T flame.Float](factors flame.Matrix[T], pivots []int, b flame.Matrix[T]) error {
	n := factors.Rows()
	if factors.Cols() != n || len(pivots) != n || b.Rows() != n {
		return fmt.Errorf("lu: %d×%d factors and %d pivots cannot solve %d equations", n, factors.Cols(), len(pivots), b.Rows())
	}
	if err := cmp.Or(checkPivots(pivots, n), checkDiagonal(strided.Matrix[T](factors))); err != nil {
		return err
	}
	move.Permute(move.Pivots{Rows: pivots, Absolute: true}, strided.Matrix[T](b))
	trsm.Left(factors.UnitLower(), b)
	trsm.Left(factors.Upper(), b)
	return nil
}

// ApplyPivots computes B := P·B for the pivots from [Factor]: it swaps rows i and
// pivots[i] for i = 0, 1, … in turn. For B·Pᵀ, pass the transpose of B.
//
// If a swap names a row that B lacks, it returns an error and leaves B as it was.
func ApplyPivots[T flame.Float](pivots []int, b flame.Matrix[T]) error {
	if err := checkPivots(pivots, b.Rows()); err != nil {
		return err
	}
	move.Permute(move.Pivots{Rows: pivots, Absolute: true}, strided.Matrix[T](b))
	return nil
}

func checkPivots(pivots []int, rows int) error {
	if len(pivots) > rows {
		return fmt.Errorf("lu: %d pivots are too many for %d rows", len(pivots), rows)
	}
	for i, row := range pivots {
		if row < 0 || row >= rows {
			return fmt.Errorf("lu: pivot %d names row %d of %d", i, row, rows)
		}
	}
	return nil
}

// zeroPivot is an integer so that reporting a singular matrix is cheap.
type zeroPivot int

func (i zeroPivot) Error() string {
	return fmt.Sprintf("lu: pivot %d is zero: %v", int(i), flame.ErrSingular)
}
func (zeroPivot) Unwrap() error { return flame.ErrSingular }

func checkDiagonal[T flame.Float](a strided.Matrix[T]) error {
	for i := range min(a.Rows(), a.Cols()) {
		if *a.Ptr(i, i) == 0 {
			return zeroPivot(i)
		}
	}
	return nil
}
