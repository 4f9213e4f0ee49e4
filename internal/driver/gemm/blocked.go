package gemm

import (
	"cmp"

	"github.com/klauspost/cpuid/v2"

	"unsafe"

	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/kernel"
)

// SecondCache is the size in bytes of one core's, which tests may change.
// cpuid gives −1 or 0 for what it cannot find out.
var SecondCache = cmp.Or(max(cpuid.CPU.Cache.L2, 0), 512<<10)

func (p *product[T]) isSmall() bool { return threshold.SmallGemm(p.c.Rows(), p.c.Cols(), p.a.Cols()) }

// blocking is how a product is cut up. It depends on the whole product only.
type blocking struct {
	rows, cols, terms int
	packA, packB      bool
	cached            bool // the operands fit the second cache together
}

func (p *product[T]) blocking(set *tileSet) blocking {
	m, n, k := p.c.Rows(), p.c.Cols(), p.a.Cols()
	l2 := min(SecondCache, 2<<20) / strided.Size[T]()
	b := blocking{rows: m, terms: evenly(k, threshold.GemmTerms, 8), packB: true}
	// The rest of the cache is for A and C, which stream through it.
	room := l2 * 3 / 8
	switch elements := float64(m)*float64(n+k) + float64(k)*float64(n); {
	case elements <= 1.25*float64(l2) || k <= threshold.GemmThinTerms:
		b.cached, b.packB = true, !p.b.RowMajor() || k > threshold.GemmUnpackedTerms && m > threshold.GemmFewRows
		b.rows = evenly(m, max(threshold.CallProducts/set.Width()/max(b.terms, 128), 48), 24)
	case m <= threshold.GemmFewRows && m <= 3*set.Lanes && p.b.RowMajor():
		b.terms, b.packB, room = evenly(k, threshold.GemmFewTerms, 8), false, l2/4
	case p.a.ColStride() != 1 || threshold.GemmPacksRows(m, n, k):
		b.packA = n > set.Width()
		b.rows = evenly(m, threshold.GemmRows, 24)
	case n <= set.Width():
		b.terms = evenly(k, room/set.Width(), 8) // long rows of A stream best
	}
	b.cols = max(room/max(b.terms, threshold.GemmThinTerms)/set.Width(), 1) * set.Width()
	return b
}

// regions gives each thread a rectangle of C, for which it packs on its own.
// Threads thus share nothing that is written, and never wait for each other.
type regions[T strided.Float] struct {
	product[T]
	blocking
	set        *tileSet
	high, wide int // regions along each side
}

func (p *product[T]) blocked(set *tileSet) {
	job := regions[T]{*p, p.blocking(set), set, 1, 1}
	if threads := workers.Share(p.multiplies(), threshold.ThreadProducts); threads > 1 {
		job.high, job.wide = grid(threads, p.c.Rows(), p.c.Cols(), set)
	}
	workers.Do(job.high*job.wide, job)
}

// grid returns the cut of an m×n matrix into at most threads regions whose
// largest takes the least time.
func grid(threads, m, n int, set *tileSet) (high, wide int) {
	// Packing a column of B costs as much as this many rows of products, and
	// reading a row of A as much as this many columns.
	const packing, reading = 16, 8
	tileRows := set.Rows[set.Vectors-1]
	least := 0.0
	for d := 1; d <= min(threads, ceilDiv(m, tileRows)); d++ {
		a := min(threads/d, ceilDiv(n, set.Width()))
		_, rows := workers.Cut(m, tileRows, d, 0)
		_, cols := workers.Cut(n, set.Width(), a, 0)
		if cost := float64(rows+packing) * float64(cols+reading); d == 1 || cost < least {
			least, high, wide = cost, d, a
		}
	}
	return high, wide
}

func (job regions[T]) Run(task int) {
	p, set := &job.product, job.set
	if job.high*job.wide > 1 {
		i0, i1 := workers.Cut(p.c.Rows(), set.Rows[set.Vectors-1], job.high, task/job.wide)
		j0, j1 := workers.Cut(p.c.Cols(), set.Width(), job.wide, task%job.wide)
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
				if job.cached {
					q.down(set, b)
				} else {
					q.across(set, b)
				}
			}
		}
	}
}

// pack copies b into contiguous panels at room.
func pack[T strided.Float](room *T, b strided.Matrix[T], set *tileSet) panels {
	k, n, width := b.Rows(), b.Cols(), set.Width()
	to := panels{unsafe.Pointer(room), width, k * width}
	if n < width {
		to.rowStride = (n + set.Lanes - 1) &^ (set.Lanes - 1)
	}
	if b.RowMajor() {
		asm.Pack[T]().Call(&kernel.Copy{Src: b.Data(), Dst: to.first, SrcRow: b.RowStride(), DstRow: to.rowStride, Rows: k, Cols: n, Panel: to.step})
		return to
	}
	for j := 0; j < n; j += width {
		cols := min(width, n-j)
		panel := (*T)(unsafe.Add(to.first, j*k*strided.Size[T]()))
		move.Copy(strided.New(panel, k, cols, to.rowStride, 1), b.Block(0, j, k, cols))
	}
	return to
}
