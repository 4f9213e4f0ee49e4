package worksheet

import (
	"slices"

	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
	"github.com/goflame/goflame/derive/internal/worksheet/notation"
	"github.com/goflame/goflame/derive/internal/worksheet/typeset"
)

// A cut returns the parts of a swept dimension, and how many of them come before the boundary.
type cut func(program.Sweep) (parts []formula.Part, boundary int)

func halves(program.Sweep) ([]formula.Part, int) {
	return []formula.Part{formula.Head, formula.Tail}, 1
}

func thirds(middlePassed bool) cut {
	return func(s program.Sweep) ([]formula.Part, int) {
		parts := []formula.Part{formula.Part0, formula.Part1, formula.Part2}
		if middlePassed == s.Backward {
			return parts, 1
		}
		return parts, 2
	}
}

// passed returns the parts that the loop has left behind.
func (c cut) passed(s program.Sweep) []formula.Part {
	parts, boundary := c(s)
	if s.Backward {
		return parts[boundary:]
	}
	return parts[:boundary]
}

func (b *builder) along(dim string, c cut) (parts []formula.Part, boundary int) {
	if s, swept := b.Variant.Sweep(dim); swept {
		return c(s)
	}
	return []formula.Part{formula.Whole}, 0
}

func (b *builder) isCut(o program.Operand) bool { return b.Swept(o.Rows) || b.Swept(o.Cols) }

func (b *builder) cutOperands() []program.Operand {
	return slices.DeleteFunc(slices.Concat(b.Operation.Operands, b.Variant.Workspace()), func(o program.Operand) bool { return !b.isCut(o) })
}

func stores(o program.Operand, block formula.Block) bool {
	return block.Rows == block.Cols || o.Structure.Stores(int(block.Rows), int(block.Cols))
}

// grid returns a matrix with a cell for each stored block of o.
func (b *builder) grid(o program.Operand, c cut, cell func(formula.Block) typeset.Math) typeset.Grid {
	rows, rowCut := b.along(o.Rows, c)
	cols, colCut := b.along(o.Cols, c)
	g := notation.Grid(rows, cols, func(i, j formula.Part) typeset.Math {
		switch block := (formula.Block{Name: o.Name, Rows: i, Cols: j}); {
		case stores(o, block):
			return cell(block)
		case o.Structure.Symmetric() || o.Access == program.InOut:
			return typeset.Op("⋆")
		}
		return typeset.Op("0")
	})
	g.RowCut, g.ColCut = rowCut, colCut
	return g
}

func (b *builder) partitioned(o program.Operand, c cut) typeset.Math { return b.grid(o, c, b.Block) }

// partition returns the lines of step 4 that cut the operands, with nothing passed.
func (b *builder) partition() []typeset.Line {
	var cuts []typeset.Math
	for _, o := range b.cutOperands() {
		cuts = append(cuts, typeset.Seq{b.Block(formula.Block{Name: o.Name}), typeset.Op(" → "), b.partitioned(o, halves)})
	}
	return []typeset.Line{list(cuts), b.sizes(func(s program.Sweep) formula.Part { return cut(halves).passed(s)[0] }, typeset.Op("0"))}
}

func (b *builder) repartition(arrow typeset.Op, c cut) typeset.Line {
	var cuts []typeset.Math
	for _, o := range b.cutOperands() {
		cuts = append(cuts, typeset.Seq{b.partitioned(o, halves), arrow, b.partitioned(o, c)})
	}
	return list(cuts)
}

// sizes says that one part of each swept dimension has the given size.
func (b *builder) sizes(part func(program.Sweep) formula.Part, size typeset.Math) typeset.Line {
	along := func(dim string) formula.Part {
		if s, swept := b.Variant.Sweep(dim); swept {
			return part(s)
		}
		return formula.Whole
	}
	var clauses []typeset.Math
	for _, o := range b.cutOperands() {
		block := formula.Block{Name: o.Name, Rows: along(o.Rows), Cols: along(o.Cols)}
		unit := " row"
		switch {
		case o.Kind != program.Matrix:
			unit = " element"
		case !b.Swept(o.Rows):
			unit = " column"
		}
		if size != typeset.Op("1") {
			unit += "s"
		}
		clause := typeset.Seq{b.Block(block), typeset.Words(" has "), size, typeset.Words(unit)}
		if b.Swept(o.Rows) && b.Swept(o.Cols) {
			clause = typeset.Seq{b.Block(block), typeset.Words(" is "), size, typeset.Op(" × "), size}
		}
		clauses = append(clauses, clause)
	}
	return append(typeset.Line{typeset.Keyword("where")}, list(clauses)...)
}

// The classes of a tile, which page.css colours.
var (
	stateClasses = map[family.State]string{family.Untouched: "untouched", family.Reordered: "partial", family.Partial: "partial", family.Finished: "finished"}
	shapeClasses = map[program.Structure]string{program.Lower: "lower", program.UnitLower: "lower", program.SymmetricLower: "lower",
		program.Upper: "upper", program.UnitUpper: "upper", program.SymmetricUpper: "upper", program.Diagonal: "diagonal"}
)

// picture shows what an assertion says of the matrices and vectors. If the
// result is a number, it shows which of their blocks have gone into it.
func (b *builder) picture(title string, due typeset.Step, a formula.Assertion, c cut) typeset.Picture {
	arrays := slices.DeleteFunc(slices.Concat(b.Operation.Operands, b.Variant.Workspace()), func(o program.Operand) bool { return o.Kind == program.Number })
	reduces := !slices.ContainsFunc(arrays, func(o program.Operand) bool { return o.Access != program.In })
	state := func(o program.Operand, block formula.Block) string {
		sweep := b.variant.Sweeps[0]
		switch claim, claimed := find(a, block); {
		case claimed:
			return stateClasses[family.StateOf(o, claim)]
		case o.Access == program.In && !reduces:
			return "input"
		case reduces && (slices.Contains(c.passed(sweep), block.Rows) || slices.Contains(c.passed(sweep), block.Cols)):
			return stateClasses[family.Finished]
		}
		return stateClasses[family.Untouched]
	}
	p := typeset.Picture{Title: title, Due: due}
	for _, o := range arrays {
		rows, rowCut := b.along(o.Rows, c)
		cols, colCut := b.along(o.Cols, c)
		t := typeset.Tiling{Heights: b.extents(o.Rows, rows), Widths: b.extents(o.Cols, cols), RowCut: rowCut, ColCut: colCut}
		for _, i := range rows {
			tiles := make([]typeset.Tile, len(cols))
			for at, j := range cols {
				if block := (formula.Block{Name: o.Name, Rows: i, Cols: j}); stores(o, block) {
					tiles[at] = typeset.Tile{Label: b.Block(block), State: state(o, block)}
				}
				if i == j {
					tiles[at].Shape = shapeClasses[o.Structure]
				}
			}
			t.Tiles = append(t.Tiles, tiles)
		}
		p.Operands = append(p.Operands, t)
	}
	return p
}

// extents returns how long to draw the parts of dim.
func (b *builder) extents(dim string, parts []formula.Part) []int {
	const outer, middle = 4, 2
	switch sweep, _ := b.Variant.Sweep(dim); {
	case dim == program.One:
		return []int{middle}
	case len(parts) == 1:
		return []int{2*outer + middle}
	case len(parts) == 3:
		return []int{outer, middle, outer}
	case sweep.Backward:
		return []int{outer + middle, outer}
	}
	return []int{outer, middle + outer}
}
