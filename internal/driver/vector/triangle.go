package vector

import (
	"unsafe"

	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/driver/partial"
	"github.com/goflame/goflame/internal/kernel"
)

// Symv is [Gemv] for a symmetric A, of which it reads one triangle. The rows must be contiguous.
func Symv[T strided.Float](alpha T, a strided.Matrix[T], upper bool, x View[T], beta T, y View[T]) {
	if beta != 1 {
		Scal(beta, y)
	}
	switch n := x.N; {
	case alpha == 0:
	case n <= threshold.TinySymv:
		plainSymv(alpha, a, upper, x, y)
	case n >= threshold.SymvCutsSum:
		symvInPieces(alpha, a, upper, x, y)
	case x.Inc == 1 && y.Inc == 1:
		contiguousSymv(alpha, a, upper, x, y)
	default:
		var local [onStack]T
		both, buffer := room(&local, 2*n)
		in, out := both.Slice(0, n), both.Slice(n, 2*n)
		Copy(in, x)
		Copy(out, y)
		contiguousSymv(alpha, a, upper, in, out)
		Copy(y, out)
		release(buffer)
	}
}

func plainSymv[T strided.Float](alpha T, a strided.Matrix[T], upper bool, x, y View[T]) {
	if upper {
		a = a.T()
	}
	across := a.ColStride()
	for i := range x.N {
		row, factor := a.Ptr(i, 0), alpha**x.Ptr(i)
		var sum T
		j, k, l := 0, 0, 0
		for n := i; n > 0; n, j, k, l = n-1, j+across, k+x.Inc, l+y.Inc {
			element := *at(row, j)
			sum += element * *at(x.Data, k)
			*at(y.Data, l) += element * factor
		}
		*at(y.Data, l) += alpha*sum + *at(row, j)*factor
	}
}

func contiguousSymv[T strided.Float](alpha T, a strided.Matrix[T], upper bool, x, y View[T]) {
	_, rows := mirrorFor[T](x.N)
	lo := symvTip(alpha, a, upper, x, y, rows)
	mirror(alpha, a, upper, x.Data, y.Data, lo, lo+x.N&^(rows-1))
}

// mirrorFor returns the kernel for a matrix of order n, and the rows in its block.
func mirrorFor[T strided.Float](n int) (f kernel.Func[kernel.Mirror], rows int) {
	if n >= threshold.FarSymv {
		return asm.FarMirror[T](), kernel.FarMirrorRows
	}
	return asm.Mirror[T](), asm.MirrorRows[T]()
}

// symvTip applies the rows that fill no block, at the triangle's tip, where they
// are shortest. It returns the first of the others.
func symvTip[T strided.Float](alpha T, a strided.Matrix[T], upper bool, x, y View[T], rows int) (lo int) {
	n, rest := x.N, x.N&(rows-1)
	tip, lo := 0, rest
	if upper {
		tip, lo = n-rest, 0
	}
	if rest > 0 {
		plainSymv(alpha, a.Block(tip, tip, rest, rest), upper, x.Slice(tip, tip+rest), y.Slice(tip, tip+rest))
	}
	return lo
}

// symvRows gives each piece of the rows a y of its own, since their mirror images overlap.
type symvRows[T strided.Float] struct {
	alpha T
	a     strided.Matrix[T]
	upper bool
	x     *T
	first int
	sums  partial.Sums[T]
}

func symvInPieces[T strided.Float](alpha T, a strided.Matrix[T], upper bool, x, y View[T]) {
	_, rows := mirrorFor[T](x.N)
	n, first := x.N, symvTip(alpha, a, upper, x, y, rows)
	data, buffer := scratch.Get[T](n)
	defer buffer.Release()
	Copy(View[T]{data, n, 1}, x)
	pieces := partial.Pieces[T](float64(min(piecesOf(n, n/2), n/128)), n)
	job := symvRows[T]{alpha, a, upper, data, first, partial.Borrow[T](pieces, n)}
	defer job.sums.Release()
	spread(n, n/2, pieces, job)
	Axpy(1, Of(job.sums.Total(nil)), y)
}

