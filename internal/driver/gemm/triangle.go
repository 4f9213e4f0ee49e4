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
	var p product[T]
	p.alpha, p.beta, p.a, p.b, p.c, p.upper, p.hires = alpha, beta, a, b, c, upper, true
	p.runTriangle()
}

// TriangleOfTwo computes a triangle of C := α·A·Bᵀ + α·B·Aᵀ + β·C.
func TriangleOfTwo[T strided.Float](alpha T, a, b strided.Matrix[T], beta T, c strided.Matrix[T], upper bool) {
	n, k := a.Rows(), a.Cols()
	if k > 0 && alpha != 0 && threshold.TinyGemmt(n, k) {
		halfByLoops(alpha, a, b.T(), beta, c, upper, true)
		return
	}
	if k > 0 && alpha != 0 && threshold.Syr2kIsWhole(n, k) && (c.ColStride() == 1 || c.RowStride() == 1) {
		withMirrorImage(alpha, a, b, beta, c, upper)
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

// withMirrorImage is [TriangleOfTwo] by one whole product and its transpose, which wastes no work on the diagonal.
func withMirrorImage[T strided.Float](alpha T, a, b strided.Matrix[T], beta T, c strided.Matrix[T], upper bool) {
	if c.ColStride() != 1 {
		c, upper = c.T(), !upper
	}
	n := c.Rows()
	room, buffer := scratch.Matrix[T](2*n, n)
	defer buffer.Release()
	whole, image := room.Top(n), room.Below(n)
	Gemm(alpha, a, b.T(), 0, whole)
	move.Copy(image, whole.T())
	move.Merge(whole, image, 1)
	move.MergeTriangle(c, whole, beta, upper)
}

// TriangleWith is [Triangle] on a team, or with nil on the caller alone.
func TriangleWith[T strided.Float](team *workers.Team, alpha T, a, b strided.Matrix[T], beta T, c strided.Matrix[T], upper bool) {
	var p product[T]
	p.alpha, p.beta, p.a, p.b, p.c, p.upper, p.team = alpha, beta, a, b, c, upper, team
	p.runTriangle()
}

// UniformTriangle is [Uniform] for the lower triangle of a square C, whose elements get the same bits from both.
func UniformTriangle[T strided.Float](team *workers.Team, alpha T, a, b strided.Matrix[T], beta T, c strided.Matrix[T]) {
	var p product[T]
	p.alpha, p.beta, p.a, p.b, p.c, p.team, p.uniform = alpha, beta, a, b, c, team, true
	p.runTriangle()
}

func (p *product[T]) runTriangle() {
	a, b, c := p.a, p.b, p.c
	n, k := c.Rows(), a.Cols()
	if n == 0 || k == 0 && p.beta == 1 {
		return
	}
	if k > 0 && c.RowStride() < 0 && c.ColStride() < 0 {
		p.a, p.b, p.c, p.upper = a.ReverseRows(), b.ReverseCols(), c.ReverseRows().ReverseCols(), !p.upper
	}
	if k > 0 && a.ColStride() < 0 {
		p.a, p.b = p.a.ReverseCols(), p.b.ReverseRows()
	}
	if p.c.ColStride() != 1 {
		p.transpose()
		p.upper = !p.upper
	}
	switch p.triangle = true; {
	case p.alpha == 0 || k == 0:
		for i := range n {
			lo, hi := 0, i+1
			if p.upper {
				lo, hi = i, n
			}
			move.Scale(p.beta, p.c.Block(i, lo, 1, hi-lo))
		}
	case threshold.TinyGemmt(n, k) && !p.uniform || p.c.ColStride() != 1:
		halfByLoops(p.alpha, p.a, p.b, p.beta, p.c, p.upper, false)
	case p.isSmall():
		p.panels(0, 1)
	default:
		p.blocked(asm.Product[T]())
	}
}

// inPanels shares out a triangle that fits the cache.
func (p *product[T]) inPanels(team *workers.Team) {
	tasks := min(team.Share(p.multiplies(), threshold.TaskProducts), ceilDiv(p.c.Rows(), asm.Width[T]()))
	workers.Do(team, tasks, panelsJob[T]{*p, tasks})
}

type panelsJob[T strided.Float] struct {
	product[T]
	tasks int
}

func (job panelsJob[T]) Run(task int) { job.panels(task, job.tasks) }

// panels does a task's share of the panels of columns. They differ in height, so tasks take turns.
func (p *product[T]) panels(task, tasks int) {
	set, n, k := asm.Product[T](), p.c.Rows(), p.a.Cols()
	width, terms := set.Width(), evenly(k, threshold.GemmtTerms, 8)
	if p.uniform {
		terms = evenly(k, threshold.GemmTerms, 8)
	}
	if n <= threshold.GemmtOnePanel {
		width = max(width, threshold.GemmtOnePanel)
	}
	room, buffer := scratch.Get[T]((width + terms) * width)
	packed := strided.New(room, width+terms, width, width, 1).Below(width)
	for l := 0; l < k; l += terms {
		pass := p
		if terms < k {
			some := p.pass(l, min(terms, k-l))
			pass = &some
		}
		for j := task * width; j < n; j += tasks * width {
			b := pass.b.Block(0, j, pass.b.Rows(), min(width, n-j))
			if !b.RowMajor() || n > 2*width {
				to := packed.Block(0, 0, b.Rows(), b.Cols())
				move.Copy(to, b)
				b = to
			}
			pass.panel(set, j, b, room)
		}
	}
	buffer.Release()
}

// panel updates the columns of a triangle from j on, given those of B with contiguous rows.
// The square on the diagonal is computed in room, in strips of whole vectors that just cover its triangle.
func (p *product[T]) panel(set *tileSet, j int, b strided.Matrix[T], room *T) {
	n, k, cols := p.c.Rows(), b.Rows(), b.Cols()
	first, rows := j+cols, n-j-cols
	if p.upper {
		first, rows = 0, j
	}
	if rows > 0 {
		atOnce(p.alpha, p.a.Block(first, 0, rows, k), b, p.beta, p.c.Block(first, j, rows, cols))
	}
	stride, strip := (cols+set.Lanes-1)&^(set.Lanes-1), max(set.Lanes, 4)
	if n <= threshold.GemmtOnePanel {
		strip = max(strip, kernel.MaxRows)
	}
	home, square := strided.New(p.c.Ptr(j, j), cols, cols, p.c.RowStride(), 1), strided.New(room, cols, cols, stride, 1)
	before, after := T(0), p.beta
	if p.uniform && p.beta != 0 && p.alpha != 1 && p.alpha != -1 { // α·A·B must not be rounded before it meets C
		move.Clear(square.Elements())
		move.MergeTriangle(square, home, 0, p.upper)
		before, after = p.beta, 0
	}
	for i := 0; i < cols; i += strip {
		rows := min(strip, cols-i)
		lo, hi := 0, i+rows
		if p.upper {
			lo, hi = i, cols
		}
		atOnce(p.alpha, p.a.Block(j+i, 0, rows, k), b.Beyond(lo), before, square.Block(i, lo, rows, hi-lo))
	}
	move.MergeTriangle(home, square, after, p.upper)
}
