package gemm

import (
	"unsafe"

	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/kernel"
)

// tileSet is the kernels of a product.
type tileSet = kernel.Tiles[kernel.Product]

// panels locates the panels of B, each as wide as the widest tile.
type panels struct {
	first     unsafe.Pointer
	rowStride int
	step      int // from one panel to the next
}

func unpacked[T strided.Float](b strided.Matrix[T], set *tileSet) panels {
	return panels{b.Data(), b.RowStride(), set.Width()}
}

func (p *product[T]) arguments(args *kernel.Product, b panels) {
	args.ARow, args.ACol, args.K = p.a.RowStride(), p.a.ColStride(), p.a.Cols()
	args.BRow, args.CRow = b.rowStride, p.c.RowStride()
	args.Alpha, args.Beta = float64(p.alpha), float64(p.beta)
}

// down runs the tiles down each panel of B in turn, which stays in the first cache.
func (p *product[T]) down(set *tileSet, b panels) {
	var args kernel.Product
	p.arguments(&args, b)
	m, n, width := p.c.Rows(), p.c.Cols(), set.Width()
	for j, offset, cols := 0, 0, 0; j < n; j, offset = j+cols, offset+b.step-width+cols {
		cols = min(width, n-j)
		if rest := n - j - cols; b.step == width && 0 < rest && rest <= set.Lanes && set.Vectors > 2 {
			cols -= set.Lanes // a tile of one vector would wait for its loads
		}
		tiles, rows, last := set.Fit(cols)
		args.B, args.Last = unsafe.Add(b.first, offset*strided.Size[T]()), last
		args.AStep, args.CStep = rows*args.ARow, rows*args.CRow
		i := 0
		if m >= rows {
			args.A, args.C, args.Tiles = p.a.Data(), p.c.Address(0, j), int(uint32(m)/uint32(rows))
			tiles[rows-1].Call(&args)
			i = args.Tiles * rows
		}
		if i < m {
			args.A, args.C, args.Tiles = p.a.Address(i, 0), p.c.Address(i, j), 1
			tiles[m-i-1].Call(&args)
		}
	}
}

// across runs the tiles along each few rows of A in turn, while all of B stays
// in the second cache. It walks C in order and fetches the next rows of A ahead.
func (p *product[T]) across(set *tileSet, b panels) {
	var args kernel.Product
	p.arguments(&args, b)
	m, n, width := p.c.Rows(), p.c.Cols(), set.Width()
	whole, rest := n/width, n%width
	wide, rows, _ := set.Fit(width)
	narrow, narrowRows, last := set.Fit((n-1)%width + 1)
	if whole == 0 {
		rows = narrowRows
	}
	args.BStep, args.CStep = b.step, width
	args.Ahead, args.AheadBytes = rows*args.ARow, strided.Size[T]()
	if whole > 1 {
		args.AheadStep = args.ARow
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
			narrow[r].Call(&args)
		}
	}
}
