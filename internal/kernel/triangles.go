package kernel

import "unsafe"

// Solve is B := L⁻¹·B, or B := L·B, a row of register tiles at a time. The rows of B are contiguous, and no size is 0.
//
// A tile reads the rows above it from X, which is B or else has room for a copy of it.
// A solve makes that copy as it goes, and a product needs it made.
type Solve struct {
	L, B, X    unsafe.Pointer
	Room       unsafe.Pointer // for MaxRows elements
	LRow, LCol int            // in bytes, which spares every tile their conversion
	BRow, XRow int            // likewise
	Rows, Cols int            // of B
	// The first row of tiles that the loop meets is First high, and the others Height as far as the rows last.
	// Neither may be more than a tile as wide as B can be.
	First, Height int
	Unit          int // 1 if L has a unit diagonal
	Apart         int // 1 if X is not B
	Fetches       int // 1 to prefetch the next row of tiles of B
}

// SubstituteBlock is the most rows in a block of a [Substitute].
const SubstituteBlock = 8

// AcrossRows is the most for the kernels that take contiguous columns side by side.
const AcrossRows = 7

// Substitute is x := L⁻¹·x, in Blocks blocks. The first has Rows rows, and the others are whole.
// The kernels that are just unrolled, for that and for x := L·x, take only one. They alone
// take Cols columns, and multiply them by α first.
type Substitute struct {
	L, X         unsafe.Pointer
	LRow, LCol   int
	XRow, XCol   int
	Rows, Blocks int
	Unit         int // 1 if L has a unit diagonal
	Cols         int
	Alpha        float64
	Zero         float64 // added to each result by the kernels that go across: +0 clears the sign of a zero, and −0 changes nothing
}

// Triangle takes an operation on the lower triangle of A from column From up to To. The rows or the
// columns of A are contiguous. It fails like a [Leaf].
//
// Room is for a copy in panels of one vector's rows, Panel elements apart. It must hold
// the order rounded up to a multiple of TriangleOrder, both ways.
type Triangle struct {
	A, Room, Failed unsafe.Pointer
	ARow, ACol      int
	Order, Panel    int
	From, To        int // From is a multiple of TriangleOrder, and so is To unless it is Order
	FromPanel       int // From over the lanes
}

// LeafOrder is the largest order of a [Leaf]. Those on one triangle, which have less work, go to TriangleOrder.
const LeafOrder, TriangleOrder = 8, 16

// Leaf runs a whole operation on up to three operands of order Size.
// If a side condition does not hold, it stops and stores 1 in the int at Failed.
type Leaf struct {
	A          unsafe.Pointer
	ARow, ACol int
	B          unsafe.Pointer
	BRow, BCol int
	C          unsafe.Pointer
	CRow, CCol int
	Size       int
	Failed     unsafe.Pointer
}
