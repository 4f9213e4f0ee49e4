package qr

import (
	"math"
	"math/bits"
	"unsafe"

	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/driver/partial"
	"github.com/goflame/goflame/internal/driver/vector"
	"github.com/goflame/goflame/internal/kernel"
)

// A leaf factors a matrix whose rows fit a few registers, in one pass a column:
// the pass that applies a reflector also gathers the products that define the next.
type leaf struct {
	team    *workers.Team
	a       matrix
	reflect kernel.Func[kernel.Reflect]
	last    int     // lanes in use in a row's last vector
	isHead  bool    // more rows follow, so a careful step cannot be taken
	scale   float64 // what turned the last column into its v
	// The next pass subtracts v·uᵀ. The last one left the products of the
	// current column with every column in dots, taken below the diagonal.
	u, dots [kernel.MaxReflectCols]float64
}

// rowsApart returns how far apart two rows of a leaf must be for their vectors
// not to overlap. Where they do, if only in masked lanes, the load of one waits
// for the store of the other, which makes a pass ten times slower.
func rowsApart(a matrix) int {
	if lanes, stride := asm.Lanes[float64](), a.RowStride(); stride < lanes {
		return (lanes + stride - 1) / stride
	}
	return 1
}

// factorLeaf factors a matrix of at most asm.ReflectCols columns. Unless s is empty, it
// receives the triangle of the block of reflectors.
func factorLeaf(team *workers.Team, a matrix, tau []float64, s matrix) {
	// Every column makes a pass over the rows, so long ones are brought together first.
	lanes, n := asm.Lanes[float64](), a.Cols()
	isSpread := a.RowStride() > threshold.QRLeafStride || !a.RowMajor()
	if width := (n + lanes - 1) &^ (lanes - 1); a.Rows() > threshold.QRLeafRows && isSpread && a.Rows() <= scratch.Limit/8/width {
		data, buffer := scratch.Get[float64](a.Rows() * width)
		defer buffer.Release()
		together := strided.New(data, a.Rows(), a.Cols(), width, 1)
		move.CopyWith(team, together, a)
		factorLeaf(team, together, tau, s)
		move.CopyWith(team, a, together)
		return
	}
	last := (n - 1) >> bits.TrailingZeros(uint(lanes))
	var l leaf
	l.a, l.reflect = a, asm.Reflect()[min(n&(lanes-1), 1)][last]
	l.team, l.last = team, n-last*lanes
	if threshold.QRDefersRows(a.Rows(), n) && s.Empty() && a.RowMajor() && len(asm.Replay()) > 0 {
		l.factorDeferring(tau)
		return
	}
	l.pass(0, 0, 0, 1)
	l.steps(0, len(tau), tau, s)
}

// steps makes and applies the reflectors for columns lo up to hi. It returns false if it had to stop.
func (l *leaf) steps(lo, hi int, tau []float64, s matrix) bool {
	for j := lo; j < hi; j++ {
		beta, t, scale := l.reflector(j)
		if scale == 0 {
			return false
		}
		tau[j], l.scale = t, scale
		row, n := vector.Row(l.a, j), l.a.Cols()
		if !s.Empty() {
			for i := range j {
				*s.Ptr(j, i) = *row.Ptr(i) + scale*l.dots[i]
			}
			*s.Ptr(j, j) = 1 / t
		}
		*row.Ptr(j), l.u[j] = beta, 0
		if t == 0 {
			clear(l.u[:])
		} else {
			for i := j + 1; i < n; i++ {
				x := row.Ptr(i)
				u := t * (*x + scale*l.dots[i])
				l.u[i], *x = u, *x-u
			}
		}
		l.pass(j+1, j, min(j+1, n-1), scale)
	}
	return true
}

// reflector returns β and τ for column j, and the factor that turns what lies
// below its diagonal into v. That is 0 if it needs rows that the leaf lacks.
func (l *leaf) reflector(j int) (beta, tau, scale float64) {
	alpha := *l.a.Ptr(j, j)
	if j == l.a.Rows()-1 {
		return alpha, 0, 1
	}
	squares := alpha*alpha + l.dots[j]
	// The products were taken before the column was scaled. One that is finite
	// and not tiny has lost nothing to that.
	safe := squares < 0x1p1000
	for _, dot := range l.dots[j:l.a.Cols()] {
		if size := math.Abs(dot); !(0x1p-900 < size && size <= math.MaxFloat64) {
			safe = false
		}
	}
	if safe {
		beta = -math.Copysign(math.Sqrt(squares), alpha)
		return beta, (beta - alpha) / beta, 1 / (alpha - beta)
	}
	if l.isHead {
		return 0, 0, 0
	}
	beta, tau = carefulReflector(alpha, vector.Column(l.a, j).Slice(j+1, l.a.Rows()))
	if tau != 0 {
		clear(l.u[:])
		l.pass(j, j, j, 1)
	}
	return beta, tau, 1
}

