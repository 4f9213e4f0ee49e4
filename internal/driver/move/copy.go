// Package move copies, transposes, scales and permutes matrices on the active kernels.
package move

import (
	"unsafe"

	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/kernel"
)

// Copy computes dst := src.
func Copy[T strided.Float](dst, src strided.Matrix[T]) {
	if dst.Empty() {
		return
	}
	if src.RowStride() == -1 || dst.RowStride() == -1 {
		dst, src = dst.ReverseRows(), src.ReverseRows()
	}
	if src.ColStride() != 1 || src.Cols() == 1 && dst.RowStride() == 1 {
		dst, src = dst.T(), src.T()
	}
	switch {
	case src.ColStride() == 1 && dst.ColStride() == 1:
		inPieces(asm.Pack[T](), asm.Width[T](), dst, src, dst.RowStride())
	case src.ColStride() == 1 && dst.RowStride() == 1 && dst.Rows() > 1:
		transpose(dst, src)
	default:
		for i := range dst.Rows() {
			for j := range dst.Cols() {
				*dst.Ptr(i, j) = *src.Ptr(i, j)
			}
		}
	}
}

// CopyWith is [Copy] on a team.
func CopyWith[T strided.Float](team *workers.Team, dst, src strided.Matrix[T]) {
	if dst.Cols() > dst.Rows() {
		dst, src = dst.T(), src.T()
	}
	tasks := team.Share(float64(dst.Rows())*float64(dst.Cols()), threshold.TaskElements)
	workers.Do(team, tasks, copying[T]{dst, src, tasks})
}

type copying[T strided.Float] struct {
	dst, src strided.Matrix[T]
	tasks    int
}

func (job copying[T]) Run(task int) {
	lo, hi := workers.Cut(job.dst.Rows(), 16, job.tasks, task)
	Copy(job.dst.Top(hi).Below(lo), job.src.Top(hi).Below(lo))
}

func inPieces[T strided.Float](f kernel.Func[kernel.Copy], panel int, dst, src strided.Matrix[T], dstStride int) {
	var args kernel.Copy
	args.SrcRow, args.DstRow, args.Panel = src.RowStride(), dstStride, panel
	if threshold.SmallCopy(src.Rows(), src.Cols()) {
		args.Src, args.Dst, args.Rows, args.Cols = src.Data(), dst.Data(), src.Rows(), src.Cols()
		f.Call(&args)
		return
	}
	const rowUnit = 16 // whole blocks for the transposition
	cols := min(src.Cols(), threshold.CallElements/rowUnit)
	if panel == 0 && src.Rows() > rowUnit && src.Rows() < cols {
		cols = rowUnit // finishes a few far-apart rows of dst before the cache drops them
	}
	rows := src.Rows()
	// A row costs a cache miss however short it is.
	if cost := max(cols, 8); int64(rows)*int64(cost) > threshold.CallElements {
		rows = threshold.CallElements / cost &^ (rowUnit - 1)
	}
	if ahead := threshold.TransposeAhead(min(src.Rows(), src.Cols())); src.Rows() >= src.Cols() {
		args.SrcAhead, args.DstAhead = ahead*args.SrcRow, ahead
	} else {
		args.SrcAhead, args.DstAhead = ahead, ahead*args.DstRow
	}
	for i := 0; i < src.Rows(); i += rows {
		for j := 0; j < src.Cols(); j += cols {
			args.Src, args.Dst = src.Address(i, j), dst.Address(i, j)
			args.Rows, args.Cols = min(rows, src.Rows()-i), min(cols, src.Cols()-j)
			f.Call(&args)
		}
	}
}

// Scale computes A := α·A. With α = 0 it stores zeros without reading A.
func Scale[T strided.Float](alpha T, a strided.Matrix[T]) {
	if alpha == 1 || a.Empty() {
		return
	}
	if a.RowStride() == -1 || a.ColStride() == -1 {
		a = a.ReverseRows().ReverseCols()
	}
	if a.ColStride() != 1 || a.Cols() == 1 {
		a = a.T()
	}
	if a.ColStride() == 1 && a.Cols() >= threshold.ShortVector {
		scaleRows(alpha, a)
		return
	}
	for i := range a.Rows() {
		for j := range a.Cols() {
			if x := a.Ptr(i, j); alpha == 0 {
				*x = 0
			} else {
				*x *= alpha
			}
		}
	}
}

func scaleRows[T strided.Float](alpha T, a strided.Matrix[T]) {
	var args kernel.Map
	args.A, args.IncX, args.IncY = float64(alpha), 1, 1
	for i, scale := 0, asm.Scal[T](); i < a.Rows(); i++ {
		for j := 0; j < a.Cols(); j += args.N {
			if args.X, args.N = a.Address(i, j), min(a.Cols()-j, threshold.CallElements); alpha == 0 {
				Clear(unsafe.Slice(a.Ptr(i, j), args.N))
			} else {
				args.Y = args.X
				scale.Call(&args)
			}
		}
	}
}
