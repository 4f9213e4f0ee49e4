// Package notation writes formulas, statements and costs in FLAME's notation:
// capitals for matrices, lower case for vectors and Greek for scalars.
package notation

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
	"github.com/goflame/goflame/derive/internal/worksheet/typeset"
)

// A Notation names the blocks of one variant.
type Notation struct {
	program.Scope
	// Unblocked says that part 1 is one row or column.
	Unblocked bool
	// Stopped says that the loop is over: part 1 is empty, and the others go by the names of the quadrants.
	Stopped bool
	// Reserved lists names that are in use, other than those of operands and sizes.
	Reserved []string
	// Series, if not nil, writes the sums that it knows as calls.
	Series *Series
}

// Operands returns every operand and local, and every output with the shape of its storage.
func (n Notation) Operands() []program.Operand {
	all := slices.Concat(n.Operation.Operands, n.Variant.Locals, n.Operation.Intermediates)
	for _, o := range n.Operation.Operands {
		for _, r := range o.Results {
			all = append(all, program.Operand{Name: r.Name, Kind: o.Kind, Rows: o.Rows, Cols: o.Cols, Structure: r.Structure})
		}
	}
	return all
}

// lookUp returns the operand of that name, or a number if there is none.
func (n Notation) lookUp(name string) program.Operand {
	for _, o := range n.Operands() {
		if o.Name == name {
			return o
		}
	}
	return program.Operand{Name: name, Kind: program.Number}
}

// Fresh returns the first of names that is not in use, or else a name made from the last.
func (n Notation) Fresh(names ...string) string {
	taken := func(name string) bool {
		return slices.Contains(n.Reserved, name) ||
			slices.ContainsFunc(n.Operands(), func(o program.Operand) bool { return o.Name == name }) ||
			slices.ContainsFunc(n.Operation.Dims, func(d program.Dim) bool { return d.Name == name || d.Declared == name })
	}
	if i := slices.IndexFunc(names, func(name string) bool { return !taken(name) }); i >= 0 {
		return names[i]
	}
	return program.Unique(names[len(names)-1], taken)
}

// Swept reports whether the loop travels along dim.
func (n Notation) Swept(dim string) bool {
	_, swept := n.Variant.Sweep(dim)
	return swept
}

// elementNames has the Greek letter for an element of a, b, c and so on, where FLAME has one.
var elementNames = strings.Fields(`alpha beta gamma delta epsilon phi xi eta iota - kappa lambda mu
	nu - pi theta rho sigma tau upsilon - omega chi psi zeta`)

func vectorName(name string) string {
	if utf8.RuneCountInString(name) > 1 {
		return name
	}
	return strings.ToLower(name)
}

func elementName(name string) string {
	if lower := vectorName(name); len(lower) == 1 && elementNames[lower[0]-'a'] != "-" {
		return elementNames[lower[0]-'a']
	}
	return name
}

// rename returns the name for a thin block of o, unless blocks of another operand could go by it.
func (n Notation) rename(o program.Operand, thin func(string) string) string {
	name := thin(o.Name)
	if slices.ContainsFunc(n.Operands(), func(other program.Operand) bool {
		return other.Name != o.Name && other.Kind != program.Number && thin(other.Name) == name
	}) {
		return o.Name
	}
	return name
}

// thin reports which sides of b have size 1 because the loop is unblocked.
func (n Notation) thin(b formula.Block) (rows, cols bool) {
	return n.Unblocked && b.Rows == formula.Part1, n.Unblocked && b.Cols == formula.Part1
}

// IsScalar reports whether b is a single number.
func (n Notation) IsScalar(b formula.Block) bool {
	o := n.lookUp(b.Name)
	rows, cols := n.thin(b)
	return o.Kind == program.Number || (rows || o.Rows == program.One) && (cols || o.Cols == program.One)
}

// IsOne reports whether b is an element of a unit diagonal.
func (n Notation) IsOne(b formula.Block) bool {
	rows, cols := n.thin(b)
	return rows && cols && n.lookUp(b.Name).Structure.Unit()
}

