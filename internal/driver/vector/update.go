package vector

import (
	"unsafe"

	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/kernel"
)

// update runs an update in pieces of whole rows, and uses up args.
func update[T strided.Float](f kernel.Func[kernel.Update], args *kernel.Update) {
	longest := max(args.Cols, args.Cols+args.Grow*args.Rows, shortLine)
	if args.Rows == 1 || int64(args.Rows)*int64(longest) <= threshold.CallElements {
		f.Call(args)
		return
	}
	rest := skipRows[T](*args, args.Rows/2)
	args.Rows /= 2
	update[T](f, args)
	update[T](f, &rest)
}

func skipRows[T strided.Float](args kernel.Update, rows int) kernel.Update {
	size := strided.Size[T]()
	args.A, args.X = unsafe.Add(args.A, rows*args.ARow*size), unsafe.Add(args.X, rows*size)
	args.Y = unsafe.Add(args.Y, rows*args.Shift*size)
	if args.U != nil {
		args.U, args.V = unsafe.Add(args.U, rows*size), unsafe.Add(args.V, rows*args.Shift*size)
	}
	args.Rows, args.Cols = args.Rows-rows, args.Cols+rows*args.Grow
	return args
}

type updateRows[T strided.Float] struct {
	f      kernel.Func[kernel.Update]
	args   kernel.Update
	pieces int
}

func (job updateRows[T]) Run(piece int) {
	if lo, hi := cutTriangle(job.args.Rows, job.args.Grow < 0, job.pieces, piece); lo < hi {
		job.args = skipRows[T](job.args, lo)
		job.args.Rows = hi - lo
		update[T](job.f, &job.args)
	}
}

// Syr computes A := α·x·xᵀ + A in one triangle of A, whose rows must be
// contiguous. With α = 0 it does nothing.
func Syr[T strided.Float](alpha T, x View[T], a strided.Matrix[T], upper bool) {
	switch {
	case alpha == 0:
	case x.N > threshold.TinySyr:
		updateTriangle(alpha, x, View[T]{}, a, upper)
	default:
		for i := range x.N {
			lo, hi := triangleRow(upper, i, x.N)
			row, factor := a.Ptr(i, 0), alpha**x.Ptr(i)
			for j, k := lo, lo*x.Inc; j < hi; j, k = j+1, k+x.Inc {
				*at(row, j) += factor * *at(x.Data, k)
			}
		}
	}
}

// Syr2 is like Syr for A := α·x·yᵀ + α·y·xᵀ + A.
func Syr2[T strided.Float](alpha T, x, y View[T], a strided.Matrix[T], upper bool) {
	switch {
	case alpha == 0:
	case x.N > threshold.TinySyr2:
		updateTriangle(alpha, x, y, a, upper)
	default:
		for i := range x.N {
			lo, hi := triangleRow(upper, i, x.N)
			row, ofY, ofX := a.Ptr(i, 0), alpha**x.Ptr(i), alpha**y.Ptr(i)
			for j, k, l := lo, lo*x.Inc, lo*y.Inc; j < hi; j, k, l = j+1, k+x.Inc, l+y.Inc {
				*at(row, j) += ofY**at(y.Data, l) + ofX**at(x.Data, k)
			}
		}
	}
}

// triangleRow returns the columns that row i has in a triangle of order n.
func triangleRow(upper bool, i, n int) (lo, hi int) {
	if upper {
		return i, n
	}
	return 0, i + 1
}

// updateTriangle is Syr2, or Syr if y is empty.
func updateTriangle[T strided.Float](alpha T, x, y View[T], a strided.Matrix[T], upper bool) {
	if pieces := piecesOf(x.N, x.N/2); pieces > 1 {
		updateInPieces(pieces, alpha, x, y, a, upper)
		return
	}
	var buffer *scratch.Buffer
	if x.Inc != 1 || y.N > 0 && y.Inc != 1 {
		var local [onStack]T
		var both View[T]
		both, buffer = room(&local, x.N+y.N)
		x, y = copyBoth(both, x, y)
	}
	f, args := updateOf(alpha, x, y, a, upper)
	update[T](f, &args)
	release(buffer)
}

func updateInPieces[T strided.Float](pieces int, alpha T, x, y View[T], a strided.Matrix[T], upper bool) {
	data, buffer := scratch.Get[T](x.N + y.N)
	defer buffer.Release()
	both := View[T]{data, x.N + y.N, 1}
	copyBoth(both, x, y)
	job := updateRows[T]{pieces: pieces}
	job.f, job.args = updateOf(alpha, both.Slice(0, x.N), both.Slice(x.N, both.N), a, upper)
	spread(x.N, x.N/2, pieces, job)
}

func copyBoth[T strided.Float](both, x, y View[T]) (first, second View[T]) {
	first, second = both.Slice(0, x.N), both.Slice(x.N, both.N)
	Copy(first, x)
	Copy(second, y)
	return first, second
}

// updateOf returns the kernel and its arguments, for contiguous vectors.
func updateOf[T strided.Float](alpha T, x, y View[T], a strided.Matrix[T], upper bool) (f kernel.Func[kernel.Update], args kernel.Update) {
	args.A, args.X, args.Y = a.Data(), unsafe.Pointer(x.Data), unsafe.Pointer(x.Data)
	args.ARow, args.Rows, args.Cols, args.Grow, args.Alpha = a.RowStride(), x.N, 1, 1, float64(alpha)
	if upper {
		args.ARow, args.Cols, args.Shift, args.Grow = args.ARow+1, x.N, 1, -1
	}
	if y.N == 0 {
		return asm.RankOne[T](), args
	}
	args.Y, args.U, args.V = unsafe.Pointer(y.Data), unsafe.Pointer(y.Data), args.X
	return asm.RankTwo[T](), args
}
