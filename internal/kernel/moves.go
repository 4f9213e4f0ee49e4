package kernel

import "unsafe"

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
