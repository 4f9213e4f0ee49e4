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

// down takes each panel of B in turn, which stays in the first cache.
func (p *product[T]) down(set *tileSet, b panels) {
	m, n, k, width := p.c.Rows(), p.c.Cols(), p.a.Cols(), set.Width()
	most := width
	if b.step == width { // the panels lie side by side, so a call can take several
		most *= max(min(threshold.CallElements/(m+k), threshold.CallProducts/2/(m*k))/width, 1)
	}
	for j, offset, cols := 0, 0, 0; j < n; j, offset = j+cols, offset+b.step-width+most {
		if cols = min(most, n-j); b.step == width && n-j <= most+set.Lanes {
			cols = n - j // the kernel shares these out better
		}
		panel := (*T)(unsafe.Add(b.first, offset*strided.Size[T]()))
		atOnce(p.alpha, p.a, strided.New(panel, k, cols, b.rowStride, 1), p.beta, strided.New(p.c.Ptr(0, j), m, cols, p.c.RowStride(), 1))
	}
}

// atOnce is a whole product in one call. The rows of B and C are contiguous.
func atOnce[T strided.Float](alpha T, a, b strided.Matrix[T], beta T, c strided.Matrix[T]) {
	var args kernel.Block
	args.A, args.B, args.C = a.Data(), b.Data(), c.Data()
	args.ARow, args.ACol, args.BRow, args.CRow = a.RowStride(), a.ColStride(), b.RowStride(), c.RowStride()
	args.Rows, args.Cols, args.K = c.Rows(), c.Cols(), a.Cols()
	args.Alpha, args.Beta = float64(alpha), float64(beta)
	asm.Block[T]().Call(&args)
}

// transposedAtOnce is [atOnce] for a B with contiguous columns.
func transposedAtOnce[T strided.Float](alpha T, a, b strided.Matrix[T], beta T, c strided.Matrix[T]) {
	var args kernel.Copy
	lanes := asm.Lanes[T]()
	args.Src, args.SrcRow, args.Rows, args.Cols = b.Data(), b.ColStride(), b.Cols(), b.Rows()
	args.DstRow = (b.Cols() + lanes - 1) &^ (lanes - 1)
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
	for i := 0; i < m; i += rows {
		r := min(rows, m-i) - 1
		args.A = p.a.Address(i, 0)
		if b.step == width { // B is not packed, so it is what comes from memory
			args.Ahead = (int(uintptr(b.first)-uintptr(args.A)) + threshold.GemmFewAhead) / strided.Size[T]()
			args.AheadStep, args.AheadRow = width, b.rowStride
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
