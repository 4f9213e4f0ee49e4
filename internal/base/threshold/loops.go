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

// The next six report whether a kernel in scalars, which is one call and copies nothing, beats those in vectors.
// They keep within the sizes that such kernels take.

// TinyGemv takes the size of the matrix as it is used.
func TinyGemv[N int](rows, cols N) bool { return max(rows, cols) < 8 }

// TinySymm takes the order of the symmetric factor, and the other size of the product.
func TinySymm[N int](order, cols N) bool { return max(order, cols) <= 8 && order*order*cols <= 150 }

// TinySyrk takes the order of the result, and the terms of each sum.
func TinySyrk[N int](order, terms N) bool {
	return order <= 9 && (terms <= 9 || terms <= 128 && order*order*terms <= 256)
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

// TwoRowsTerms is the most terms with which a plain loop makes a complex update of rank k and order two.
const TwoRowsTerms = 9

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
