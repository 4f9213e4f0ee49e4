package threshold

// The blocks of a matrix product.
const (
	// GemmTerms is how many terms are summed before C is touched again.
	GemmTerms = 512
	// GemmRows is how many rows of A are packed at a time.
	GemmRows = 1008
	// A product with GemmFewRows or fewer uses B too seldom to pack it. It reads GemmFewTerms rows of B at a time, and
	// fetches them GemmFewAhead bytes ahead, or fetches the next rows if they have at most GemmFewShortRow elements.
	GemmFewRows, GemmFewTerms, GemmFewAhead, GemmFewShortRow = 96, 64, 192, 256
	// With GemmThinTerms or fewer, the factors are small beside C and are read where they lie.
	// So is a B that fits the cache, up to GemmUnpackedTerms or GemmUnpackedRows.
	GemmThinTerms, GemmUnpackedTerms, GemmUnpackedRows = 32, 256, 24
	// From GemmSharedCols on, threads share one packed copy of A.
	GemmSharedCols = 256
	// DotTerms is GemmTerms for one column, which must stay in the first cache.
	DotTerms = 4096
	// Up to GemmtDownOrder, one triangle of C is done a panel at a time, GemmtTerms terms at once.
	GemmtTerms, GemmtDownOrder = 192, 256
	// Above GemmtOrder a symmetric update is cut in halves, which then costs nothing.
	GemmtOrder = 512
	// Up to GemmtOnePanel, calls cost more than the products that they would save.
	GemmtOnePanel = 32
	// Two thin products into one large triangle are joined, so that it is read once.
	Syr2kJoinedTerms, Syr2kJoinedOrder = 64, 128
	// SymmOrder is the largest symmetric factor that is written out in full.
	SymmOrder = 192
	// StructuredOrder is the same for flame.MulAdd, which may have three to write out.
	StructuredOrder = 64
)

// DirectGemm is a power of two. A product whose sizes are about that or less is small, with no need to multiply them.
const DirectGemm = 64

// SmallGemm reports whether a product is too small for blocks or threads.
func SmallGemm[N int](m, n, k N) bool { return max(m, n, k) < 256 && m*n*k < 1<<19 }

// Syr2kIsWhole reports whether an update of rank 2k is faster as one whole product, which is then added to its transpose.
func Syr2kIsWhole[N int](order, terms N) bool { return order <= 32 || order <= 128 && 2*terms >= order }

// GemmHasFewRows reports whether B is read where it lies, and A is copied instead, which takes some columns to pay.
// The more the rows of B are aligned alike, the sooner they drive each other out of the cache.
func GemmHasFewRows(m, n, lanes, rowBytes int) bool {
	return n >= max(48, 2*m) && (m <= 4*lanes || m <= 32 && rowBytes%4096 != 0 || m <= GemmFewRows && rowBytes%1024 != 0)
}

// FarSymv is the order from which a symmetric matrix that meets a vector is taken to be mostly out of cache.
const FarSymv = 1280

// GemvStreams reports whether a matrix that meets a vector is beyond the first cache, and has no side too short to be read in streams.
func GemvStreams[N int](rows, cols N) bool {
	return min(rows, cols) >= 32 && int64(rows)*int64(cols) > 1<<13
}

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

// GemmIsScattered reports whether a tile of a larger product is packed, small though it
// is. Its factors are not in cache yet, and each of their rows is on a page of its own.
func GemmIsScattered(m, n, rowBytes int) bool { return min(m, n) >= GoodTile && rowBytes >= 4096 }

// GemmPacksRows reports whether an m×k factor with contiguous rows is large
// enough, and meets enough columns, to pay for a copy.
func GemmPacksRows(m, n, k int) bool { return n >= 1000 && float64(m)*float64(k) > 1<<20 }

// The blocks of complex matrices.
const (
	// A task takes a region of C, in passes of so many terms. For threads, regions have down to ComplexLeastRows.
	ComplexRows, ComplexCols, ComplexTerms, ComplexLeastRows = 1008, 384, 256, 96
	// A B of up to ComplexPanel elements stays in the first cache however it is laid out.
	ComplexPanel = 1024
	// ComplexStripCols is how many columns meet a triangle together.
	ComplexStripCols = 128
	// The orders at which the recursions end.
	ComplexSymmOrder, ComplexSyrkOrder = 64, 32
	// For up to ComplexSymmCols columns a symmetric factor is not copied, but halved down to order ComplexSymmLeaf.
	ComplexSymmCols, ComplexSymmLeaf = 3, 11
)

