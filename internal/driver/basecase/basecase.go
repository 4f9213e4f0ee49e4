// Package basecase runs the kernels that were lowered from derived loops, where
// the recursion of a family's default plans ends. No operand may be empty.
package basecase

import (
	"math/bits"
	"unsafe"

	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/kernel"
)

// Cholesky factors the lower triangle of a, of order up to [kernel.TriangleOrder],
// and reports whether it is positive definite.
func Cholesky[T strided.Float](a strided.Matrix[T]) bool {
	unrolled := asm.Chol[T]()
	if a.Rows() == kernel.TriangleOrder {
		unrolled = asm.FullChol[T]()
	}
	return square(unrolled, a)
}

// CholeskyInBlocks is [Cholesky] up to order threshold.CallCholesky, for contiguous rows or columns.
func CholeskyInBlocks[T strided.Float](a strided.Matrix[T]) bool {
	const unit = kernel.TriangleOrder
	n, lanes := a.Rows(), bits.TrailingZeros(uint(asm.Lanes[T]()))
	padded := (n + unit - 1) / unit * unit
	room, buffer := scratch.Matrix[T](padded>>lanes, padded<<lanes)
	var failed int
	var args kernel.Triangle
	args.A, args.ARow, args.ACol, args.Order = a.Data(), a.RowStride(), a.ColStride(), n
	args.Room, args.Panel, args.Failed = room.Data(), room.RowStride(), unsafe.Pointer(&failed)
	for cols := threshold.CallCholeskyCols(n); args.To < n && failed == 0; {
		args.From, args.FromPanel, args.To = args.To, args.To>>lanes, min(n, args.To+cols)
		asm.CholBlocks[T]().Call(&args)
	}
	buffer.Release()
	return failed == 0
}

// The next two take orders up to [kernel.TriangleOrder], and no unit diagonal.

// Invert inverts the lower triangle of l.
func Invert[T strided.Float](l strided.Matrix[T]) { square(asm.Trinv[T](), l) }

// TransposeMultiply overwrites the lower triangle L with that of Lᵀ·L.
func TransposeMultiply[T strided.Float](l strided.Matrix[T]) { square(asm.Ttmm[T](), l) }

// The next three take orders up to [kernel.LeafOrder].

// LU factors a square matrix without pivoting.
func LU[T strided.Float](a strided.Matrix[T]) { square(asm.LU[T](), a) }

// Sylvester overwrites the square C with the solution of L·X + X·U = C.
func Sylvester[T strided.Float](l, u, c strided.Matrix[T]) { triple(asm.Sylv[T](), l, u, c) }

// Lyapunov overwrites the lower triangle of C with the solution of L·X + X·Lᵀ = C.
func Lyapunov[T strided.Float](l, c strided.Matrix[T]) {
	triple(asm.Lyap[T](), l, c, c) // it has no third operand
}

// square runs a kernel on one operand, and reports whether its side conditions held.
func square[T strided.Float](f kernel.Func[kernel.Leaf], a strided.Matrix[T]) bool {
	var failed int
	var args kernel.Leaf
	args.A, args.ARow, args.ACol = a.Data(), a.RowStride(), a.ColStride()
	args.Size, args.Failed = a.Rows(), unsafe.Pointer(&failed)
	f.Call(&args)
	return failed == 0
}

func triple[T strided.Float](f kernel.Func[kernel.Leaf], a, b, c strided.Matrix[T]) {
	var args kernel.Leaf
	args.A, args.ARow, args.ACol = a.Data(), a.RowStride(), a.ColStride()
	args.B, args.BRow, args.BCol = b.Data(), b.RowStride(), b.ColStride()
	args.C, args.CRow, args.CCol, args.Size = c.Data(), c.RowStride(), c.ColStride(), c.Rows()
	f.Call(&args)
}
