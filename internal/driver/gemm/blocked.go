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

// secondCache returns how many elements of it to count on.
func secondCache[T strided.Float]() int { return min(SecondCache, 2<<20) / strided.Size[T]() }

// packedRoom returns how many of those are for B. The rest is for A and C, which stream through.
func packedRoom[T strided.Float]() int { return secondCache[T]() * 3 / 8 }

func (p *product[T]) isSmall() bool { return threshold.SmallGemm(p.c.Rows(), p.c.Cols(), p.a.Cols()) }

// blocking is how a product is cut up. It depends on the whole product only.
type blocking struct {
	rows, cols, terms int
	packA, packB      bool
	down              bool // it takes a panel of B at a time, not a few rows of A
	ahead             int  // see panels
}

func (p *product[T]) blocking(set *tileSet) blocking {
	m, n, k := p.c.Rows(), p.c.Cols(), p.a.Cols()
	l2, room := secondCache[T](), packedRoom[T]()
	b := blocking{rows: m, terms: evenly(k, threshold.GemmTerms, 8), packB: true}
	fits := func(k int) bool { return float64(m)*float64(n+k)+float64(k)*float64(n) <= 1.25*float64(l2) }
	switch {
	case p.uniform && threshold.GemmIsScattered(m, n, max(p.b.RowStride(), p.b.ColStride())*strided.Size[T]()) && k > threshold.GemmThinTerms:
		b.packA, b.rows = p.a.ColStride() != 1 || threshold.GemmPacksRows(m, n, k), evenly(m, threshold.GemmRows, 24)
	case !fits(k) && threshold.GemmHasFewRows(m, n, set.Lanes, p.b.RowStride()*strided.Size[T]()) && p.b.RowMajor() && !p.uniform && !p.triangle:
		b.terms, b.down, b.packA, b.packB = evenly(k, threshold.GemmFewTerms, 8), true, true, false
		b.ahead, room = max(threshold.GemmFewAhead/strided.Size[T](), set.Width()), l2/2
		if n <= threshold.GemmFewShortRow {
			b.ahead = b.terms * p.b.RowStride()
		}
	case fits(k/p.pieces()) || k <= threshold.GemmThinTerms:
		b.down, b.packB = true, !p.b.RowMajor() || k > threshold.GemmUnpackedTerms && m > threshold.GemmUnpackedRows
	case p.a.ColStride() != 1 && n <= set.Width():
		b.down = true // each element of A is used once, so a copy would not pay
	case p.a.ColStride() != 1 || threshold.GemmPacksRows(m, n, k):
		b.packA, b.rows = true, evenly(m, threshold.GemmRows, 24)
	case n <= set.Width() && !p.uniform:
		b.terms = evenly(k, room/set.Width(), 8) // long rows of A stream best
	}
	if b.down && b.ahead == 0 {
		b.rows = evenly(m, max(threshold.CallProducts/set.Width()/max(b.terms, 128), 48), 24)
	}
	if p.triangle {
		b.rows = ceilDiv(b.rows, set.Width()) * set.Width() // see stairs
	}
	b.cols = max(room/max(b.terms, threshold.GemmThinTerms)/set.Width(), 1) * set.Width()
	return b
}

func (p *product[T]) blocked(set *tileSet) {
	// A thin product waits for memory, as if it had more columns.
	const leastSide = 8
	work := float64(max(p.c.Rows(), leastSide)) * float64(max(p.c.Cols(), leastSide)) * float64(max(p.a.Cols(), leastSide))
	if p.triangle {
		work /= 2
	}
	team, own := p.hire(work, threshold.ThreadProducts)
	defer own.Dismiss()
	if b := p.blocking(set); p.pieces() > 1 {
		p.inPieces(team, b, set)
	} else {
		p.inBlocks(team, b, set)
	}
}

func (p *product[T]) inBlocks(team *workers.Team, b blocking, set *tileSet) {
	switch {
	case p.triangle && p.c.Rows() <= threshold.GemmtDownOrder:
		p.inPanels(team)
	case b.packA && b.packB && p.c.Cols() >= threshold.GemmSharedCols:
		p.inBands(team, b, set)
	default:
		p.inRegions(team, b, set)
	}
}

// inBands takes a band of rows at a time, in passes. A team shares the packed copy of A.
func (p *product[T]) inBands(team *workers.Team, b blocking, set *tileSet) {
	m, n, k := p.c.Rows(), p.c.Cols(), p.a.Cols()
	rows, cols, shared := min(b.rows, m), evenly(n, b.cols, set.Width()), team.Size() > 1
	var aRoom strided.Matrix[T]
	var bRoom *T
	var buffer *scratch.Buffer
	if b.packA {
		aRoom, buffer = scratch.Matrix[T](rows, b.terms)
		defer buffer.Release()
	}
	if b.packB && !shared {
		bRoom, buffer = scratch.Get[T](b.terms * (cols + set.Width()))
		defer buffer.Release()
	}
	for i := 0; i < m; i += rows {
		band := p.block(i, 0, min(rows, m-i), n)
		band.trim()
		n := band.c.Cols()
		for l := 0; l < k; l += b.terms {
			pass := band.pass(l, min(b.terms, k-l))
			if b.packA {
				a := aRoom.Block(0, 0, pass.a.Rows(), pass.a.Cols())
				move.CopyWith(team, a, pass.a)
				pass.a = a
			}
			if shared {
				packed := b
				packed.packA = false
				pass.inRegions(team, packed, set)
				continue
			}
			for j := 0; j < n; j += cols {
				q := pass.block(0, j, pass.c.Rows(), min(cols, n-j))
				panels := unpacked(q.b, set)
				if panels.ahead = b.ahead; b.packB {
					panels = pack(bRoom, q.b, set)
				}
				if p.triangle {
					q.stairs(set, panels, b.down)
				} else {
					q.byTiles(set, panels, b.down)
				}
			}
		}
	}
}

// pack copies b into contiguous panels at room.
func pack[T strided.Float](room *T, b strided.Matrix[T], set *tileSet) panels {
	k, n, width := b.Rows(), b.Cols(), set.Width()
	to := panels{unsafe.Pointer(room), width, k * width, 0}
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
