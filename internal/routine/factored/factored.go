// Package factored solves with a matrix that is given by its triangular factors.
package factored

import (
	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/trsm"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/basecase"
	"github.com/goflame/goflame/internal/routine/arg"
	"github.com/goflame/goflame/internal/routine/band"
)

type matrix = strided.Matrix[float64]

// A Matrix is L·U, for the lower and the upper triangle of its storage.
type Matrix struct {
	Storage      matrix
	Band         int // if it is positive, a factor has only so many diagonals, the main one included
	Lower, Upper Factor
	Mirrored     bool // U is Lᵀ instead
}

// A Factor says what a triangle stands for.
type Factor uint8

const (
	Identity Factor = iota // none of it is read
	NonUnit
	Unit // its diagonal is not read
)

// Transpose replaces the matrix by its transpose.
func (a *Matrix) Transpose() {
	if !a.Mirrored {
		a.Storage, a.Lower, a.Upper = a.Storage.T(), a.Upper, a.Lower
	}
}

// Solve computes X := A⁻¹·X, for an X that is not empty.
func (a *Matrix) Solve(x matrix) {
	l, u := a.Storage, a.Storage
	if a.Mirrored {
		u = l.T()
	}
	if a.Band > 0 || !threshold.TinyTriangular(x.Rows(), x.Cols()) && !basecase.IsFlat(x, true) {
		a.solveWith(l, x, false, a.Lower)
		a.solveWith(u, x, true, a.Upper)
		return
	}
	if a.Lower != Identity {
		basecase.ByColumns(1, l, x, true, false, a.Lower == Unit)
	}
	if a.Upper != Identity {
		basecase.ByColumns(1, u, x, true, true, a.Upper == Unit)
	}
}

func (a *Matrix) solveWith(t, x matrix, upper bool, factor Factor) {
	switch {
	case factor == Identity:
	case a.Band > 0:
		band.SolveColumns(t, x, a.Band-1, upper, factor == Unit)
	case x.RowMajor():
		SolveTriangle(t, x, upper, factor == Unit)
	default: // contiguous columns are taken where they lie
		for j := range x.Cols() {
			trsm.Left(arg.Triangle(t, upper, factor == Unit), flame.Matrix[float64](x.Block(0, j, x.Rows(), 1)))
		}
	}
}

// SolveTriangle computes X := T⁻¹·X for a triangle of t, and an X with contiguous rows that is not empty.
func SolveTriangle(t, x matrix, upper, unit bool) {
	switch {
	case threshold.TinyTriangular(x.Rows(), x.Cols()) || basecase.IsFlat(x, !unit):
		basecase.ByColumns(1, t, x, true, upper, unit)
	case x.Cols() > 1 && threshold.SmallTriangular(x.Rows(), x.Cols()):
		if upper {
			t, x = t.ReverseRows().ReverseCols(), x.ReverseRows()
		}
		basecase.InPlace(true, t, x, unit)
	default:
		trsm.Left(arg.Triangle(t, upper, unit), flame.Matrix[float64](x))
	}
}
