package machine

import (
	"github.com/goflame/goflame/derive/internal/check/exact"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// A store is the memory of an operand.
type store struct {
	program.Operand
	rows, cols int
	cells      []cell
	local      bool
	// A temporary is a local that Init does not set. It lasts for one list of
	// statements, and only the block that is first seen there exists.
	temporary bool
	seen      *[2]program.Span
}

type cell struct {
	value exact.Number
	set   bool
	// usedBy is the last statement that wrote the cell, or read it as a source.
	usedBy int
}

func newStore(o program.Operand, sizes Sizes) *store {
	rows, cols := sizes.Of(o.Rows), sizes.Of(o.Cols)
	return &store{Operand: o, rows: rows, cols: cols, cells: make([]cell, rows*cols)}
}

func (f *Frame) store(name string) *store {
	for _, s := range f.stores {
		if s.Name == name {
			return s
		}
	}
	Failf("there is no operand %s", name)
	return nil
}

// Operand returns the parameter or local of that name.
func (f *Frame) Operand(name string) program.Operand { return f.store(name).Operand }

// Load gives an operand its value on entry.
func (f *Frame) Load(name string, m exact.Matrix) {
	s := f.store(name)
	for i := range s.cells {
		s.cells[i] = cell{value: m.At(i/s.cols, i%s.cols), set: true}
	}
}

// Read returns a block with all that its structure implies.
func (f *Frame) Read(r program.Ref) exact.Matrix { return f.block(r).read() }

// Expand returns the matrix of a structure, given the elements that it stores.
func Expand(rows, cols int, s program.Structure, stored func(i, j int) exact.Number) exact.Matrix {
	return exact.Build(rows, cols, func(i, j int) exact.Number {
		switch {
		case s.Stores(i, j):
			return stored(i, j)
		case s.Symmetric():
			return stored(j, i)
		case i == j:
			return exact.Int(1)
		}
		return exact.Number{}
	})
}

// A block is a Ref at one place of the loop. Its sizes and structure are those after any transposition.
type block struct {
	*store
	top, left, rows, cols int
	structure             program.Structure
	trans                 bool
	statement             int
}

func (f *Frame) block(r program.Ref) block {
	b := block{store: f.store(r.Operand), structure: r.Structure, trans: r.Trans, statement: f.statement}
	b.top, b.rows = f.Range(b.Rows, r.Rows)
	b.left, b.cols = f.Range(b.Cols, r.Cols)
	if r.Trans {
		b.rows, b.cols, b.structure = b.cols, b.rows, r.Structure.Transposed()
	}
	if spans := [2]program.Span{r.Rows, r.Cols}; b.temporary && b.seen == nil {
		b.seen = new(spans)
	} else if b.temporary && *b.seen != spans {
		Failf("it uses two different blocks of the temporary %s", b.Name)
	}
	if b.structure.Symmetric() && b.rows != b.cols {
		Failf("a symmetric block of %s is %d×%d", b.Name, b.rows, b.cols)
	}
	return b
}

// nonzero reports whether the structure leaves element (i, j) free to be other than zero.
func (b block) nonzero(i, j int) bool {
	return i == j || b.structure.Symmetric() || b.structure.Stores(i, j)
}

// cell returns element (i, j) of the block, and its place in the operand.
func (b block) cell(verb string, i, j int) (c *cell, row, col int) {
	if b.trans {
		i, j = j, i
	}
	row, col = b.top+i, b.left+j
	if !b.Structure.Stores(row, col) {
		Failf("it %s %s[%d,%d], which is not stored", verb, b.Name, row, col)
	}
	return &b.cells[row*b.store.cols+col], row, col
}

func (b block) read() exact.Matrix {
	return Expand(b.rows, b.cols, b.structure, func(i, j int) exact.Number {
		c, row, col := b.cell("reads", i, j)
		if !c.set {
			Failf("it reads %s[%d,%d] before anything is written there", b.Name, row, col)
		}
		return c.value
	})
}

// source is read for a block that the statement may not write.
func (b block) source() exact.Matrix {
	b.each(func(i, j int) {
		c, _, _ := b.cell("reads", i, j)
		c.usedBy = b.statement
	})
	return b.read()
}

// write stores those elements of m that the block's structure keeps.
func (b block) write(m exact.Matrix) {
	switch {
	case b.Access == program.In:
		Failf("it writes %s, which is an input only", b.Name)
	case b.trans:
		Failf("it writes a transposed block of %s", b.Name)
	}
	b.each(func(i, j int) {
		c, row, col := b.cell("writes", i, j)
		if c.usedBy == b.statement {
			Failf("it writes %s[%d,%d], which is in another of its blocks too", b.Name, row, col)
		}
		*c = cell{m.At(i, j), true, b.statement}
	})
}

// each visits the stored elements.
func (b block) each(visit func(i, j int)) {
	for i := range b.rows {
		for j := range b.cols {
			if b.structure.Stores(i, j) {
				visit(i, j)
			}
		}
	}
}
