package algebra

import (
	"maps"
	"slices"

	"github.com/goflame/goflame/derive/internal/ir/program"
)

// A State says what the cells of storage hold. One that it does not mention is
// untouched: an input's holds what it did on entry, and an output's is undefined.
type State map[Cell]Content

// A Content is a partial result, or if Final is set the outputs that belong in the cell.
type Content struct {
	Final bool
	Value Sum
}

// Cells returns the cells that s mentions, in order.
func (s State) Cells() []Cell { return slices.SortedFunc(maps.Keys(s), Cell.Compare) }

// Refine restates s over smaller blocks.
func (s State) Refine(r Refinement) State {
	refined := State{}
	for cell, content := range s {
		for _, c := range r.Cells(cell) {
			value := r.Block(content.Value, c.Rows, c.Cols)
			if content.Final || !value.Equal(Of(c.Original())) {
				refined[c] = Content{content.Final, value}
			}
		}
	}
	return refined
}

// Results returns the blocks of outputs that belong in c.
func (p *Problem) Results(c Cell) []Atom {
	var blocks []Atom
	for _, o := range p.Outputs(c.Storage) {
		if c.Rows == c.Cols || o.Structure.Stores(int(c.Rows), int(c.Cols)) {
			blocks = append(blocks, Atom{Of: o, Rows: c.Rows, Cols: c.Cols})
		}
	}
	return blocks
}

// Fits reports whether s is sure to have the given structure, the ones of a unit diagonal aside.
func (s Sum) Fits(structure program.Structure) bool {
	if structure.Symmetric() {
		return s.Equal(s.T())
	}
	for _, t := range s {
		for _, f := range t.Factors {
			for _, corner := range [][2]int{{0, 1}, {1, 0}} {
				i, j := corner[0], corner[1]
				if f.Trans {
					i, j = j, i
				}
				if !structure.Stores(corner[0], corner[1]) && (!f.Triangular() || f.Structure().Stores(i, j)) {
					return false
				}
			}
		}
	}
	return true
}

// Tightest returns the structure that stores the least of s.
func (s Sum) Tightest(square bool) program.Structure {
	for _, structure := range []program.Structure{program.Diagonal, program.Lower, program.Upper, program.SymmetricLower} {
		if square && s.Fits(structure) {
			return structure
		}
	}
	return program.General
}
