package algebra

import (
	"slices"

	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// A Piece is a part of a dimension.
type Piece struct {
	Dim  string
	Part formula.Part
}

// A Refinement cuts pieces into smaller ones, listed in order. A piece that it
// maps to nothing is empty, and one that it does not mention stays as it is.
type Refinement map[Piece][]formula.Part

// Parts returns what part of dim is cut into.
func (r Refinement) Parts(dim string, part formula.Part) []formula.Part {
	if parts, ok := r[Piece{dim, part}]; ok {
		return parts
	}
	return []formula.Part{part}
}

// Block multiplies out block (i, j) of s. The only inverses that it can cut
// are those of triangular matrices.
func (r Refinement) Block(s Sum, i, j formula.Part) Sum {
	var terms []Term
	for _, t := range s {
		terms = append(terms, Sum{t.Scale()}.Mul(r.product(t.Factors, i, j))...)
	}
	return Collect(terms...)
}

func (r Refinement) product(factors []Atom, i, j formula.Part) Sum {
	switch {
	case len(factors) == 1:
		return r.atom(factors[0], i, j)
	case len(factors) == 0 && i == j:
		return Sum{Word()}
	case len(factors) == 0:
		return nil
	}
	first := factors[0]
	inner := r.Parts(first.Of.Cols, first.Cols)
	if first.Trans {
		inner = r.Parts(first.Of.Rows, first.Rows)
	}
	var s Sum
	for _, k := range inner {
		if left := r.atom(first, i, k); len(left) > 0 {
			s = s.Add(left.Mul(r.product(factors[1:], k, j)))
		}
	}
	return s
}

func (r Refinement) atom(a Atom, i, j formula.Part) Sum {
	if a.Trans {
		return r.atom(a.T(), j, i).T()
	}
	block := Atom{Of: a.Of, Rows: i, Cols: j}
	switch structure := a.Of.Structure; {
	case i == j:
		block.Inv = a.Inv
	case !structure.Stores(int(i), int(j)) && structure.Symmetric():
		block = Atom{Of: a.Of, Rows: j, Cols: i}.T()
	case !structure.Stores(int(i), int(j)):
		return nil
	case a.Inv:
		// Block (i, j) of A·A⁻¹ is zero: solve that for the block of A⁻¹.
		var others Sum
		for _, k := range r.Parts(a.Of.Rows, a.Rows) {
			if k != i && min(i, j) <= k && k <= max(i, j) {
				others = others.Add(r.atom(a.Plain(), i, k).Mul(r.atom(a, k, j)))
			}
		}
		return r.atom(a, i, i).Mul(others).Neg()
	}
	return Sum{Word(block)}
}

// A Cell is a block of storage.
type Cell struct {
	Storage    *Operand
	Rows, Cols formula.Part
}

// Cell returns where the block a is stored.
func (a Atom) Cell() Cell { return Cell{a.Of.Storage(), a.Rows, a.Cols} }

// Original returns the block of the storage's owner. For an input it is what c holds on entry.
func (c Cell) Original() Atom { return Atom{Of: c.Storage, Rows: c.Rows, Cols: c.Cols} }

// Block returns the name of c.
func (c Cell) Block() formula.Block {
	return formula.Block{Name: c.Storage.Name, Rows: c.Rows, Cols: c.Cols}
}

// Compare orders cells by operand, then row by row.
func (c Cell) Compare(d Cell) int { return compareAtoms(c.Original(), d.Original()) }

// Ref returns c, which must be a block of a three-way partitioning, read with structure s.
func (c Cell) Ref(s program.Structure) program.Ref {
	return program.Ref{Operand: c.Storage.Name, Rows: program.Span(c.Rows), Cols: program.Span(c.Cols), Structure: s}
}

// Cells returns the stored blocks that c is cut into.
func (r Refinement) Cells(c Cell) []Cell {
	var cells []Cell
	for _, i := range r.Parts(c.Storage.Rows, c.Rows) {
		for _, j := range r.Parts(c.Storage.Cols, c.Cols) {
			cells = append(cells, Cell{c.Storage, i, j})
		}
	}
	return slices.DeleteFunc(cells, func(c Cell) bool {
		return c.Rows != c.Cols && !c.Storage.Structure.Stores(int(c.Rows), int(c.Cols))
	})
}