func (job symvRows[T]) Run(piece int) {
	_, rows := mirrorFor[T](job.a.Rows())
	y := job.sums.Piece(piece)
	move.Clear(y)
	lo, hi := cutTriangle(job.a.Rows()/rows, job.upper, job.sums.Count(), piece)
	mirror(job.alpha, job.a, job.upper, job.x, &y[0], job.first+lo*rows, job.first+hi*rows)
}

// mirror applies rows lo up to hi, whole blocks of them.
func mirror[T strided.Float](alpha T, a strided.Matrix[T], upper bool, x, y *T, lo, hi int) {
	n := a.Rows()
	f, rows := mirrorFor[T](n)
	if hi-lo > rows && int64(hi-lo)*int64(n) > threshold.CallElements {
		middle := lo + (hi-lo)/rows/2*rows
		mirror(alpha, a, upper, x, y, lo, middle)
		mirror(alpha, a, upper, x, y, middle, hi)
		return
	}
	var args kernel.Mirror
	args.ARow, args.DRow, args.DCol, args.Alpha = a.RowStride(), 1, a.RowStride(), float64(alpha)
	if upper {
		args.DRow, args.DCol = args.DCol, args.DRow
	}
	for i := lo; i < hi; i += rows {
		j := 0
		if args.Cols = i; upper {
			j, args.Cols = min(i+rows, n-1), n-i-rows
		}
		args.A, args.X, args.Y = a.Address(i, j), unsafe.Pointer(at(x, j)), unsafe.Pointer(at(y, j))
		args.D, args.U, args.V = a.Address(i, i), unsafe.Pointer(at(x, i)), unsafe.Pointer(at(y, i))
		f.Call(&args)
	}
}

// Trmv computes x := T·x, where T is one triangle of a, perhaps with ones for its diagonal.
func Trmv[T strided.Float](a strided.Matrix[T], upper, unit bool, x View[T]) {
	n := x.N
	switch {
	case n == 0:
	case n <= threshold.TinyTrmv:
		if !upper {
			a, x = a.ReverseRows().ReverseCols(), View[T]{x.Ptr(n - 1), n, -x.Inc}
		}
		plainTrmv(a, unit, x)
	case x.Inc != 1 && n > threshold.CopyVectorTriangle:
		data, buffer := scratch.Get[T](n)
		copied := View[T]{data, n, 1}
		Copy(copied, x)
		Trmv(a, upper, unit, copied)
		Copy(x, copied)
		buffer.Release()
	default:
		// The half whose rows are long goes first, while the other still holds its input.
		half := (n/2 + 4) &^ 7
		first, second := x.Slice(0, half), x.Slice(half, n)
		i, j := 0, half
		if !upper {
			first, second, i, j = second, first, j, i
		}
		Trmv(a.Block(i, i, first.N, first.N), upper, unit, first)
		Gemv(1, a.Block(i, j, first.N, second.N), second, 1, first)
		Trmv(a.Block(j, j, second.N, second.N), upper, unit, second)
	}
}

// plainTrmv takes an upper triangle, two rows at a time.
func plainTrmv[T strided.Float](a strided.Matrix[T], unit bool, x View[T]) {
	down, across := a.RowStride(), a.ColStride()
	i := 0
	for ; i+1 < x.N; i += 2 {
		upper, u := a.Ptr(i, i), x.Ptr(i)
		lower, v := at(upper, down), at(u, x.Inc)
		first, second := *u, *v
		if !unit {
			first, second = first**upper, second**at(lower, across)
		}
		first += *at(upper, across) * *v
		for j, k, n := 2*across, x.Inc, x.N-i-2; n > 0; n, j, k = n-1, j+across, k+x.Inc {
			factor := *at(v, k)
			first += *at(upper, j) * factor
			second += *at(lower, j) * factor
		}
		*u, *v = first, second
	}
	if i < x.N && !unit {
		*x.Ptr(i) *= *a.Ptr(i, i)
	}
}
