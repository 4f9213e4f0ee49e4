package move

import (
	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/kernel"
)

// IsGapless reports whether the rows of a are contiguous, and each follows the one before.
func IsGapless[T strided.Float](a strided.Matrix[T]) bool {
	return a.ColStride() == 1 && a.RowStride() == a.Cols()
}

// transpose is [Copy] from contiguous rows to contiguous columns.
func transpose[T strided.Float](dst, src strided.Matrix[T]) {
	switch m, n := src.Rows(), src.Cols(); {
	case IsGapless(src) && threshold.Interleaves(m, n, asm.Lanes[T]()):
		interleave(asm.Deinterleave[T](), src, dst, threshold.InterleaveAhead)
	case IsGapless(dst.T()) && threshold.Interleaves(n, m, asm.Lanes[T]()):
		interleave(asm.Interleave[T](), dst.T(), src.T(), threshold.InterleaveAhead)
	default:
		inPieces(asm.Transpose[T](), 0, dst, src, dst.ColStride())
	}
}

// interleave runs a kernel between two layouts of a tall matrix.
func interleave[T strided.Float](f kernel.Func[kernel.Interleave], byRows, byColumns strided.Matrix[T], ahead int) {
	if rows := byRows.Rows(); rows*byRows.Cols() > threshold.CallElements {
		half := rows / 2 &^ (kernel.InterleaveRows - 1)
		interleave(f, byRows.Top(half), byColumns.Top(half), ahead)
		interleave(f, byRows.Below(half), byColumns.Below(half), ahead)
		return
	}
	var args kernel.Interleave
	args.ByRows, args.ByColumns, args.Stride = byRows.Data(), byColumns.Data(), byColumns.ColStride()
	args.Rows, args.Cols, args.Ahead = byRows.Rows(), byRows.Cols(), ahead
	f.Call(&args)
}
