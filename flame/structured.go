package flame

import "fmt"

// Structured is a view whose type says which elements are stored and what the
// others stand for: a [Matrix], [Triangular], [Symmetric] or [Diagonal].
// A primitive reads and writes stored elements only.
type Structured[T Float] interface {
	Rows() int
	Cols() int
	At(i, j int) T
	pattern() pattern[T]
}

// Symmetric is a view of a symmetric matrix of which one triangle is stored.
type Symmetric[T Float] struct{ stored Triangular[T] }

// SymmetricLower returns the symmetric matrix whose lower triangle is that of m, which must be square.
func (m Matrix[T]) SymmetricLower() Symmetric[T] { return Symmetric[T]{m.Lower()} }

// SymmetricUpper returns the symmetric matrix whose upper triangle is that of m, which must be square.
func (m Matrix[T]) SymmetricUpper() Symmetric[T] { return Symmetric[T]{m.Upper()} }

// Stored returns the triangle of s that is stored.
func (s Symmetric[T]) Stored() Triangular[T] { return s.stored }

// Rows returns the order of s.
func (s Symmetric[T]) Rows() int { return s.stored.Rows() }

// Cols returns the order of s.
func (s Symmetric[T]) Cols() int { return s.stored.Cols() }

// At returns element (i, j), from whichever triangle is stored.
func (s Symmetric[T]) At(i, j int) T { return s.pattern().at(i, j) }

// String returns the rows of s as [Matrix.String] does, both triangles included.
func (s Symmetric[T]) String() string { return s.pattern().text() }

// Diagonal is a view of the diagonal of a square matrix, with zeros taken for the rest.
type Diagonal[T Float] struct{ square Matrix[T] }

// Diagonal returns the diagonal of m, which must be square.
func (m Matrix[T]) Diagonal() Diagonal[T] {
	if m.Rows() != m.Cols() {
		panic(fmt.Sprintf("flame: a diagonal matrix must be square, not %d×%d", m.Rows(), m.Cols()))
	}
	return Diagonal[T]{m}
}

// Rows returns the order of d.
func (d Diagonal[T]) Rows() int { return d.square.Rows() }

// Cols returns the order of d.
func (d Diagonal[T]) Cols() int { return d.square.Cols() }

// At returns element (i, j), implied zeros included.
func (d Diagonal[T]) At(i, j int) T { return d.pattern().at(i, j) }

// String returns the rows of d as [Matrix.String] does, implied zeros included.
func (d Diagonal[T]) String() string { return d.pattern().text() }

// A pattern is any of the structured views.
type pattern[T Float] struct {
	Matrix[T]
	lower, upper   bool // which strict triangles are stored
	unit, mirrored bool
}

func (m Matrix[T]) pattern() pattern[T] { return pattern[T]{Matrix: m, lower: true, upper: true} }

func (t Triangular[T]) pattern() pattern[T] {
	return pattern[T]{Matrix: t.square, lower: !t.upper, upper: t.upper, unit: t.unit}
}

func (s Symmetric[T]) pattern() pattern[T] {
	return pattern[T]{Matrix: s.stored.square, lower: !s.stored.upper, upper: s.stored.upper, mirrored: true}
}

func (d Diagonal[T]) pattern() pattern[T] { return pattern[T]{Matrix: d.square} }

func (p pattern[T]) general() bool { return p.lower && p.upper }

func (p pattern[T]) diagonal() bool { return !p.lower && !p.upper }

func (p pattern[T]) transposed() pattern[T] {
	p.Matrix, p.lower, p.upper = p.Matrix.T(), p.upper, p.lower
	return p
}

// stored returns the columns of row i that are stored.
func (p pattern[T]) stored(i int) (lo, hi int) {
	if lo, hi = i, i+1; p.unit {
		lo, hi = hi, lo
	}
	if p.lower {
		lo = 0
	}
	if p.upper {
		hi = p.Cols()
	}
	return lo, hi
}

func (p pattern[T]) at(i, j int) T {
	element := p.element(i, j)
	switch lo, hi := p.stored(i); {
	case lo <= j && j < hi:
		return *element
	case i == j:
		return 1
	case p.mirrored:
		return p.At(j, i)
	}
	return 0
}

func (p pattern[T]) text() string {
	rows := make([][]T, p.Rows())
	for i := range rows {
		for j := range p.Cols() {
			rows[i] = append(rows[i], p.at(i, j))
		}
	}
	return fmt.Sprint(rows)
}

// block returns the given rows and columns, which for a structured p are the
// same or disjoint, and whether any of that is stored or mirrored.
func (p pattern[T]) block(rows, cols Step) (pattern[T], bool) {
	switch m := p.Slice(rows.Lo, rows.Hi, cols.Lo, cols.Hi); {
	case rows == cols:
		p.Matrix = m
		return p, true
	case p.lower && rows.Lo > cols.Lo, p.upper && rows.Lo < cols.Lo, p.general():
		return m.pattern(), true
	}
	return p.Matrix.T().Slice(rows.Lo, rows.Hi, cols.Lo, cols.Hi).pattern(), p.mirrored
}
