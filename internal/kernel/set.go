package kernel

import (
	"math/bits"
	"unsafe"

	"github.com/goflame/goflame/internal/base/strided"
)

// Bounds on a register tile, over all instruction sets.
const (
	MaxRows    = 8
	MaxVectors = 4
)

// LeastSubstituteRows is no more than the SubstituteRows of any instruction set.
const LeastSubstituteRows = 8

// LeafOrder is the largest order of a [Leaf]. Cholesky's, which has half the work, goes to CholOrder.
const LeafOrder, CholOrder = 8, 16

// PanelCols is the most columns that a [Panel] may have.
const PanelCols = 8

// Tiles holds a kernel for every shape of register tile, indexed by whether a
// row's last vector may be partial, by vectors in a row − 1, and by rows − 1.
type Tiles[A Args] [2][MaxVectors][MaxRows]Func[A]

// Set is the kernels of one instruction set for one precision.
type Set struct {
	Lanes    int             // elements in a vector, a power of two
	Vectors  int             // vectors in a row of the widest tile
	TileRows [MaxVectors]int // rows of the tallest tile, by vectors − 1

	Product Tiles[Product]
	Dots    [MaxRows]Func[Dots] // by rows − 1
	LAPACKSet
	// Pack cuts the matrix into panels of Width columns.
	Pack      Func[Copy]
	Transpose Func[Copy]
	Merge     Func[Merge]
	Swap      Func[Swap]
	VectorSet

	// The rest are lowered from derived loops.

	Solve                             Tiles[Solve]
	Multiply                          Tiles[Solve]
	Substitute                        Func[Substitute]
	SubstituteRows                    int // the most it takes
	Panel                             Func[Panel]
	Small                             [][]SmallFunc // by the vectors that a column takes − 1, narrowest first; there may be none
	Chol, Trinv, Ttmm, LU, Lyap, Sylv Func[Leaf]
	// FullChol takes only CholOrder, which lets it work on all rows at once.
	FullChol     Func[Leaf]
	Horner       Func[Horner]
	Compensated  Func[Compensated]
	HornerBlocks Func[HornerBlocks]
	HornerBlock  int // coefficients in a block, a power of two
}

// SmallFunc is a kernel for up to Cols columns, and more than the one before it takes.
type SmallFunc struct {
	Func[Small]
	Cols int
}

// Width returns the columns of the widest tile.
func (s *Set) Width() int { return s.Lanes * s.Vectors }

// WidestFirst names every instruction set.
var WidestFirst = []string{"avx512", "avx2", "neon", "go"}

// ISA is an instruction set with its kernels.
type ISA struct {
	Name             string
	Rank             int // of Name in WidestFirst
	Float32, Float64 *Set
}

// These are set once, at start-up. Tests may change Active while nothing runs.
var (
	// Usable lists what this processor may run, fastest first.
	Usable []ISA
	// Active is the instruction set in use.
	Active ISA
	// L2 is the size in bytes of one core's second cache.
	L2 int
)

// For returns the active kernels for T.
func For[T strided.Float]() *Set {
	if unsafe.Sizeof(T(0)) == 4 {
		return Active.Float32
	}
	return Active.Float64
}

// Fit returns the kernels, by rows − 1, for tiles of 1 to s.Width() columns,
// with the rows of the tallest and the lanes in use in a row's last vector.
func (t *Tiles[A]) Fit(s *Set, cols int) (byRows *[MaxRows]Func[A], rows, last int) {
	vector, partial := (cols-1)>>bits.TrailingZeros(uint(s.Lanes)), min(cols&(s.Lanes-1), 1)
	return &t[partial][vector], s.TileRows[vector], cols - vector*s.Lanes
}
