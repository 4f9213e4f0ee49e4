package gemm

import (
	"unsafe"

	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/kernel"
)

// tileSet is the kernels of a product.
type tileSet = kernel.Tiles[kernel.Product]

// panels locates the panels of B, each as wide as the widest tile.
type panels struct {
	first     unsafe.Pointer
	rowStride int
	step      int // from one panel to the next
	ahead     int // how far along its rows to fetch a B that is not in cache
}

func unpacked[T strided.Float](b strided.Matrix[T], set *tileSet) panels {
	return panels{b.Data(), b.RowStride(), set.Width(), 0}
}

func (p *product[T]) byTiles(set *tileSet, b panels, down bool) {
	if down {
		p.down(set, b)
	} else {
		p.across(set, b)
	}
}

// down takes each panel of B in turn, which stays in the first cache.
func (p *product[T]) down(set *tileSet, b panels) {
	m, n, k, width := p.c.Rows(), p.c.Cols(), p.a.Cols(), set.Width()
	most := width
	if b.step == width { // the panels lie side by side, so a call can take several
		most *= max(min(threshold.CallElements/(m+k), threshold.CallProducts/2/(m*k))/width, 1)
	}
	var args kernel.Block
	args.A, args.ARow, args.ACol, args.BRow, args.CRow = p.a.Data(), p.a.RowStride(), p.a.ColStride(), b.rowStride, p.c.RowStride()
	args.Rows, args.K, args.Ahead, args.Alpha, args.Beta = m, k, b.ahead, float64(p.alpha), float64(p.beta)
	for j, offset := 0, 0; j < n; j, offset = j+args.Cols, offset+b.step-width+most {
		if args.Cols = min(most, n-j); b.step == width && n-j <= most+set.Lanes {
			args.Cols = n - j // the kernel shares these out better
		}
		args.B, args.C = unsafe.Add(b.first, offset*strided.Size[T]()), p.c.Address(0, j)
		asm.Block[T]().Call(&args)
	}
}

// atOnce is a whole product in one call. The rows of B and C are contiguous.
func atOnce[T strided.Float](alpha T, a, b strided.Matrix[T], beta T, c strided.Matrix[T]) {
	var args kernel.Block
	args.A, args.B, args.C = a.Data(), b.Data(), c.Data()
	args.ARow, args.ACol, args.BRow, args.CRow = a.RowStride(), a.ColStride(), b.RowStride(), c.RowStride()
	args.Rows, args.Cols, args.K, args.Ahead = c.Rows(), c.Cols(), a.Cols(), 0
	args.Alpha, args.Beta = float64(alpha), float64(beta)
	asm.Block[T]().Call(&args)
}

// transposedAtOnce is [atOnce] for a B with contiguous columns.
func transposedAtOnce[T strided.Float](alpha T, a, b strided.Matrix[T], beta T, c strided.Matrix[T]) {
	var args kernel.Copy
	lanes := asm.Lanes[T]()
	args.Src, args.SrcRow, args.Rows, args.Cols = b.Data(), b.ColStride(), b.Cols(), b.Rows()
	args.DstRow = (b.Cols() + lanes - 1) &^ (lanes - 1)
	if b.Cols() > 2*asm.Width[T]() {
		args.DstRow = scratch.Stride[T](b.Cols()) // a panel must not crowd into a few cache sets
	}
	room, buffer := scratch.Get[T](b.Rows() * args.DstRow)
	args.Dst = unsafe.Pointer(room)
	asm.Transpose[T]().Call(&args)
	atOnce(alpha, a, strided.New(room, b.Rows(), b.Cols(), args.DstRow, 1), beta, c)
	buffer.Release()
}

// across runs the tiles along each few rows of A in turn, while all of B stays
// in the second cache. It walks C in order and fetches the next rows of A ahead, which must be contiguous.
func (p *product[T]) across(set *tileSet, b panels) {
	var args kernel.Product
	args.ARow, args.K = p.a.RowStride(), p.a.Cols()
	args.BRow, args.CRow = b.rowStride, p.c.RowStride()
	args.Alpha, args.Beta = float64(p.alpha), float64(p.beta)
	m, n, width := p.c.Rows(), p.c.Cols(), set.Width()
	whole, rest := n/width, n%width
	wide, rows, _ := set.Fit(width)
	narrow, narrowRows, last := set.Fit((n-1)%width + 1)
	if whole == 0 {
		rows = narrowRows
	}
	rows = evenly(m, rows, 1)
	args.BStep, args.CStep = b.step, width
	args.Ahead, args.AheadStep = rows*args.ARow, args.ARow
	if tiles := ceilDiv(n, width); tiles < rows { // too few to fetch a row each
		args.AheadStep, args.Pace = args.K/tiles, ceilDiv(kernel.RoundTerms*strided.Size[T](), tiles)
	}
	for i := 0; i < m; i += rows {
		r := min(rows, m-i) - 1
		args.A = p.a.Address(i, 0)
		if whole > 0 {
			args.B, args.C, args.Tiles, args.Last = b.first, p.c.Address(i, 0), whole, set.Lanes
			wide[r].Call(&args)
		}
		if rest > 0 {
			args.B = unsafe.Add(b.first, whole*b.step*strided.Size[T]())
			args.C, args.Tiles, args.Last = p.c.Address(i, n-rest), 1, last
			args.Ahead += whole * args.AheadStep
			narrow[r].Call(&args)
			args.Ahead -= whole * args.AheadStep
		}
	}
}
