package rounding

import (
	"maps"
	"slices"

	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/cost"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// A part is a piece of a dimension that need not be empty.
type part struct {
	formula.Part
	size cost.Polynomial
	one  bool // the size is 1
}

func newPart(p formula.Part, size cost.Polynomial) part {
	return part{p, size, size.Equal(cost.Int(1))}
}

// An axis is some parts of a dimension.
type axis struct {
	dim   string
	parts []part
}

func (a axis) size() (size cost.Polynomial) {
	for _, p := range a.parts {
		size = size.Add(p.size)
	}
	return size
}

func (a axis) fits(b axis) bool {
	return slices.EqualFunc(a.parts, b.parts, func(p, q part) bool { return p.Part == q.Part && p.one == q.one })
}

var unit = axis{program.One, []part{newPart(formula.Whole, cost.Int(1))}}

// A space says how the operands of a variant are cut at one place in it.
type space struct {
	program.Scope
	parts map[string][]part // by dimension
	// past says that the boundary has moved past part 1.
	past bool
	// read, if not nil, gives the operands their values, which are otherwise atoms.
	read    func(formula.Block) grid
	indices map[formula.Symbol]sum
}

// newSpace cuts each swept dimension as cut says.
func newSpace(scope program.Scope, cut func(program.Sweep) []part) space {
	s := space{Scope: scope, parts: map[string][]part{program.One: unit.parts}}
	for _, d := range scope.Operation.Dims {
		s.parts[d.Name] = []part{newPart(formula.Whole, cost.Variable(d.Name))}
	}
	for _, sweep := range scope.Variant.Sweeps {
		s.parts[sweep.Dim] = slices.SortedFunc(slices.Values(cut(sweep)), func(p, q part) int { return int(p.Part) - int(q.Part) })
	}
	return s
}

// axis returns the parts of dim that lie in a run of them.
func (s space) axis(dim string, run formula.Part) axis {
	return axis{dim, slices.DeleteFunc(slices.Clone(s.parts[dim]), func(p part) bool {
		if run >= formula.Head {
			return s.half(dim, p.Part) != run
		}
		return run != formula.Whole && !program.Span(run).Overlaps(program.Span(p.Part))
	})}
}

// half returns the side of the boundary that a part of dim lies on.
func (s space) half(dim string, p formula.Part) formula.Part {
	sweep, _ := s.Variant.Sweep(dim)
	switch {
	case p == formula.Part0, p == formula.Part1 && s.past != sweep.Backward:
		return formula.Head
	case p == formula.Part1, p == formula.Part2:
		return formula.Tail
	}
	return p
}

// outputs returns the values that end in the storage o. The factors of a rectangle meet in its smaller size.
func (s space) outputs(o program.Operand) (list []program.Operand) {
	if o.Access == program.Out && len(o.Results) == 0 {
		return []program.Operand{o}
	}
	for _, r := range o.Results {
		out := program.Operand{Name: r.Name, Kind: o.Kind, Rows: o.Rows, Cols: o.Cols, Structure: r.Structure, Access: program.Out}
		for _, d := range s.Operation.Dims {
			if slices.Equal(d.Min, []string{o.Rows, o.Cols}) && !r.Structure.Stores(1, 0) {
				out.Rows = d.Name
			} else if slices.Equal(d.Min, []string{o.Rows, o.Cols}) && !r.Structure.Stores(0, 1) {
				out.Cols = d.Name
			}
		}
		list = append(list, out)
	}
	return list
}

// find returns the input or output of that name, and the place of its storage among the parameters.
func (s space) find(name string) (program.Operand, int) {
	for i, o := range s.Operation.Operands {
		for _, held := range append(s.outputs(o), o) {
			if held.Name == name {
				return held, i
			}
		}
	}
	refuse("it depends on %s, which is neither an input nor an output", name)
	return program.Operand{}, 0
}

func (s space) isOutput(b formula.Block) bool {
	o, _ := s.find(b.Name)
	return o.Access == program.Out
}

// blockOf returns one block of the input or output o, with all that its structure implies.
func blockOf(o program.Operand, row, col part) sum {
	a := atom{Block: formula.Block{Name: o.Name, Rows: row.Part, Cols: col.Part, Hat: o.Access == program.InOut}, oneRow: row.one, oneCol: col.one}
	switch s := o.Structure; {
	case row.Part == col.Part && s.Unit() && row.one && col.one:
		return number(1)
	case row.Part == col.Part:
		a.symmetric = s.Symmetric() || s == program.Diagonal
	case s.Stores(int(row.Part), int(col.Part)):
	case s.Symmetric():
		return blockOf(o, col, row).transposed()
	default:
		return nil
	}
	return a.sum()
}

// A cell is a block of storage that lies in one part of each dimension.
type cell struct {
	name       string
	rows, cols formula.Part
}

func (c cell) String() string {
	return formula.Block{Name: c.name, Rows: c.rows, Cols: c.cols}.String()
}

func stores(s program.Structure, row, col part) bool {
	return row.Part == col.Part && !(s.Unit() && row.one && col.one) || s.Stores(int(row.Part), int(col.Part))
}

// cells visits those of a block that a structure stores, with their places in the block.
func (s space) cells(b formula.Block, structure program.Structure, visit func(c cell, i, j int)) (rows, cols axis) {
	o := s.Operand(b.Name)
	rows, cols = s.axis(o.Rows, b.Rows), s.axis(o.Cols, b.Cols)
	for i, row := range rows.parts {
		for j, col := range cols.parts {
			if stores(structure, row, col) {
				visit(cell{o.Name, row.Part, col.Part}, i, j)
			}
		}
	}
	return rows, cols
}

// sides returns the parts that c lies in.
func (s space) sides(c cell) (row, col part) {
	o := s.Operand(c.name)
	return s.axis(o.Rows, c.rows).parts[0], s.axis(o.Cols, c.cols).parts[0]
}

func (s space) with(index formula.Symbol, value sum) space {
	outer := s.indices
	s.indices = map[formula.Symbol]sum{}
	maps.Copy(s.indices, outer)
	s.indices[index] = value
	return s
}

func (s space) stateOf(c formula.Claim) family.State {
	return family.StateOf(s.Operand(c.Block.Name), c)
}
