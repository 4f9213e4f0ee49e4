package kernel

import "unsafe"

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
