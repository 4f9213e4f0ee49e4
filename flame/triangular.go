package flame

import "fmt"

// Triangular is a view of one triangle of a square matrix. The other triangle,
// and the diagonal of a unit triangular matrix, are never read or written, so
// they may hold something else.
type Triangular[T Float] struct {
	square      Matrix[T]
	upper, unit bool
	quasi       bool // 2×2 blocks lie on the diagonal; only internal/quasi sets this, and package sylv heeds it
}

// Lower returns the lower triangle of m, which must be square.
func (m Matrix[T]) Lower() Triangular[T] { return m.triangle(false, false) }

// Upper returns the upper triangle of m, which must be square.
func (m Matrix[T]) Upper() Triangular[T] { return m.triangle(true, false) }

// UnitLower is like Lower, with ones taken for the diagonal.
func (m Matrix[T]) UnitLower() Triangular[T] { return m.triangle(false, true) }

// UnitUpper is like Upper, with ones taken for the diagonal.
func (m Matrix[T]) UnitUpper() Triangular[T] { return m.triangle(true, true) }

func (m Matrix[T]) triangle(upper, unit bool) Triangular[T] {
	if m.Rows() != m.Cols() {
		panic(fmt.Sprintf("flame: a triangular matrix must be square, not %d×%d", m.Rows(), m.Cols()))
	}
	return Triangular[T]{m, upper, unit, false}
}

// Rows returns the order of t.
func (t Triangular[T]) Rows() int { return t.square.Rows() }

// Cols returns the order of t.
func (t Triangular[T]) Cols() int { return t.square.Cols() }

// IsUpper reports whether t is upper triangular.
func (t Triangular[T]) IsUpper() bool { return t.upper }

// IsUnit reports whether ones are taken for the diagonal of t.
func (t Triangular[T]) IsUnit() bool { return t.unit }

// Storage returns the square matrix that t is a triangle of.
func (t Triangular[T]) Storage() Matrix[T] { return t.square }

// At returns element (i, j), implied zeros and ones included.
func (t Triangular[T]) At(i, j int) T {
	stored := t.square.element(i, j)
	switch {
	case i == j && t.unit:
		return 1
	case i == j || i < j == t.upper:
		return *stored
	}
	return 0
}

// String returns the rows of t as [Matrix.String] does, implied zeros and ones included.
func (t Triangular[T]) String() string { return t.pattern().text() }

// T returns the transpose of t.
func (t Triangular[T]) T() Triangular[T] {
	return Triangular[T]{t.square.T(), !t.upper, t.unit, t.quasi}
}