// A contiguous copy of a strided vector pays from so many rows of a dense matrix or a banded one, and above that order of a triangle.
const CopyVectorRows, CopyVectorBandRows, CopyVectorTriangle = 10, 16, 24

// CopySolvedVector is the order above which a triangular solve pays for such a copy.
const CopySolvedVector = 32

// InPlaceRows is the most rows of a panel that are solved for where they lie.
const InPlaceRows = 64

// NearSides is the most elements of such a right-hand side that are not fetched ahead.
const NearSides = 1 << 16

// SmallTriangular reports whether a solve or a product with a triangle is one call of a kernel, given the size of its right-hand side.
func SmallTriangular[N int](rows, cols N) bool { return rows <= 32 && cols <= 128 }

// TriangularPanel returns how many of its columns the kernel otherwise takes at a time, in tiles of the given width.
// A panel that is transposed is passed over three times, so it should stay in the first cache.
func TriangularPanel(rows, width int, transposed bool) int {
	elements := 8192
	if transposed {
		elements = 2048
	}
	return max(1, min(elements/rows, 2*CallProducts/(rows*rows))/width) * width
}

// LUTallRatio is how many times more rows than columns give a matrix the plans
// for tall ones, which work along columns, if it has more than LUTallRows.
const LUTallRatio, LUTallRows = 3, 32

// PassCols is the most columns that LU in chunks updates by a few at a time. It halves more, with a product between.
const PassCols = 48

// LabelledLUCols is the most columns of a matrix with few rows that one kernel factors without moving them.
const LabelledLUCols = 32

// LUInChunks reports whether a tall matrix pays for a call of a kernel for each pivot, which spares it passes over memory.
// That is later if it is a panel of a wider one, or if a single call would factor it.
func LUInChunks(rows, cols int, gapless, oneCall bool) bool {
	return (rows >= 256 || gapless && rows >= 120) && (!oneCall || rows >= (1<<14)/cols)
}

// GaplessLUInChunks reports whether one that can hold its own chunks is better taken whole than in halves,
// as a wide one is once it is beyond the second cache.
func GaplessLUInChunks(rows, cols int) bool { return cols <= 64 || rows > (1<<18)/cols }

// LUPanelCollides reports whether the rows of a panel fall in so few cache sets
// that each pass over it would miss. Then one copy is cheaper than several.
func LUPanelCollides(rows, cols, rowBytes int) bool {
	return cols <= 64 && rows > 128 && rowBytes%2048 == 0
}

// InverseCols is how many columns of L an inverse sets aside at a time.
const InverseCols = 192

// The blocks of QR.
const (
	// QRWideCols is the width from which a matrix is worth a look-ahead.
	QRWideCols = 256
	// A few columns are factored where they lie, unless they have more than QRLeafRows rows, further apart than QRLeafStride.
	QRLeafRows, QRLeafStride = 4096, 32
	// Rows that are too close to be taken in order are gone over several times, QRInterleavedRows
	// at a time, which stay in the first cache while the next are fetched.
	QRInterleavedRows = 256
	// Other rows are fetched QRAheadRows ahead.
	QRAheadRows = 64
	// QRDeferredPiece is the fewest deferred rows that a thread takes.
	QRDeferredPiece = 4096
	// QRSmallOrder is the most rows and columns that are copied to get contiguous rows.
	QRSmallOrder = 64
)

// QRDefersRows reports whether a leaf is long and narrow enough to write its last columns only once.
func QRDefersRows(rows, cols int) bool { return rows > CallRows && cols < 8 }

// QRBlock returns how many reflectors to apply at a time to so many columns.
// A wider block makes fewer passes over them, but costs more to set up.
func QRBlock(cols int) int {
	switch {
	case cols < QRWideCols:
		return 16
	case cols < 800:
		return 24
	case cols < 1600:
		return 48
	}
	return 96
}

// QRStrip returns how many columns to apply a block to at a time: few enough to
// stay in cache from one product to the next, and enough to pay for reading the block.
func QRStrip(reflectors int) int { return min(max(4*reflectors, 96), 192) }

// QRCopiesReflectors reports whether the columns that a block is applied to pay for a copy of all its rows.
func QRCopiesReflectors(rows, cols int) bool { return rows <= 64 || cols > 32 }

// QRPanelCollides is [LUPanelCollides] for a panel of reflectors.
func QRPanelCollides(rows, rowBytes int) bool { return rows > 128 && rowBytes%512 == 0 }

// LongPolynomial is the number of coefficients from which one vector of points
// would outlast a call, so that points go singly.
const LongPolynomial = CallHornerSteps / 2
