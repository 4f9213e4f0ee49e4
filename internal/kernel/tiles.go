package kernel

import "math/bits"

// Bounds on a register tile, over all instruction sets.
const (
	MaxRows    = 8
	MaxVectors = 4
)

// Tiles holds a kernel for every shape of register tile.
type Tiles[A Args] struct {
	Lanes   int             // elements in a vector, a power of two
	Vectors int             // vectors in a row of the widest tile
	Rows    [MaxVectors]int // of the tallest tile, by vectors − 1
	// ByShape is indexed by whether a row's last vector may be partial, by vectors in a row − 1, and by rows − 1.
	ByShape [2][MaxVectors][MaxRows]Func[A]
}

// Width returns the columns of the widest tile.
func (t *Tiles[A]) Width() int { return t.Lanes * t.Vectors }

// Fit returns the kernels, by rows − 1, for tiles of 1 to t.Width() columns,
// with the rows of the tallest and the lanes in use in a row's last vector.
func (t *Tiles[A]) Fit(cols int) (byRows *[MaxRows]Func[A], rows, last int) {
	vector, partial := (cols-1)>>bits.TrailingZeros(uint(t.Lanes)), min(cols&(t.Lanes-1), 1)
	return &t.ByShape[partial][vector], t.Rows[vector], cols - vector*t.Lanes
}
