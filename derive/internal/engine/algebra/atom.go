package algebra

import (
	"cmp"
	"slices"

	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// An Atom is a block of an operand, perhaps transposed or inverted.
type Atom struct {
	Of         *Operand
	Rows, Cols formula.Part // before transposition
	Trans, Inv bool
}

// Structure returns the structure of the block, before transposition.
func (a Atom) Structure() program.Structure {
	if a.Rows != a.Cols {
		return program.General
	}
	return a.Of.Structure
}

// Plain returns the block, neither transposed nor inverted.
func (a Atom) Plain() Atom { return Atom{Of: a.Of, Rows: a.Rows, Cols: a.Cols} }

// T returns the transpose of a, which for a permutation is its inverse.
func (a Atom) T() Atom {
	if a.Of.Kind == program.Pivots {
		return a.Inverse()
	}
	if s := a.Structure(); !s.Symmetric() && s != program.Diagonal && !a.Of.Single() {
		a.Trans = !a.Trans
	}
	return a
}

// Inverse returns the inverse of a.
func (a Atom) Inverse() Atom {
	a.Inv = !a.Inv
	return a
}

// Dims returns the dimensions of the rows and the columns, after transposition.
func (a Atom) Dims() (rows, cols string) {
	if a.Trans {
		return a.Of.Cols, a.Of.Rows
	}
	return a.Of.Rows, a.Of.Cols
}

func (a Atom) rank() int {
	rank := (a.Of.Index<<8 | int(a.Rows)<<4 | int(a.Cols)) << 2
	if a.Trans {
		rank |= 2
	}
	if a.Inv {
		rank |= 1
	}
	return rank
}

func compareAtoms(a, b Atom) int { return cmp.Compare(a.rank(), b.rank()) }

// Triangular reports whether a is triangular or diagonal, and so can be applied in place.
func (a Atom) Triangular() bool { return a.Structure().Triangular() }

// AllTriangular reports whether every one of factors is.
func AllTriangular(factors []Atom) bool {
	return !slices.ContainsFunc(factors, func(a Atom) bool { return !a.Triangular() })
}

// Shape returns the pieces that the rows and the columns span, after transposition.
func (a Atom) Shape() [2]Piece {
	rows, cols := Piece{a.Of.Rows, a.Rows}, Piece{a.Of.Cols, a.Cols}
	if a.Trans {
		return [2]Piece{cols, rows}
	}
	return [2]Piece{rows, cols}
}

// Ref returns where a is stored, which must be in a three-way partitioning. It ignores a.Inv.
func (a Atom) Ref() program.Ref {
	ref := a.Cell().Ref(a.Structure())
	ref.Trans = a.Trans
	return ref
}
