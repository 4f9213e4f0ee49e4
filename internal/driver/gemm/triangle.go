package gemm

import (
	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/kernel"
)

// Triangle is [Gemm] for the upper or the lower triangle of a square C. The
// other triangle is neither read nor written.
func Triangle[T strided.Float](alpha T, a, b strided.Matrix[T], beta T, c strided.Matrix[T], upper bool) {
	if !a.Empty() && alpha != 0 && threshold.TinySyrk(a.Rows(), a.Cols()) {
		if upper {
			a, b, c = b.T(), a.T(), c.T()
		}
		inScalars(asm.TinySyrk[T](), alpha, a, b, beta, c)
		return
	}
	var job triangle[T]
	job.alpha, job.beta, job.a, job.b, job.c, job.upper, job.hires = alpha, beta, a, b, c, upper, true
	job.run()
}

// TriangleOfTwo computes a triangle of C := α·A·Bᵀ + α·B·Aᵀ + β·C.
func TriangleOfTwo[T strided.Float](alpha T, a, b strided.Matrix[T], beta T, c strided.Matrix[T], upper bool) {
	n, k := a.Rows(), a.Cols()
	if k > 0 && alpha != 0 && threshold.TinyGemmt(n, k) {
		halfByLoops(alpha, a, b.T(), beta, c, upper, true)
		return
	}
	if k == 0 || k > threshold.Syr2kJoinedTerms || alpha == 0 || n < threshold.Syr2kJoinedOrder || n > scratch.Limit/strided.Size[T]()/(3*k) {
		Triangle(alpha, a, b.T(), beta, c, upper)
		Triangle(alpha, b, a.T(), 1, c, upper)
		return
	}
	// (A B A) holds both factors of (A B)·(B A)ᵀ.
	data, buffer := scratch.Get[T](3 * k * n)
	defer buffer.Release()
	joined := strided.New(data, n, 3*k, 1, n)
	if a.RowMajor() {
		joined = strided.New(data, n, 3*k, 3*k, 1)
	}
	for i, part := range [...]strided.Matrix[T]{a, b, a} {
		move.Copy(joined.Block(0, i*k, n, k), part)
	}
	Triangle(alpha, joined.Left(2*k), joined.Beyond(k).T(), beta, c, upper)
}

// TriangleWith is [Triangle] on a team, or with nil on the caller alone.
func TriangleWith[T strided.Float](team *workers.Team, alpha T, a, b strided.Matrix[T], beta T, c strided.Matrix[T], upper bool) {
	var job triangle[T]
	job.alpha, job.beta, job.a, job.b, job.c, job.upper, job.team = alpha, beta, a, b, c, upper, team
	job.run()
}

func (t *triangle[T]) run() {
	a, b, c := t.a, t.b, t.c
	n, k := c.Rows(), a.Cols()
	if n == 0 || k == 0 && t.beta == 1 {
		return
	}
	if k > 0 && c.RowStride() < 0 && c.ColStride() < 0 {
		t.a, t.b, t.c, t.upper = a.ReverseRows(), b.ReverseCols(), c.ReverseRows().ReverseCols(), !t.upper
	}
	if k > 0 && a.ColStride() < 0 {
		t.a, t.b = t.a.ReverseCols(), t.b.ReverseRows()
	}
	if t.c.ColStride() != 1 {
		t.transpose()
		t.upper = !t.upper
	}
	switch {
	case t.alpha == 0 || k == 0:
		for i := range n {
			lo, hi := t.span(i, n)
			move.Scale(t.beta, t.c.Block(i, lo, 1, hi-lo))
		}
	case threshold.TinyGemmt(n, k) || t.c.ColStride() != 1:
		halfByLoops(t.alpha, t.a, t.b, t.beta, t.c, t.upper, false)
	case threshold.SmallGemm(n, n, k):
		t.inPanels(nil)
	default:
		t.large()
	}
}

func (t *triangle[T]) large() {
	team, own := t.hire(t.multiplies()/2, threshold.ThreadProducts)
	defer own.Dismiss()
	switch t.team, t.hires = team, false; {
	case t.c.Rows() > threshold.GemmtOrder:
		t.halves()
	case t.cutsSum():
		t.inPieces(team, part{true, t.upper})
	default:
		t.inPanels(team)
	}
}

func (t *triangle[T]) inPanels(team *workers.Team) {
	t.set, t.tasks = asm.Product[T](), 1
	if team == nil {
		t.panels(0)
		return
	}
	t.tasks = min(team.Share(t.multiplies()/2, threshold.TaskProducts), ceilDiv(t.c.Rows(), t.set.Width()))
	workers.Do(team, t.tasks, *t)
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

func (t *triangle[T]) halves() {
	n := t.c.Rows()
	half := (n/2 + 31) &^ 31
	corner := t.block(half, 0, n-half, half)
	if t.upper {
		corner = t.block(0, half, half, n-half)
	}
	corner.run()
	for _, d := range [...]product[T]{t.block(0, 0, half, half), t.block(half, half, n-half, n-half)} {
		TriangleWith(t.team, d.alpha, d.a, d.b, d.beta, d.c, t.upper)
	}
}

func (t triangle[T]) Run(task int) { t.panels(task) }

// panels does a task's share of the panels of columns. They differ in height, so tasks take turns.
func (t *triangle[T]) panels(task int) {
	set, n, k := t.set, t.c.Rows(), t.a.Cols()
	width, terms := set.Width(), evenly(k, threshold.GemmtTerms, 8)
	if n <= threshold.GemmtOnePanel {
		width = max(width, threshold.GemmtOnePanel)
	}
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
	if t.c.Rows() <= threshold.GemmtOnePanel {
		strip = max(strip, kernel.MaxRows)
	}
	for i := 0; i < n; i += strip {
		rows := min(strip, n-i)
		lo, hi := 0, i+rows
		if t.upper {
			lo, hi = i, n
		}
		atOnce(t.alpha, a.Block(i, 0, rows, a.Cols()), b.Beyond(lo), 0, square.Block(i, lo, rows, hi-lo))
	}
}
