package gemm

import (
	"os"
	"strconv"
	"unsafe"

	"github.com/goflame/goflame/internal/kernel"
	"github.com/goflame/goflame/internal/move"
	"github.com/goflame/goflame/internal/scratch"
	"github.com/goflame/goflame/internal/strided"
	"github.com/goflame/goflame/internal/workers"
)

func env(n string, d int) int {
	if v, err := strconv.Atoi(os.Getenv(n)); err == nil {
		return v
	}
	return d
}

var (
	xKC    = env("KC", 384)
	xL2    = env("L2", 50)
	xSmall = env("SMALL", 64*64)
	xFew   = env("FEW", 24)
	xFewKC = env("FEWKC", 32)
	xDown  = env("DOWN", 0)
	xMC    = env("MC", 1<<30)
)

// isSmall reports whether the operands are so small that packing cannot pay.
func (p *product[T]) isSmall() bool {
	m, n, k := p.c.Rows(), p.c.Cols(), p.a.Cols()
	return m|n|k < 1024 && n*k <= xSmall && m*n*k <= 1<<19 && p.b.RowMajor()
}

// blocking is how a product is cut up. It depends on the whole product only.
type blocking struct {
	rows, cols, terms int
	packA, packB      bool
}

func (p *product[T]) blocking(set *kernel.Set) blocking {
	m, n, k := p.c.Rows(), p.c.Cols(), p.a.Cols()
	inL2 := min(kernel.L2, 2<<20) * xL2 / 100 / strided.Size[T]()
	b := blocking{rows: min(m, xMC), packB: m > xFew || !p.b.RowMajor()}
	b.packA = p.a.ColStride() != 1 && n > 2*set.Width() && m*k > 64*64
	terms := xKC
	switch {
	case !b.packB:
		terms = xFewKC
	case n <= set.Width() && !b.packA:
		terms = inL2 / 2 / set.Width()
	}
	b.terms = evenly(k, terms, 8)
	b.cols = max(inL2/max(b.terms, 32)/set.Width(), 1) * set.Width()
	if b.packA {
		b.rows = evenly(m, scratch.Limit/2/strided.Size[T]()/scratch.Stride[T](b.terms)-24, 24)
	}
	return b
}

// regions gives each thread a rectangle of C, for which it packs on its own.
// Threads thus share nothing that is written, and never wait for each other.
type regions[T strided.Float] struct {
	product[T]
	blocking
	set          *kernel.Set
	down, across int // regions along each side
}

func (p *product[T]) blocked(set *kernel.Set) {
	job := regions[T]{*p, p.blocking(set), set, 1, 1}
	if threads := workers.Share(p.multiplies(), 1<<18); threads > 1 {
		job.down, job.across = grid(threads, p.c.Rows(), p.c.Cols(), set)
	}
	workers.Do(job.down*job.across, job)
}

// grid returns the cut of an m×n matrix into at most threads regions whose
// largest takes the least time.
func grid(threads, m, n int, set *kernel.Set) (down, across int) {
	// Packing a column of B costs as much as this many rows of products, and
	// reading a row of A as much as this many columns.
	const packing, reading = 16, 8
	tileRows := set.TileRows[set.Vectors-1]
	least := 0.0
	for d := 1; d <= min(threads, ceilDiv(m, tileRows)); d++ {
		a := min(threads/d, ceilDiv(n, set.Width()))
		_, rows := workers.Cut(m, tileRows, d, 0)
		_, cols := workers.Cut(n, set.Width(), a, 0)
		if cost := float64(rows+packing) * float64(cols+reading); d == 1 || cost < least {
			least, down, across = cost, d, a
		}
	}
	return down, across
}

func (job regions[T]) Run(task int) {
	p, set := &job.product, job.set
	if job.down*job.across > 1 {
		i0, i1 := workers.Cut(p.c.Rows(), set.TileRows[set.Vectors-1], job.down, task/job.across)
		j0, j1 := workers.Cut(p.c.Cols(), set.Width(), job.across, task%job.across)
		*p = p.block(i0, j0, i1-i0, j1-j0)
	}
	m, n, k := p.c.Rows(), p.c.Cols(), p.a.Cols()
	rows, cols := min(job.rows, m), evenly(n, job.cols, set.Width())

	var aRoom strided.Matrix[T]
	var bRoom *T
	var buffer *scratch.Buffer
	if job.packA {
		aRoom, buffer = scratch.Matrix[T](rows, job.terms)
		defer buffer.Release()
	}
	if job.packB {
		bRoom, buffer = scratch.Get[T](job.terms * (cols + set.Width()))
		defer buffer.Release()
	}
	for i := 0; i < m; i += rows {
		band := p.block(i, 0, min(rows, m-i), n)
		for l := 0; l < k; l += job.terms {
			pass := band.pass(l, min(job.terms, k-l))
			if job.packA {
				a := aRoom.Block(0, 0, pass.a.Rows(), pass.a.Cols())
				move.Copy(a, pass.a)
				pass.a = a
			}
			for j := 0; j < n; j += cols {
				q := pass.block(0, j, pass.c.Rows(), min(cols, n-j))
				b := unpacked(q.b, set)
				if job.packB {
					b = pack(bRoom, q.b, set)
				}
				if q.multiplies() <= float64(xDown) {
					q.down(set, b)
				} else {
					q.across(set, b)
				}
			}
		}
	}
}

// pack copies b into contiguous panels at room.
func pack[T strided.Float](room *T, b strided.Matrix[T], set *kernel.Set) panels {
	k, n, width := b.Rows(), b.Cols(), set.Width()
	to := panels{unsafe.Pointer(room), width, k * width}
	if n < width {
		to.rowStride = (n + set.Lanes - 1) &^ (set.Lanes - 1)
	}
	if b.RowMajor() {
		set.Pack.Call(&kernel.Copy{Src: b.Data(), Dst: to.first, SrcRow: b.RowStride(), DstRow: to.rowStride, Rows: k, Cols: n, Panel: to.step})
		return to
	}
	for j := 0; j < n; j += width {
		cols := min(width, n-j)
		panel := (*T)(unsafe.Add(to.first, j*k*strided.Size[T]()))
		move.Copy(strided.New(panel, k, cols, to.rowStride, 1), b.Block(0, j, k, cols))
	}
	return to
}
