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

// LongPolynomial is the number of coefficients from which one vector of points
// would outlast a call, so that points go singly.
const LongPolynomial = CallHornerSteps / 2
