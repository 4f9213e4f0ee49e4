package move

import (
	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/kernel"
)

// MergeTriangle computes one triangle of dst := src + β·dst, for small square
// matrices with contiguous rows. With β = 0 it does not read dst.
func MergeTriangle[T strided.Float](dst, src strided.Matrix[T], beta T, upper bool) {
	var args kernel.Merge
	args.Src, args.Dst, args.Beta = src.Data(), dst.Data(), float64(beta)
	args.SrcRow, args.DstRow, args.Rows, args.Cols, args.Growth = src.RowStride(), dst.RowStride(), dst.Rows(), 1, 1
	if upper {
		args.SrcRow, args.DstRow, args.Cols, args.Growth = args.SrcRow+1, args.DstRow+1, dst.Rows(), -1
	}
	asm.Merge[T]().Call(&args)
}

// Merge is [MergeTriangle] for whole matrices of any shape.
func Merge[T strided.Float](dst, src strided.Matrix[T], beta T) {
	var args kernel.Merge
	args.Src, args.Dst, args.Beta = src.Data(), dst.Data(), float64(beta)
	args.SrcRow, args.DstRow, args.Rows, args.Cols = src.RowStride(), dst.RowStride(), dst.Rows(), dst.Cols()
	asm.Merge[T]().Call(&args)
}

// CopyLower copies the lower triangle of a square, or if strict only what lies below its diagonal.
func CopyLower[T strided.Float](dst, src strided.Matrix[T], strict bool) {
	const block = 16
	for lo, n := 0, dst.Rows(); lo < n; lo += block {
		hi := min(lo+block, n)
		for j := lo; j < hi; j++ {
			first := j
			if strict {
				first++
			}
			for i := first; i < hi; i++ {
				*dst.Ptr(i, j) = *src.Ptr(i, j)
			}
		}
		Copy(dst.Slice(hi, n, lo, hi), src.Slice(hi, n, lo, hi))
	}
}

// Mirror fills dst with the symmetric matrix whose lower triangle is that of src.
func Mirror[T strided.Float](dst, src strided.Matrix[T]) {
	const block = 8
	for lo, n := 0, dst.Rows(); lo < n; lo += block {
		size := min(block, n-lo)
		beside := src.Block(lo, 0, size, lo)
		Copy(dst.Block(lo, 0, size, lo), beside)
		Copy(dst.Block(0, lo, lo, size), beside.T())
		for i := lo; i < lo+size; i++ {
			for j := lo; j <= i; j++ {
				x := *src.Ptr(i, j)
				*dst.Ptr(i, j), *dst.Ptr(j, i) = x, x
			}
		}
	}
}

// ClearBelow zeroes what lies below the diagonal that starts in column first, which may be negative.
func ClearBelow[T strided.Float](a strided.Matrix[T], first int) {
	for i := range a.Rows() {
		for j := range min(a.Cols(), first+i) {
			*a.Ptr(i, j) = 0
		}
	}
}
