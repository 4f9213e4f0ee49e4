// Package program is the loop IR that the derivation ends in and that every
// back end reads. It is plain data and knows no algebra.
//
// A variant runs as
//
//	Init
//	while every swept dimension has something left:
//		cut each into parts 0, 1 and 2, where part 1 has the same size b in all
//		Blocked, or Unblocked with b = 1
//	Final
//
// Parts are numbered by position: part 0 is at the top or left whichever way
// the sweep runs. A forward sweep has passed part 0, a backward one part 2.
package program

import "slices"

// A Program is an operation with the sub-operations that it calls.
type Program struct {
	Main    *Operation
	Helpers []*Operation
}

// Operation returns the operation that a [Call] names, or nil.
func (p Program) Operation(name string) *Operation {
	if p.Main.Name == name {
		return p.Main
	}
	for _, h := range p.Helpers {
		if h.Name == name {
			return h
		}
	}
	return nil
}

// An Operation is a signature and the algorithms that implement it.
type Operation struct {
	Name     string
	Dims     []Dim
	Operands []Operand // the parameters, in order
	Variants []Variant
	// Defaults indexes Variants: the cheapest for each dimension that can be
	// swept. The flops of a Call are those of the first, unblocked.
	Defaults []int
	// Direct, if not empty, does the whole operation by primitives, with no loop.
	Direct []Stmt
	// Intermediates are the values that a composed operation makes on its way, and does not return.
	// They own no storage, and are here so that formulas can name them.
	Intermediates []Operand
}

// One is the dimension of size 1: the width of a vector, both sizes of a scalar.
const One = "1"

// A Dim is a set of operand axes that must have one size and be cut together.
type Dim struct {
	Name string
	// Declared is the size as the spec wrote it. Axes that the equation does
	// not tie together are separate Dims even if they were declared alike, and
	// recursive calls do give them different sizes.
	Declared string
	// Min, if not empty, names the two Dims whose smaller size this one has.
	Min []string
}

// An Operand is a piece of storage. Outputs that overwrite an input have no
// Operand of their own: they live in the input's.
type Operand struct {
	Name       string
	Kind       Kind
	Rows, Cols string    // Dim names, or One
	Structure  Structure // on entry
	Access     Access
	Results    []Result // the outputs that overwrite it
	// Workspace marks a local that lasts for the whole run, and is partitioned as a parameter is.
	Workspace bool
}

// A Result is an output that is kept in an input's storage.
type Result struct {
	Name      string
	Structure Structure
}

// Kind says what an operand stores.
type Kind uint8

const (
	Matrix Kind = iota
	Vector      // a column
	Number
	// Pivots is a column of integer offsets: row i swaps with row i+p[i], for
	// i = 0, 1, … in turn. A block of it needs no adjusting.
	Pivots
)

// Access says whether an operand is read on entry and whether it is written.
type Access uint8

const (
	In Access = iota
	Out
	InOut
)

// Structure says which elements of a block are stored and what the others
// stand for. Elements that are not stored are neither read nor written.
type Structure uint8

const (
	General Structure = iota
	Lower
	UnitLower
	Upper
	UnitUpper
	Diagonal
	SymmetricLower // symmetric, with the lower triangle stored
	SymmetricUpper
)

// Unit reports whether the diagonal is all ones and not stored.
func (s Structure) Unit() bool { return s == UnitLower || s == UnitUpper }

// Symmetric reports whether one stored triangle stands for both.
func (s Structure) Symmetric() bool { return s == SymmetricLower || s == SymmetricUpper }

// Triangular reports whether at least one triangle is zero.
func (s Structure) Triangular() bool { return s != General && !s.Symmetric() }

// Stores reports whether element (i, j) is stored.
func (s Structure) Stores(i, j int) bool {
	switch {
	case i > j:
		return s == General || s == Lower || s == UnitLower || s == SymmetricLower
	case i < j:
		return s == General || s == Upper || s == UnitUpper || s == SymmetricUpper
	}
	return !s.Unit()
}

// StoresLike reports whether s and t store the same elements.
func (s Structure) StoresLike(t Structure) bool {
	return s.Stores(0, 0) == t.Stores(0, 0) && s.Stores(0, 1) == t.Stores(0, 1) && s.Stores(1, 0) == t.Stores(1, 0)
}

