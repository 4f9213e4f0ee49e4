// Package pme finds partitioned matrix expressions. It puts a spec in normal
// form, lists the ways to cut its operands, multiplies the equation out over
// the blocks, and solves the block equations one after another.
package pme

import (
	"fmt"
	"slices"

	"github.com/goflame/goflame/derive/internal/engine/algebra"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// A PME lists solutions, each of which needs only earlier ones.
type PME []*Solution

// A Solution determines some blocks of the outputs from one equation, or from two that are coupled.
type Solution struct {
	Unknowns  []algebra.Atom
	Equations []Equation
	// Explicit says that the one unknown is Left·Known·Right, where those are
	// inverses of triangular blocks. Otherwise the equations are a problem of their own.
	Explicit    bool
	Left, Right []algebra.Atom
}

// An Equation is Core = Known, with the unknowns in every term of Core and none of Known.
type Equation struct {
	Core, Known algebra.Sum
	// Host, unless it is the zero Cell, is where Known can be built up, with the given Structure.
	Host      algebra.Cell
	Structure program.Structure
	shape     [2]algebra.Piece
}

// Hosted reports whether e has a Host.
func (e Equation) Hosted() bool { return e.Host.Storage != nil }

// Formula returns e as it is written.
func (e Equation) Formula() formula.Equation {
	return formula.Equation{Left: e.Core.Formula(), Right: e.Known.Formula()}
}

// Value returns the unknown of an explicit solution, multiplied out.
func (s *Solution) Value() algebra.Sum {
	return algebra.Sum{algebra.Word(s.Left...)}.Mul(s.Equations[0].Known).Mul(algebra.Sum{algebra.Word(s.Right...)})
}

// Cells returns where the unknowns are stored.
func (s *Solution) Cells() []algebra.Cell {
	var cells []algebra.Cell
	for _, u := range s.Unknowns {
		if !slices.Contains(cells, u.Cell()) {
			cells = append(cells, u.Cell())
		}
	}
	return cells
}

// Of returns the solution for a block of an output, or nil.
func (m PME) Of(block algebra.Atom) *Solution {
	for _, s := range m {
		if slices.Contains(s.Unknowns, block) {
			return s
		}
	}
	return nil
}

// ByPosition returns the solutions by operand, then row by row.
func (m PME) ByPosition() PME {
	return slices.SortedFunc(slices.Values(m), func(a, b *Solution) int { return a.Cells()[0].Compare(b.Cells()[0]) })
}

// Recurrent reports whether some block of an output is needed for another of the
// same output. If that shows only in the second of two coupled outputs, so does coupled.
func (m PME) Recurrent() (recurrent, coupled bool) {
	for _, s := range m {
		for _, e := range s.Equations {
			for _, b := range e.Known.Blocks() {
				at := slices.IndexFunc(s.Cells(), func(c algebra.Cell) bool { return b.Of.Output && b.Of.Storage() == c.Storage })
				if at == 0 {
					return true, false
				}
				coupled = coupled || at > 0
			}
		}
	}
	return coupled, coupled
}

// An Error shows the block equation at which solving stopped.
type Error struct {
	Equation formula.Equation
	// Overdetermined says that it has no unknown left, so the spec asks the impossible.
	Overdetermined bool
}

func (e *Error) Error() string {
	if e.Overdetermined {
		return fmt.Sprintf("the block equation %v has no unknown left and does not hold in general; check the operands' structure, such as an input that must be symmetric or spd", e.Equation)
	}
	return fmt.Sprintf("no rule solves the block equation %v; make the matrices around an unknown triangular, as a Schur form does, "+
		"and have as many unknowns as equations, which two triangles have only if one is unit", e.Equation)
}
