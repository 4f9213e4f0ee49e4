package vector

import (
	"unsafe"

	"github.com/goflame/goflame/internal/asm"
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
	rest, half, size := *args, args.Rows/2, strided.Size[T]()
	rest.A, rest.X = unsafe.Add(rest.A, half*rest.ARow*size), unsafe.Add(rest.X, half*size)
	rest.Y = unsafe.Add(rest.Y, half*rest.Shift*size)
	if rest.U != nil {
		rest.U, rest.V = unsafe.Add(rest.U, half*size), unsafe.Add(rest.V, half*rest.Shift*size)
	}
	args.Rows, rest.Rows, rest.Cols = half, rest.Rows-half, rest.Cols+half*rest.Grow
	update[T](f, args)
	update[T](f, &rest)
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
	if x.Inc != 1 || y.N > 0 && y.Inc != 1 {
		var local [onStack]T
		both, buffer := room(&local, x.N+y.N)
		first, second := both.Slice(0, x.N), both.Slice(x.N, both.N)
		Copy(first, x)
		Copy(second, y)
		updateContiguousTriangle(alpha, first, second, a, upper)
		release(buffer)
		return
	}
	updateContiguousTriangle(alpha, x, y, a, upper)
}

func updateContiguousTriangle[T strided.Float](alpha T, x, y View[T], a strided.Matrix[T], upper bool) {
	var args kernel.Update
	args.A, args.X, args.Y = a.Data(), unsafe.Pointer(x.Data), unsafe.Pointer(x.Data)
	args.ARow, args.Rows, args.Cols, args.Grow, args.Alpha = a.RowStride(), x.N, 1, 1, float64(alpha)
	if upper {
		args.ARow, args.Cols, args.Shift, args.Grow = args.ARow+1, x.N, 1, -1
	}
	f := asm.RankOne[T]()
	if y.N > 0 {
		f, args.Y, args.U, args.V = asm.RankTwo[T](), unsafe.Pointer(y.Data), unsafe.Pointer(y.Data), args.X
	}
	update[T](f, &args)
}