// Overlaps reports whether s and t store some element in common.
func (s Structure) Overlaps(t Structure) bool {
	return s.Stores(0, 0) && t.Stores(0, 0) || s.Stores(0, 1) && t.Stores(0, 1) || s.Stores(1, 0) && t.Stores(1, 0)
}

// Transposed returns the structure of the transpose.
func (s Structure) Transposed() Structure {
	return [...]Structure{General, Upper, UnitUpper, Lower, UnitLower, Diagonal, SymmetricUpper, SymmetricLower}[s]
}

// A Variant is one loop algorithm.
type Variant struct {
	Number int // from 1
	Name   string
	Sweeps []Sweep
	// Locals are the variant's own storage, undefined until written. A local
	// that is no workspace is referred to with the same spans throughout a statement
	// list, or is written whole by Init, so a back end need only allocate that block.
	Locals []Operand
	// Init refers to whole operands only.
	Init []Stmt
	// Blocked is the loop body for any block size.
	Blocked []Stmt
	// Unblocked is the body for block size 1, with base cases inlined. It never
	// calls its own operation.
	Unblocked []Stmt
	Final     []Final
	// Single says that the loop can only advance by one. Blocked then repeats Unblocked, and is not run.
	Single bool
}

// A Sweep is a dimension that the loop travels along.
type Sweep struct {
	Dim      string
	Backward bool
}

// A Final is work left after the loop. Its statements see the partitioning at
// which the loop stopped, with part 1 empty.
type Final struct {
	// Leftover is the swept dimension that must have something left for Body
	// to run. If it is empty, Body always runs.
	Leftover string
	Body     []Stmt
}

// A Span is a run of parts of a dimension. One that is not swept is always Whole.
type Span uint8

const (
	Whole Span = iota
	Part0
	Part1
	Part2
	Part01
	Part12
)

// Parts returns the first part of s and the one after its last.
func (s Span) Parts() (from, to int) {
	return [...]int{0, 0, 1, 2, 0, 1}[s], [...]int{3, 1, 2, 3, 2, 3}[s]
}

// Overlaps reports whether s and t have a part in common.
func (s Span) Overlaps(t Span) bool {
	from, to := s.Parts()
	otherFrom, otherTo := t.Parts()
	return from < otherTo && otherFrom < to
}

// Join returns the span that s and t make together, if they lie side by side.
func (s Span) Join(t Span) (joined Span, ok bool) {
	from, to := s.Parts()
	otherFrom, otherTo := t.Parts()
	for _, joined := range []Span{Whole, Part01, Part12} {
		if first, end := joined.Parts(); (to == otherFrom || otherTo == from) && first == min(from, otherFrom) && end == max(to, otherTo) {
			return joined, true
		}
	}
	return s, false
}

// A Ref is a block of an operand, read with Structure and then, if Trans is
// set, transposed.
type Ref struct {
	Operand    string
	Rows, Cols Span
	Structure  Structure
	Trans      bool
	// Holds, if not empty, is the name that the block goes by: that of the value which it holds at the time.
	Holds string
}

// An Extent is the size of a span of a dimension.
type Extent struct {
	Dim  string
	Span Span
}

// A Scope resolves the names in the statements of one variant.
type Scope struct {
	Operation *Operation
	Variant   *Variant
}

// Operand returns the parameter or local of that name, and panics if there is none.
func (s Scope) Operand(name string) Operand {
	for _, list := range [][]Operand{s.Operation.Operands, s.Variant.Locals} {
		for _, o := range list {
			if o.Name == name {
				return o
			}
		}
	}
	panic("program: no operand " + name)
}

// Workspace returns the locals that the loop cuts as it does the parameters.
func (v *Variant) Workspace() []Operand {
	return slices.DeleteFunc(slices.Clone(v.Locals), func(o Operand) bool { return !o.Workspace })
}

// Has reports whether a parameter, a local or a value in one has that name.
func (s Scope) Has(name string) bool {
	return slices.ContainsFunc(slices.Concat(s.Operation.Operands, s.Operation.Intermediates, s.Variant.Locals), func(o Operand) bool {
		return o.Name == name || slices.ContainsFunc(o.Results, func(r Result) bool { return r.Name == name })
	})
}

// Shape returns the sizes of r after any transposition.
func (s Scope) Shape(r Ref) (rows, cols Extent) {
	o := s.Operand(r.Operand)
	rows, cols = Extent{o.Rows, r.Rows}, Extent{o.Cols, r.Cols}
	if r.Trans {
		return cols, rows
	}
	return rows, cols
}