// carefulReflector overwrites x with v, such that I − τ·(1, v)·(1, v)ᵀ takes
// (α, x) to (β, 0), whatever their size. If x is zero, so is τ.
func carefulReflector(alpha float64, x vector.View[float64]) (beta, tau float64) {
	norm := vector.Nrm2(x)
	if norm == 0 {
		return alpha, 0
	}
	scale := 1.0
	if size := max(norm, math.Abs(alpha)); size < 0x1p-900 {
		scale = 0x1p600
	} else if size > 0x1p1000 {
		scale = 0x1p-600
	}
	if scale != 1 {
		vector.Scal(scale, x)
		alpha, norm = scale*alpha, vector.Nrm2(x)
	}
	beta = -math.Copysign(math.Hypot(alpha, norm), alpha)
	vector.Scal(1/(alpha-beta), x)
	return beta / scale, (beta - alpha) / beta
}

// pass runs the kernel from row first down, and leaves that row out of the products.
func (l *leaf) pass(first, col, next int, scale float64) {
	var args kernel.Reflect
	args.U, args.Last = unsafe.Pointer(&l.u), l.last
	args.Col, args.Next, args.Scale, args.Skip = col, next, scale, 1
	switch rows := l.a.Rows() - first; {
	case l.a.Rows() > threshold.CallRows || !l.a.RowMajor():
		l.passInPieces(first, args)
	case rows > 0:
		args.A, args.ARow, args.Rows, args.Dots = l.a.Address(first, 0), l.a.RowStride(), rows, unsafe.Pointer(&l.dots)
		l.reflect.Call(&args)
	}
}

func (l *leaf) passInPieces(first int, args kernel.Reflect) {
	var job longPass
	job.a, job.reflect, job.u = l.a.Below(first), l.reflect, l.u
	job.last, job.col, job.next, job.scale = args.Last, args.Col, args.Next, args.Scale
	pieces := partial.Pieces[float64](float64(job.a.Rows()/threshold.CallRows), len(l.dots))
	job.dots = partial.Borrow[float64](pieces, len(l.dots))
	defer job.dots.Release()
	workers.Do(l.team, pieces, job)
	l.dots = [kernel.MaxReflectCols]float64(job.dots.Total(nil))
}

// A longPass is a pass whose products are summed in pieces of rows.
type longPass struct {
	a               matrix
	reflect         kernel.Func[kernel.Reflect]
	u               [kernel.MaxReflectCols]float64
	last, col, next int
	scale           float64
	dots            partial.Sums[float64]
}

func (job longPass) Run(piece int) {
	sums := job.dots.Piece(piece)
	move.Clear(sums)
	lo, hi := workers.Cut(job.a.Rows(), threshold.CallRows, job.dots.Count(), piece)
	step := threshold.CallRows
	if job.a.RowMajor() && rowsApart(job.a) > 1 {
		step = threshold.QRInterleavedRows
	}
	for i := lo; i < hi; i += step {
		rows := job.a.Below(i).Top(min(step, hi-i))
		if rows.RowMajor() {
			job.add(sums, rows, i == 0)
		} else {
			byRows(rows, func(rows matrix) { job.add(sums, rows, i == 0) })
		}
	}
}

// add runs the kernel on some contiguous rows, and adds their products to sums.
func (job *longPass) add(sums []float64, rows matrix, skipFirst bool) {
	var dots [kernel.MaxReflectCols]float64
	var args kernel.Reflect
	args.U, args.Last, args.Col, args.Next, args.Scale = unsafe.Pointer(&job.u), job.last, job.col, job.next, job.scale
	if skipFirst {
		args.Skip = 1
	}
	step := rowsApart(rows)
	args.ARow, args.Dots = step*rows.RowStride(), unsafe.Pointer(&dots)
	if args.Ahead = threshold.QRAheadRows * args.ARow; step > 1 {
		args.Ahead = rows.Rows() * rows.RowStride()
	}
	for i := range min(step, rows.Rows()) {
		args.A, args.Rows = rows.Address(i, 0), (rows.Rows()-i+step-1)/step
		job.reflect.Call(&args)
		args.Skip = 0
		for j := range rows.Cols() {
			sums[j] += dots[j]
		}
	}
}
