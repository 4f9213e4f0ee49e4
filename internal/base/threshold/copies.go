package threshold

// SmallCopy reports whether a copy is one call of a kernel, and if it transposes fetches nothing ahead.
func SmallCopy[N int](rows, cols N) bool { return max(rows, cols) <= 48 }

// Interleaves reports whether a matrix with no gaps between its rows is transposed as one stream, with nothing
// fetched ahead. Its columns are streams too, so they must be few or short. It has a whole vector of rows.
func Interleaves(rows, cols, lanes int) bool {
	return rows >= max(cols, 16) && (cols <= 16 || lanes > 1 && rows <= CallElements/cols)
}

// InterleaveAhead is how many elements ahead that stream is fetched, which is enough for main memory.
const InterleaveAhead = 1024

// ChunkedCols is the most columns of a matrix that is cut into chunks of rows.
const ChunkedCols = 128

// ChunksInPlace reports whether the chunks of a gapless matrix take its place. A smaller one shares the cache with a copy.
func ChunksInPlace(rows, cols int) bool { return rows > (1<<15)/cols }

// ChunkRows returns the rows of a chunk: few enough that three chunks fit the first cache, and that to search
// one again costs little. It is an odd number of units, which spreads the columns over the cache's sets.
func ChunkRows(rows, cols, unit int) int { return (min(1024/cols, rows/8)/unit&^1 + 1) * unit }

// ChunksAhead returns how many chunks ahead a pass fetches, given the elements of the matrix and those that it
// takes from each chunk. A matrix that may be beyond the last cache needs more than the next.
func ChunksAhead(elements, inChunk int) int {
	if elements <= 1<<20 {
		return 1
	}
	return (InterleaveAhead + inChunk - 1) / inChunk
}

// TransposeAhead returns how far along its longer side a transposition fetches ahead, given the shorter.
func TransposeAhead[N int](shorter N) N {
	if shorter <= 16 {
		return 64
	}
	return 32
}