// Parts returns the parts that a run of them along dim takes in.
func (n Notation) Parts(dim string, run formula.Part) []formula.Part {
	if run >= formula.Head || !n.Swept(dim) {
		return []formula.Part{run}
	}
	from, to := program.Span(run).Parts()
	parts := []formula.Part{formula.Part0, formula.Part1, formula.Part2}[from:to]
	if n.Stopped {
		parts = slices.DeleteFunc(parts, func(p formula.Part) bool { return p == formula.Part1 })
	}
	return parts
}

// Block names b. One that takes in several parts is written as the matrix of them.
func (n Notation) Block(b formula.Block) typeset.Math {
	o := n.lookUp(b.Name)
	rows, cols := n.Parts(o.Rows, b.Rows), n.Parts(o.Cols, b.Cols)
	if b.Rows == formula.Whole && b.Cols == formula.Whole || len(rows)*len(cols) < 2 {
		return n.single(b)
	}
	return Grid(rows, cols, func(i, j formula.Part) typeset.Math {
		b.Rows, b.Cols = i, j
		return n.single(b)
	})
}

// Grid returns the matrix with a cell for each pair of parts.
func Grid(rows, cols []formula.Part, cell func(row, col formula.Part) typeset.Math) typeset.Grid {
	g := typeset.Grid{Cells: make([][]typeset.Math, len(rows))}
	for i, row := range rows {
		for _, col := range cols {
			g.Cells[i] = append(g.Cells[i], cell(row, col))
		}
	}
	return g
}

func (n Notation) single(b formula.Block) typeset.Math {
	o := n.lookUp(b.Name)
	name, script := b.Name, typeset.Script{}
	switch rows, cols := n.thin(b); {
	case (rows || cols) && n.IsScalar(b):
		name = n.rename(o, elementName)
	case rows || cols || o.Kind == program.Pivots:
		if name = n.rename(o, vectorName); rows && name != b.Name {
			script.Sup = transposed
		}
	}
	script.Base = typeset.Name(name)
	if mark := markOf(b); mark != 0 {
		script.Base = typeset.Accent{Name: typeset.Name(name), Mark: mark}
	}
	if sub := n.subscript(b.Rows, "T", "B") + n.subscript(b.Cols, "L", "R"); sub != "" {
		script.Sub = typeset.Op(sub)
	}
	return script
}

func (n Notation) subscript(p formula.Part, head, tail string) string {
	names := map[formula.Part]string{formula.Part0: "0", formula.Part1: "1", formula.Part2: "2", formula.Head: head, formula.Tail: tail}
	if n.Stopped {
		names[formula.Part0], names[formula.Part2] = head, tail
	}
	return names[p]
}

// markOf returns the accent of b: a hat for what was there on entry, and a
// tilde or a bar for rows in the order before or after this iteration's pivots.
func markOf(b formula.Block) typeset.Mark {
	switch {
	case b.Order.Applied == formula.Part01:
		return typeset.Bar
	case b.Order.Pivots != "":
		return typeset.Tilde
	case b.Hat:
		return typeset.Hat
	}
	return 0
}

// permutation returns the matrix that a block of pivots stands for.
func (n Notation) permutation(pivots formula.Block) typeset.Math {
	if pivots.Rows == formula.Whole {
		return typeset.Name(pivots.Name)
	}
	return typeset.Call{Func: typeset.Name(pivots.Name), Args: []typeset.Math{n.Block(pivots)}}
}

// Reorderings defines the tildes and bars that a uses.
func (n Notation) Reorderings(a formula.Assertion) []typeset.Math {
	var seen []formula.Block
	var definitions []typeset.Math
	for _, claim := range a {
		for _, v := range claim.Values {
			for _, b := range formula.Find[formula.Block](v.Expr) {
				if b.Rows, b.Cols = formula.Whole, formula.Whole; b.Order.Pivots == "" || slices.Contains(seen, b) {
					continue
				}
				value := formula.Mul{formula.Block{Name: b.Order.Pivots, Rows: b.Order.Applied}}
				if !b.Hat {
					value = append(value, formula.Transpose{X: formula.Block{Name: b.Order.Pivots}})
				}
				value = append(value, formula.Block{Name: b.Name, Hat: b.Hat})
				seen, definitions = append(seen, b), append(definitions, n.Equation(formula.Equation{Left: b, Right: value}))
			}
		}
	}
	return definitions
}
