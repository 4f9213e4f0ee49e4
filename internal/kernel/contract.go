// Package kernel states what the drivers may ask of a kernel. The generator
// takes the kernels' arguments from here, and package asm holds what it prints.
//
// Every kernel, on every instruction set, keeps this contract:
//
//   - It takes one pointer to its arguments, which it does not keep. Strides
//     count elements and may be negative. Every argument is one word on a
//     64-bit machine, because the generator finds it by its position.
//   - It touches no memory outside its operands: edges are masked, not over-read.
//   - With β = 0 it does not read the output.
//   - What it computes for one element depends neither on alignment nor on the
//     tile that the element falls in.
//   - It starts with Go's stack check, where the runtime can stop the goroutine
//     and may move its stack. Nowhere else can it, so the caller keeps a call
//     under about 100 µs: a long one stalls every goroutine at the next collection.
package kernel

import "unsafe"

// A Func is a kernel with arguments A.
type Func[A Args] func(*A)

// Args lists the kinds of kernel.
type Args interface {
	VectorArgs | Product | Block | Dots | Copy | Interleave | Merge | Swap | Solve | Substitute | Panel | Pass | Small | Triangle | Leaf | Horner | Compensated | HornerBlocks |
		LAPACKArgs | SpectralArgs | HessenbergArgs | TinyArgs
}

// Call runs the kernel. The compiler must assume that a function value keeps
// its argument, so Call hides the pointer and the arguments stay on the stack.
// A pointer check here could move the stack while the pointer is hidden.
//
//go:nocheckptr
func (f Func[A]) Call(args *A) {
	hidden := uintptr(unsafe.Pointer(args))
	f(*(**A)(unsafe.Pointer(&hidden)))
}

// Product is C := α·A·B + β·C on a row of Tiles equal register tiles.
// All rows are contiguous.
type Product struct {
	A, B, C          unsafe.Pointer
	ARow, BRow, CRow int
	K                int // columns of A
	Last             int // lanes in use in a row's last vector
	Tiles            int
	BStep, CStep     int // from one tile to the next
	// While it works on tile t, the kernel prefetches from A + Ahead + t·AheadStep on, which need not be valid. It fetches one
	// row of K elements, or unless Pace is 0 all the rows of a tall tile, Pace bytes of each for every [RoundTerms] terms.
	Ahead, AheadStep, Pace int
	Alpha, Beta            float64
}

// RoundTerms is how many terms a product adds in one round of its loop, if the rows of A are contiguous.
const RoundTerms = 4

// Block is a whole product C := α·A·B + β·C, which has the bits of a [Product].
// The rows of B and C are contiguous, and no size is 0.
type Block struct {
	A, B, C       unsafe.Pointer
	ARow, ACol    int
	BRow, CRow    int
	Rows, Cols, K int // of C, and the columns of A
	Ahead         int // unless it is 0, the widest tiles prefetch so many elements beyond B, if the rows of A are contiguous
	Alpha, Beta   float64
}

// DotRows is the most rows in a group of a [Dots].
const DotRows = 6

// Dots is y := α·A·x + β·y on a run of Tiles equal groups of rows, or for AddRows x := α·Aᵀ·y + x.
// The rows of A, and x, are contiguous.
type Dots struct {
	A, X, Y      unsafe.Pointer
	ARow, YRow   int // within a group
	AStep, YStep int // from one group to the next
	K            int // columns of A
	Tiles        int
	Alpha, Beta  float64
}

// Copy moves a Rows×Cols matrix with contiguous rows from Src to Dst.
type Copy struct {
	Src, Dst       unsafe.Pointer
	SrcRow, DstRow int
	Rows, Cols     int
	Panel          int // Pack only: from one panel of Dst to the next
	// Transpose only: with each vector it prefetches what lies so many elements further on, unless SrcAhead is 0.
	SrcAhead, DstAhead int
}

// InterleaveRows is the fewest rows of an [Interleave].
const InterleaveRows = 16

// Interleave copies a matrix, one way or the other, between contiguous rows with no gaps
// between them and contiguous columns that are Stride apart.
type Interleave struct {
	ByRows, ByColumns unsafe.Pointer
	Stride            int
	Rows, Cols        int
	Ahead             int // it prefetches as many elements as it copies, from ByRows + Ahead on
}

// Merge is Dst := Src + β·Dst on Rows contiguous rows. The first has Cols
// elements, and each has Growth more than the one before.
type Merge struct {
	Src, Dst           unsafe.Pointer
	SrcRow, DstRow     int
	Rows, Cols, Growth int
	Beta               float64
}

// Swap exchanges contiguous rows i and Relative·i+Pivots[i] of A, for Count values of i
// from First on, in steps of Direction.
type Swap struct {
	A, Pivots               unsafe.Pointer
	ARow, Cols              int
	First, Count, Direction int
	Relative                int // 0 or 1
}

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

// PanelCols is the most columns that a [Panel] may have.
const PanelCols = 8

// Panel is the pivoted LU factorization of a narrow matrix with contiguous
// columns and Rows ≥ Cols ≥ 1.
type Panel struct {
	A, Pivots  unsafe.Pointer
	ACol       int
	Rows, Cols int
}

// PassBlock is the widest block of a [Pass], and PassRows divides its rows and those of its chunks.
const PassBlock, PassRows = 4, 32

// Pass takes pivoted LU from one search to the next, on Rows rows that lie in chunks with contiguous columns.
// The rows that have been pivots are in Top instead, whose columns are contiguous too.
//
// The first Block columns are factored, but for the division of the last, which it makes. It then updates
// Cols more columns by them, first in Top if Leads is 1. Unless there are none, the two ints at Found
// get the chunk with the first largest magnitude in the first of those, and its row in that chunk.
type Pass struct {
	A, Top, Found   unsafe.Pointer
	ACol, TopCol    int
	Rows, ChunkRows int
	Gap             int // from the end of a column in one chunk to its start in the next
	Block, Cols     int
	Leads           int
	Ahead           int // with each cache line it prefetches what lies so many elements further on
}

// Small is the first Steps steps of the pivoted LU factorization of a matrix
// with contiguous rows. One kind of kernel needs it to fit the registers. Another needs
// Rows ≥ Cols, and Room for a copy whose rows are whole vectors, RoomRow elements apart.
// The third needs Room for a vector's number of columns more than Cols, each of whole vectors.
type Small struct {
	A, Room, Pivots   unsafe.Pointer
	ARow, RoomRow     int
	Rows, Cols, Steps int
}

// SmallFunc is a kernel for up to Cols columns.
type SmallFunc struct {
	Func[Small]
	Cols int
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

// PivotedOrder is the largest order of a [Leaf] that chooses pivots. It stores their rows at B,
// and goes on after one that is zero, for which it stores 1 at Failed. It may do so for a NaN too.
const PivotedOrder = 7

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

// Horner evaluates a polynomial with N ≥ 1 coefficients A at Points points X, into Y.
type Horner struct {
	A, X, Y   unsafe.Pointer
	N, Points int
}

// Compensated takes N steps of Horner's rule, from A[N−1] down, at Points points X.
// It goes on from the values at Y and their rounding errors at E, and updates both.
type Compensated struct {
	A, X, Y, E unsafe.Pointer
	N, Points  int
}

// HornerBlocks evaluates a polynomial at the one point X, into Y. Its
// coefficients are N at A, in whole blocks, and then LeadLen, 1 to a block, at Lead.
// Y is left alone if X to the power of the block size is not safely normal.
type HornerBlocks struct {
	A, Lead, Y unsafe.Pointer
	N, LeadLen int
	X          float64
}
