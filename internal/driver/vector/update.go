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
	pieces := piecesOf(x.N, x.N/2)
	switch {
	case pieces > 1:
		data, buffer := scratch.Get[T](x.N + y.N)
		first, second := copyBoth(View[T]{data, x.N + y.N, 1}, x, y)
		spread(x.N, x.N/2, pieces, triangleRows[T]{alpha, first, second, a, upper, pieces})
		buffer.Release()
	case x.Inc != 1 || y.N > 0 && y.Inc != 1:
		var local [onStack]T
		both, buffer := room(&local, x.N+y.N)
		first, second := copyBoth(both, x, y)
		updateRows(alpha, first, second, a, upper, 0, x.N)
		release(buffer)
	default:
		updateRows(alpha, x, y, a, upper, 0, x.N)
	}
}

func copyBoth[T strided.Float](both, x, y View[T]) (first, second View[T]) {
	first, second = both.Slice(0, x.N), both.Slice(x.N, both.N)
	Copy(first, x)
	Copy(second, y)
	return first, second
}

type triangleRows[T strided.Float] struct {
	alpha  T
	x, y   View[T]
	a      strided.Matrix[T]
	upper  bool
	pieces int
}

func (job triangleRows[T]) Run(piece int) {
	if lo, hi := cutTriangle(job.x.N, job.upper, job.pieces, piece); lo < hi {
		updateRows(job.alpha, job.x, job.y, job.a, job.upper, lo, hi)
	}
}

// updateRows updates rows lo up to hi of the triangle, given contiguous vectors.
func updateRows[T strided.Float](alpha T, x, y View[T], a strided.Matrix[T], upper bool, lo, hi int) {
	var args kernel.Update
	args.A, args.X, args.Y = a.Data(), unsafe.Pointer(x.Data), unsafe.Pointer(x.Data)
	args.ARow, args.Rows, args.Cols, args.Grow, args.Alpha = a.RowStride(), hi, 1, 1, float64(alpha)
	if upper {
		args.ARow, args.Cols, args.Shift, args.Grow = args.ARow+1, x.N, 1, -1
	}
	f := asm.RankOne[T]()
	if y.N > 0 {
		f, args.Y, args.U, args.V = asm.RankTwo[T](), unsafe.Pointer(y.Data), unsafe.Pointer(y.Data), args.X
	}
	if lo > 0 {
		args = skipRows[T](args, lo)
	}
	update[T](f, &args)
}
