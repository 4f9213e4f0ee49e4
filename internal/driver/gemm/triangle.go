package gemm

import (
	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/driver/move"
)

// Triangle is [Gemm] for the upper or the lower triangle of a square C. The
// other triangle is neither read nor written.
func Triangle[T strided.Float](alpha T, a, b strided.Matrix[T], beta T, c strided.Matrix[T], upper bool) {
	n, k := c.Rows(), a.Cols()
	if n == 0 || k == 0 && beta == 1 {
		return
	}
	var job triangle[T]
	job.alpha, job.beta, job.a, job.b, job.c, job.upper = alpha, beta, a, b, c, upper
	if k > 0 && c.RowStride() < 0 && c.ColStride() < 0 {
		job.a, job.b, job.c, job.upper = a.ReverseRows(), b.ReverseCols(), c.ReverseRows().ReverseCols(), !upper
	}
	if k > 0 && a.ColStride() < 0 {
		job.a, job.b = job.a.ReverseCols(), job.b.ReverseRows()
	}
	if job.c.ColStride() != 1 {
		job.transpose()
		job.upper = !job.upper
	}
	switch {
	case alpha == 0 || k == 0:
		for i := range n {
			lo, hi := job.span(i, n)
			move.Scale(beta, job.c.Block(i, lo, 1, hi-lo))
		}
	case threshold.TinyGemmt(n, k) || job.c.ColStride() != 1:
		job.halfByLoops()
	case n > threshold.GemmtOrder:
		job.halves()
	default:
		job.set = asm.Product[T]()
		job.tasks = min(workers.Share(job.multiplies()/2, threshold.ThreadProducts), ceilDiv(n, job.set.Width()))
		if job.tasks == 1 {
			job.panels(0)
		} else {
			workers.Do(job.tasks, job)
		}
	}
}

type triangle[T strided.Float] struct {
	product[T]
	upper bool
	set   *tileSet
	tasks int
}

// span returns the columns of row i that lie in the triangle of order n.
func (t *triangle[T]) span(i, n int) (lo, hi int) {
	if t.upper {
		return i, n
	}
	return 0, i + 1
}

// halfByLoops is [byLoops] for the triangle.
func (t *triangle[T]) halfByLoops() {
	size := strided.Size[T]()
	aData, aRow, aCol := t.a.Data(), t.a.RowStride()*size, t.a.ColStride()*size
	bData, bRow, bCol := t.b.Data(), t.b.RowStride()*size, t.b.ColStride()*size
	for i, n, k := 0, t.c.Rows(), t.a.Cols(); i < n; i++ {
		for j, hi := t.span(i, n); j < hi; j++ {
			store(t.c.Ptr(i, j), t.alpha*sumOfProducts[T](aData, bData, k, i*aRow, aCol, j*bCol, bRow), t.beta)
		}
	}
}

func (t *triangle[T]) halves() {
	n := t.c.Rows()
	half := (n/2 + 31) &^ 31
	corner := t.block(half, 0, n-half, half)
	if t.upper {
		corner = t.block(0, half, half, n-half)
	}
	corner.run()
	for _, d := range [...]product[T]{t.block(0, 0, half, half), t.block(half, half, n-half, n-half)} {
		Triangle(d.alpha, d.a, d.b, d.beta, d.c, t.upper)
	}
}

func (t triangle[T]) Run(task int) { t.panels(task) }

// panels does a task's share of the panels of columns. They differ in height, so tasks take turns.
func (t *triangle[T]) panels(task int) {
	set, n, k := t.set, t.c.Rows(), t.a.Cols()
	width, terms := set.Width(), evenly(k, threshold.GemmtTerms, 8)
	room, buffer := scratch.Get[T]((width + terms) * width)
	square := strided.New(room, width, width, width, 1)
	var p product[T]
	p.alpha, p.beta = t.alpha, t.beta
	for l := 0; l < k; l, p.beta = l+terms, 1 {
		terms := min(terms, k-l)
		for j := task * width; j < n; j += t.tasks * width {
			cols := min(width, n-j)
			b := t.b.Block(l, j, terms, cols)
			if !b.RowMajor() || n > 2*width {
				packed := strided.New(square.Ptr(width, 0), terms, cols, width, 1)
				move.Copy(packed, b)
				b = packed
			}
			first, rows := j+cols, n-j-cols
			if t.upper {
				first, rows = 0, j
			}
			if rows > 0 {
				p.a, p.c = t.a.Block(first, l, rows, terms), t.c.Block(first, j, rows, cols)
				p.down(set, unpacked(b, set))
			}
			t.diagonal(t.a.Block(j, l, cols, terms), b, square)
			move.MergeTriangle(strided.New(t.c.Ptr(j, j), cols, cols, t.c.RowStride(), 1), square, p.beta, t.upper)
		}
	}
	buffer.Release()
}

// diagonal stores α·A·B in as much of square as covers the triangle with whole vectors.
func (t *triangle[T]) diagonal(a, b, square strided.Matrix[T]) {
	n, strip := a.Rows(), max(t.set.Lanes, 4)
	var p product[T]
	p.alpha = t.alpha
	for i := 0; i < n; i += strip {
		rows := min(strip, n-i)
		lo, hi := 0, i+rows
		if t.upper {
			lo, hi = i, n
		}
		p.a = strided.New(a.Ptr(i, 0), rows, a.Cols(), a.RowStride(), a.ColStride())
		p.c = strided.New(square.Ptr(i, lo), rows, hi-lo, square.RowStride(), 1)
		p.down(t.set, panels{b.Address(0, lo), b.RowStride(), t.set.Width()})
	}
}
