package threshold

// The least work that pays for starting another thread. Each is about 100 µs, a few
// times what it costs to wake a processor.
const (
	ThreadProducts        = 1 << 21 // multiplications in level 3
	ThreadComplexProducts = 1 << 19
	ThreadElements        = 1 << 18 // elements of a matrix that are each read once
	ThreadSwaps           = 1 << 17 // elements that change places
	ThreadTallLU          = 1 << 22 // rows·cols² of a matrix that is factored in chunks
	ThreadHornerSteps     = 1 << 21
)

// The least work that is handed to a thread which is running already, a few microseconds.
const (
	TaskProducts = 1 << 16
	TaskElements = 1 << 13
)

// TasksPerThread is how many pieces a thread's share is cut into, where that costs
// little, so that a fast core can take work from a slow one.
const TasksPerThread = 8

// A long sum is cut into at most MostPieces, whatever the number of threads. A piece
// has at least PieceTerms terms in a product of matrices, and PieceElements otherwise.
const MostPieces, PieceTerms, PieceElements = 128, 1 << 10, 1 << 16

// GemmCutsSum reports whether the result of a product is too small beside its sums to keep threads busy.
func GemmCutsSum(m, n, k int) bool {
	return k >= 2*PieceTerms && max(m, n) <= min(k/8, 512) && m*n <= 1<<16
}

// SymvCutsSum is the order from which a symmetric matrix times a vector is such a sum.
const SymvCutsSum = 1024

// TileOrder is the largest block on the diagonal that a factorization in tiles takes as
// one task. LU halves a panel down to TilePanelCols, with the products between shared out.
const TileOrder, TilePanelCols = 128, 16

// CopiedPanelCols returns the width at which LU copies a panel to get contiguous
// columns. A narrow copy stays in cache, but only a wide one is worth sharing out.
func CopiedPanelCols(threads int) int {
	if threads <= 4 {
		return 32
	}
	return TileOrder
}

// LeastTile is the fewest columns of a strip, and GoodTile the least order at which a tile of a product runs well.
const LeastTile, GoodTile = 32, 64
