package threshold

// Below these lengths a plain loop is done before a kernel has started.
const (
	ShortVector  = 8   // a real vector
	ShortComplex = 6   // a complex one
	ShortSearch  = 16  // the search for the largest element
	ShortSwap    = 24  // two rows that change places
	ShortNormRow = 7   // a row of a matrix norm
	ShortCopy    = 512 // here the plain way is the runtime's copy
)

// ShortBandRow is that length for a row of a banded or packed matrix, given the bytes of an element.
func ShortBandRow(elemSize int) int { return min(16, 128/elemSize) }

// Up to these orders plain loops beat the kernels for a triangle and a vector.
const (
	TinySymv = 7
	TinySyr  = 15 // with one product an element, the loops keep up for longer
	TinySyr2 = 8
	TinyTrmv = 12
	TinyTrsv = 3
)

// Up to order SmallSums one loop adds up the rows or the columns of a matrix, but for the columns of a
// general one only up to SmallColumnSums. For ShortStairs rows or more, that loop is a kernel.
const SmallSums, SmallColumnSums, ShortStairs = 32, 12, 6

// SmallRowSums is SmallSums for the rows of a trapezoid.
const SmallRowSums = 128

// NormRows is how many short rows of a tall matrix those loops take together.
const NormRows = 128

// Up to these orders plain loops find the largest element, or add up the squares, of a matrix and of a triangle.
const SmallNorm, SmallTriangleNorm = 5, 24

// TinyInverse is the largest order at which plain loops divide an inverse by L.
const TinyInverse = 10

// NarrowGer is the most columns for which a rank-one update is faster in scalars.
const NarrowGer = 4

// TinyGer reports whether loops in place beat any call, for the update of an m×n matrix.
func TinyGer(m, n int) bool { return m < ShortVector && n < ShortVector && m*n <= 6 }

// TinyGemm reports whether plain loops finish a product before a kernel would
// have started, or before B would have been transposed for one.
func TinyGemm[N int](m, n, k N, contiguous bool) bool {
	return max(m, n, k) < 16 && (m*n*k <= 8 || !contiguous && m*n*k <= 48)
}

// TinyGemmt is [TinyGemm] for one triangle of an n×n product.
func TinyGemmt[N int](n, k N) bool { return n < 64 && k < 64 && n*n*k <= 216 }

// The next seven report whether a kernel in scalars, which is one call and copies nothing, beats those in vectors.
// They keep within the sizes that such kernels take.

// TinyGemv takes the size of the matrix as it is used.
func TinyGemv[N int](rows, cols N) bool { return max(rows, cols) < 8 }

// TinySymm takes the order of the symmetric factor, and the other size of the product.
func TinySymm[N int](order, cols N) bool { return max(order, cols) <= 8 && order*order*cols <= 150 }

// TinySyrk takes the order of the result, and the terms of each sum.
func TinySyrk[N int](order, terms N) bool {
	return order <= 9 && (terms <= 9 || terms <= 128 && order*order*terms <= 256)
}

// TinyTriangular takes the size of a right-hand side, whose columns a solve or a product then takes one at a time.
func TinyTriangular[N int](rows, cols N) bool { return max(rows, cols) <= 8 && rows*cols <= 30 }

// FlatCols is the fewest contiguous columns of one that are taken a vector at a time.
const FlatCols = 4

// FlatTriangular reports whether that beats register tiles. Those take reciprocals, so they soon win if there are divisions.
func FlatTriangular[N int](rows, cols N, divides bool) bool {
	return cols >= FlatCols && rows <= 4 && (cols <= 12 || rows <= 3 && (rows*cols <= 72 || !divides && cols <= 4096))
}

// TinyComplexGemm takes the size of the result, and the terms of each sum.
func TinyComplexGemm[N int](m, n, k N) bool { return max(m, n, k) <= 5 && m*n*k <= 64 }

// TinyComplexSymm is like [TinySymm].
func TinyComplexSymm[N int](order, cols N) bool {
	return order <= 11 && (cols <= 6 || cols <= 18 && order <= 3) && order*order*cols <= 256
}

// TinyComplexSyrk is like [TinySyrk]. In scalars, an update of rank 2k is twice the work.
func TinyComplexSyrk[N int](order, terms N, twice bool) bool {
	return order <= 9 && terms <= 24 && (order*order*terms <= 375 || !twice && order*order*terms <= 750)
}

