package threshold

// CopySolvedVector is the order above which a triangular solve pays for a contiguous copy of a strided vector.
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

// TinyTriangular takes the size of a right-hand side, whose columns a solve or a product then takes one at a time.
func TinyTriangular[N int](rows, cols N) bool { return max(rows, cols) <= 8 && rows*cols <= 30 }

// FlatCols is the fewest contiguous columns of one that are taken a vector at a time.
const FlatCols = 4

// FlatTriangular reports whether that beats register tiles. Those take reciprocals, so they soon win if there are divisions.
func FlatTriangular[N int](rows, cols N, divides bool) bool {
	return cols >= FlatCols && rows <= 4 && (cols <= 12 || rows <= 3 && (rows*cols <= 72 || !divides && cols <= 4096))
}

// FewSolvedColumns is the most short columns that are solved for one at a time, to spare their transposition.
const FewSolvedColumns = 3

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

// Above order TinyTtmm and up to SmallTtmm, Lᵀ·L is a triangular product with a copy of L.
const TinyTtmm, SmallTtmm = 13, 48

// CopiesTriangle reports whether a triangle whose columns are so many bytes apart meets enough tiles to pay for a copy
// with contiguous rows. Each tile takes a line from every column, and those evict each other if they are aligned alike.
func CopiesTriangle(order, tiles, colBytes int) bool {
	return colBytes%4096 == 0 && order >= 96 && tiles >= 16
}
