package flame

import "github.com/goflame/goflame/internal/base/strided"

// Grid is a matrix cut into 3×3 blocks. Method Bij returns block (i, j).
type Grid[T Float] struct {
	whole      Matrix[T]
	rows, cols Step
}

// Split cuts the rows of m by one step and its columns by another.
func (m Matrix[T]) Split(rows, cols Step) Grid[T] { return Grid[T]{m, rows, cols} }

// Block returns the block that spans the given parts of the rows and columns.
func (g *Grid[T]) Block(rows, cols Part) Matrix[T] {
	whole := strided.Matrix[T](g.whole)
	i0, i1 := g.rows.bounds(rows, whole.Rows())
	j0, j1 := g.cols.bounds(cols, whole.Cols())
	return Matrix[T](whole.Slice(i0, i1, j0, j1))
}

func (g *Grid[T]) B00() Matrix[T] { return g.Block(Part0, Part0) }
func (g *Grid[T]) B01() Matrix[T] { return g.Block(Part0, Part1) }
func (g *Grid[T]) B02() Matrix[T] { return g.Block(Part0, Part2) }
func (g *Grid[T]) B10() Matrix[T] { return g.Block(Part1, Part0) }
func (g *Grid[T]) B11() Matrix[T] { return g.Block(Part1, Part1) }
func (g *Grid[T]) B12() Matrix[T] { return g.Block(Part1, Part2) }
func (g *Grid[T]) B20() Matrix[T] { return g.Block(Part2, Part0) }
func (g *Grid[T]) B21() Matrix[T] { return g.Block(Part2, Part1) }
func (g *Grid[T]) B22() Matrix[T] { return g.Block(Part2, Part2) }

// TriangularGrid is a triangular matrix cut into 3×3 blocks, with the methods of
// a [Grid]. The diagonal blocks are triangular in turn; the others are views of
// the storage, which mean something only inside the triangle.
type TriangularGrid[T Float] struct {
	squareGrid[T]
	upper, unit, quasi bool
}

// squareGrid hides the embedded field, in which anyone could store a grid that is not square.
type squareGrid[T Float] = Grid[T]

// Split cuts the rows and the columns of t by the same step.
func (t Triangular[T]) Split(step Step) TriangularGrid[T] {
	return TriangularGrid[T]{Grid[T]{t.square, step, step}, t.upper, t.unit, t.quasi}
}

// Diagonal returns the diagonal block that spans part p.
func (g *TriangularGrid[T]) Diagonal(p Part) Triangular[T] {
	return Triangular[T]{g.Block(p, p), g.upper, g.unit, g.quasi}
}

func (g *TriangularGrid[T]) B00() Triangular[T] { return g.Diagonal(Part0) }
func (g *TriangularGrid[T]) B11() Triangular[T] { return g.Diagonal(Part1) }
func (g *TriangularGrid[T]) B22() Triangular[T] { return g.Diagonal(Part2) }

// Panels is a matrix cut into three along one dimension. Method Bi returns panel i.
type Panels[T Float] struct {
	whole  Matrix[T]
	step   Step
	byCols bool
}

// SplitRows cuts m into three panels of rows.
func (m Matrix[T]) SplitRows(step Step) Panels[T] { return Panels[T]{m, step, false} }

// SplitCols cuts m into three panels of columns.
func (m Matrix[T]) SplitCols(step Step) Panels[T] { return Panels[T]{m, step, true} }

// Block returns the panel that spans part p.
func (s *Panels[T]) Block(p Part) Matrix[T] {
	whole := strided.Matrix[T](s.whole)
	if s.byCols {
		j0, j1 := s.step.bounds(p, whole.Cols())
		return Matrix[T](whole.Slice(0, whole.Rows(), j0, j1))
	}
	i0, i1 := s.step.bounds(p, whole.Rows())
	return Matrix[T](whole.Slice(i0, i1, 0, whole.Cols()))
}

func (s *Panels[T]) B0() Matrix[T] { return s.Block(Part0) }
func (s *Panels[T]) B1() Matrix[T] { return s.Block(Part1) }
func (s *Panels[T]) B2() Matrix[T] { return s.Block(Part2) }

// Segments is a slice cut into three. Method Bi returns segment i.
type Segments[E Float | int] struct {
	whole []E
	step  Step
}

// SplitSlice cuts x into three segments.
func SplitSlice[E Float | int](x []E, step Step) Segments[E] { return Segments[E]{x, step} }

// Block returns the segment that spans part p.
func (s *Segments[E]) Block(p Part) []E {
	lo, hi := s.step.bounds(p, len(s.whole))
	return s.whole[lo:hi:len(s.whole)]
}

func (s *Segments[E]) B0() []E { return s.Block(Part0) }
func (s *Segments[E]) B1() []E { return s.Block(Part1) }
func (s *Segments[E]) B2() []E { return s.Block(Part2) }