// The next ones do the same for the kernels in vectors that copy nothing, if the strides suit them.

// ThinTerms is the most terms that those add up in a call. Their symmetric operands are so small that this bounds its time.
const ThinTerms = 256

// InnerGemm takes the size of the result, and the terms of each sum.
func InnerGemm[N int](m, n, k N) bool { return m <= 16 && n <= 16 && m*n <= 16 && k >= 8 && k <= 4096 }

// ScalarGemm is like [InnerGemm] for the kernel in scalars, if the other way would transpose B.
func ScalarGemm[N int](m, n, k N) bool { return m <= 3 && k <= 3 && n >= 8 }

// InnerSyrk takes the order of the result, and the terms of each sum.
func InnerSyrk[N int](order, terms N) bool { return order <= 9 && terms >= max(8, order+2) }

// InnerComplexSyrk is like [InnerSyrk]. For rank k, the other ways are slower.
func InnerComplexSyrk[N int](order, terms N, twice bool) bool {
	return order <= 9 && terms >= 8 && (!twice || terms >= order+2)
}

// WideSymm takes the order of the symmetric factor, and the other size of the product.
func WideSymm[N int](order, cols N) bool { return order <= 4 && cols >= 4 }

// WideComplexSymm is like [WideSymm].
func WideComplexSymm[N int](order, cols N) bool {
	return cols >= 4 && (order <= 4 || order <= 8 && cols <= 12)
}

// ThinComplexGemm is like [InnerGemm], and holds if any of the next three does.
func ThinComplexGemm[N int](m, n, k N) bool {
	return min(m, n) <= 6 || min(m, n) <= 12 && k >= 32 || max(m, n) <= 32 && k <= 2
}

// InnerComplexGemm is for contiguous terms.
func InnerComplexGemm[N int](m, n, k N) bool {
	return k >= 6 && (min(m, n) <= 3 || max(m, n) <= 6) || k >= 32 && min(m, n) <= 12
}

// WideComplexGemm is for a result with m ≤ n and contiguous rows.
func WideComplexGemm[N int](m, n, k N) bool {
	return n >= 4 && (m <= 3 || max(n, k) <= 32 && (k <= 2 || m <= 6 && m*n*k <= 400))
}

// ScalarComplexGemm is for a result with m ≤ n and any strides.
func ScalarComplexGemm[N int](m, n, k N) bool {
	return n <= 2 || m == 1 && min(n, k) < 16 || m <= 6 && max(n, k) <= 100 && m*n*k <= 400 && (m*n <= 60 || k <= 2)
}

// CopiesThinOperand reports whether it pays to copy one of the two thin operands of a complex product, to suit those kernels.
func CopiesThinOperand[N int](m, n, k N) bool {
	return min(m, n) <= 4 && min(max(m, n), k) >= 16 && max(m, n, k) <= 1<<13
}

// FewSolvedColumns is the most short columns that are solved for one at a time, to spare their transposition.
const FewSolvedColumns = 3

// TwoRowsTerms is the most terms with which a plain loop makes a complex update of rank k and order two.
const TwoRowsTerms = 9

// LongComplexRows reports whether a complex triangle should scale and add whole rows of its right-hand side.
func LongComplexRows[N int](rows, cols N) bool { return rows <= 3 && cols >= 16*rows+8 }

// FewComplexColumns reports whether contiguous columns should meet a complex triangle where they lie.
func FewComplexColumns[N int](rows, cols N) bool {
	return rows <= 256 && (cols <= 2 || cols <= 4 && rows > 8)
}

// ShortComplexRun is the most elements beside a few rows of a complex triangle that are multiplied in scalars.
const ShortComplexRun = 6

// The most columns that a plain loop applies a triangle of order two to: if they are real and contiguous, only real, or complex.
const TwoRowsCols, StridedTwoRowsCols, ComplexTwoRowsCols = 7, 1024, 3

// ScalarComplexTriangle is the most elements that a complex triangle is applied to in scalars, though their rows are contiguous.
const ScalarComplexTriangle = 4

// TinyQR is the most elements that are factored where they lie, however close their rows are.
const TinyQR = 12

