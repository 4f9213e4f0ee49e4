package kernel

import "unsafe"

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

// PivotedOrder is the largest order of a [Leaf] that chooses pivots. It stores their rows at B,
// and goes on after one that is zero, for which it stores 1 at Failed. It may do so for a NaN too.
const PivotedOrder = 7
