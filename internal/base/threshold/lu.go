package threshold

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

// TinyInverse is the largest order at which plain loops divide an inverse by L.
const TinyInverse = 10
