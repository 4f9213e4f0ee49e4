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
		args.A, args.B, args.C = p.a.Data(), unsafe.Add(b.first, offset*strided.Size[T]()), p.c.Address(0, j)
		downPanel(set, &args, m, cols, strided.Size[T]())
	}
}

// onePanel is a whole small product whose B and C have contiguous rows, no longer than the widest tile's.
func onePanel[T strided.Float](set *tileSet, alpha T, a, b strided.Matrix[T], beta T, c strided.Matrix[T]) {
	var args kernel.Product
	args.A, args.B, args.C = a.Data(), b.Data(), c.Data()
	args.ARow, args.ACol, args.K, args.BRow, args.CRow = a.RowStride(), a.ColStride(), a.Cols(), b.RowStride(), c.RowStride()
	args.Alpha, args.Beta = float64(alpha), float64(beta)
	downPanel(set, &args, c.Rows(), c.Cols(), strided.Size[T]())
}

// oneTransposedPanel is [onePanel] for a B with contiguous columns.
func oneTransposedPanel[T strided.Float](set *tileSet, alpha T, a, b strided.Matrix[T], beta T, c strided.Matrix[T]) {
	var args kernel.Copy
	args.Src, args.SrcRow, args.Rows, args.Cols = b.Data(), b.ColStride(), b.Cols(), b.Rows()
	args.DstRow = (b.Cols() + set.Lanes - 1) &^ (set.Lanes - 1)
	room, buffer := scratch.Get[T](b.Rows() * args.DstRow)
	args.Dst = unsafe.Pointer(room)
	asm.Transpose[T]().Call(&args)
	onePanel(set, alpha, a, strided.New(room, b.Rows(), b.Cols(), args.DstRow, 1), beta, c)
	buffer.Release()
}

// downPanel runs the tiles of an m×cols panel, whose operands are in args.
func downPanel(set *tileSet, args *kernel.Product, m, cols, elemSize int) {
	tiles, rows, last := set.Fit(cols)
	if args.Last = last; m > rows {
		args.AStep, args.CStep, args.Tiles = rows*args.ARow, rows*args.CRow, int(uint32(m)/uint32(rows))
		tiles[rows-1].Call(args)
		if m -= args.Tiles * rows; m == 0 {
			return
		}
		args.A, args.C = unsafe.Add(args.A, args.Tiles*args.AStep*elemSize), unsafe.Add(args.C, args.Tiles*args.CStep*elemSize)
	}
	args.Tiles = 1
	tiles[m-1].Call(args)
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
		if b.step == width { // B is not packed, so it is what comes from memory
			args.Ahead = (int(uintptr(b.first)-uintptr(args.A)) + threshold.GemmFewAhead) / strided.Size[T]()
			args.AheadStep, args.AheadBytes = width, b.rowStride*strided.Size[T]()
		}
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