// TinyReflectors reports whether setting up a block of reflectors would cost more
// than it saves, if they are applied to a rows×cols matrix.
func TinyReflectors(reflectors, rows, cols int) bool {
	const callRows = 16 // a call costs as much as this many rows
	pairs := float64(reflectors) * float64(cols)
	return pairs <= 3 || pairs*float64(rows+callRows) <= 1000
}

// FewReflectors is [TinyReflectors] for a longer matrix, which stays in the second cache. Its columns may be contiguous.
func FewReflectors(reflectors, rows, cols int, contiguous bool) bool {
	return max(rows, cols) <= 1<<14 && rows*cols <= 1<<16 && (reflectors == 1 || reflectors*cols <= 4 || contiguous && (reflectors == 2 || cols <= 8 && reflectors*cols <= 64))
}

// ReflectsColumns reports whether contiguous columns are so short, or so few for their length, that they meet each reflector where they lie.
func ReflectsColumns(reflectors, rows, cols int) bool {
	return rows == 2 && cols > 4 || cols <= 4 && rows >= max(24, 8*cols) || reflectors == 1 && 12 <= rows && rows <= 64 && cols >= 12
}

// NarrowReflectors is [SmallReflectors] for a few reflectors and a few columns that are longer.
func NarrowReflectors(reflectors, rows, cols int) bool {
	return reflectors <= 4 && 1 < cols && cols <= 8 && rows <= 256
}

// FewQRColumns reports whether a tall matrix is factored a column at a time where it lies. Its columns may be contiguous.
func FewQRColumns(rows, cols int, contiguous bool) bool {
	return rows >= 4*cols && rows <= 1<<14 && (cols == 1 || cols == 2 && rows <= 128 || contiguous && cols <= 4 && rows >= 16)
}

// ShortReflectors reports whether so few reflectors, of so few rows, meet any number of columns in strips.
func ShortReflectors(reflectors, rows int) bool { return rows <= 16 && reflectors*rows <= 64 }

// Single reflectors meet up to ReflectedSingly columns one at a time, and more in strips of ReflectedCols.
const ReflectedSingly, ReflectedCols = 3, 128

// SmallReflectors reports whether one call of a kernel is the way to apply reflectors to a rows×cols matrix.
func SmallReflectors(reflectors, rows, cols int) bool {
	return max(rows, cols) <= 64 && (cols > 1 || rows <= 40) && reflectors*rows*cols <= 20000
}

// QRReflectsSingly is [SmallReflectors] within a factorization, where a block is cheaper because its triangle comes free.
func QRReflectsSingly(reflectors, rows, cols int) bool {
	return SmallReflectors(reflectors, rows, cols) && reflectors*rows*cols <= 3000
}

// ReflectsInScalars reports whether that kernel should take a column at a time, which copies nothing.
func ReflectsInScalars(reflectors, rows, cols int, contiguous bool) bool {
	return cols == 1 || reflectors*(rows+2)*cols <= 40 || !contiguous && reflectors*(rows+2)*cols <= 130
}

// Above order TinyTtmm and up to SmallTtmm, Lᵀ·L is a triangular product with a copy of L.
const TinyTtmm, SmallTtmm = 13, 48

// SmallPivotedQR is the most rows and columns at which QR with pivots applies each reflector at once.
const SmallPivotedQR = 24

// GSVDByDeterminant is the most columns whose full rank a determinant is likely to show.
const GSVDByDeterminant = 10

// ShortSemidefinite is the most products with which plain loops bring a row of a pivoted Cholesky factor up to date.
const ShortSemidefinite = 48

// With up to so many diagonals beside the main one, plain loops solve with a band matrix, and factor it.
const NarrowBand, NarrowBandFactor = 32, 16

// ContiguousBand is the fewest for which contiguous operands pay for a loop of their own.
const ContiguousBand = 10

// WideBand reports whether so many are solved with in vectors. Along contiguous rows, those wait for the last element found.
func WideBand[N int](width, colStride N) bool {
	return width > NarrowBand && (colStride != 1 || width > 2*NarrowBand)
}

// BandByRows reports whether a band with so many diagonals beside the main one is solved with by rows of the right-hand sides.
func BandByRows[N int](width, sides N) bool { return sides >= 8 || sides >= 4 && width >= 4 }

// ShortPermutation is the most rows that are permuted without borrowing memory. It is at most 64.
const ShortPermutation = 64
