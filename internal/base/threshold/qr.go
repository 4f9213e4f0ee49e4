package threshold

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

// SmallPivotedQR is the most rows and columns at which QR with pivots applies each reflector at once.
const SmallPivotedQR = 24
