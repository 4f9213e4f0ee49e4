package gemm

import (
	"sort"
	"unsafe"

	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/workers"
)

// A part is the elements of C that a product is for: all, or a diagonal and those on one side of it.
type part struct {
	triangle, upper bool
	shift           int32 // the diagonal crosses row i in column i + shift
}

// crossed returns the rows that the diagonal crosses.
func (p *product[T]) crossed() (lo, hi int) {
	m, shift := p.c.Rows(), int(p.shift)
	return min(max(-shift, 0), m), min(max(p.c.Cols()-shift, 0), m)
}

// trim drops the rows and columns that lie outside the part.
func (p *product[T]) trim() {
	if !p.triangle {
		return
	}
	m, n, shift := p.c.Rows(), p.c.Cols(), int(p.shift)
	if lo, hi := p.crossed(); p.upper {
		first := min(max(shift, 0), n)
		*p = p.block(0, first, hi, n-first)
	} else {
		*p = p.block(lo, 0, m-lo, min(max(m+shift, 0), n))
	}
}

// area returns about how many elements of the part lie in so many leading rows and columns.
func (p *product[T]) area(rows, cols int) float64 {
	whole, shift := float64(rows)*float64(cols), int(p.shift)
	if !p.triangle {
		return whole
	}
	corner := func(side int) float64 { return float64(max(side, 0)) * float64(max(side, 0)) / 2 }
	lower := corner(rows+shift) - corner(shift) - corner(rows+shift-cols) + corner(shift-cols)
	if p.upper {
		return whole - lower
	}
	return lower
}

// cut is [workers.Cut] for pieces of equal area, given that of the first i out of n rows or columns.
func (p *product[T]) cut(n, unit, pieces, piece int, area func(i int) float64) (lo, hi int) {
	if !p.triangle {
		return workers.Cut(n, unit, pieces, piece)
	}
	bound := func(piece int) int {
		if piece == pieces {
			return n
		}
		share := area(n) * float64(piece) / float64(pieces)
		return unit * sort.Search(n/unit, func(i int) bool { return area(i*unit+unit/2) >= share })
	}
	return bound(piece), bound(piece + 1)
}

// stairs is [product.down] or [product.across] for a part whose diagonal runs through the corners of B's panels.
func (p *product[T]) stairs(set *tileSet, b panels, down bool) {
	m, n, k, width := p.c.Rows(), p.c.Cols(), p.a.Cols(), set.Width()
	panel := func(j int) unsafe.Pointer { return unsafe.Add(b.first, j/width*b.step*strided.Size[T]()) }
	inside := func(i, j, rows, cols int) {
		if rows > 0 && cols > 0 {
			q, from := p.block(i, j, rows, cols), b
			from.first = panel(j)
			q.byTiles(set, from, down)
		}
	}
	first, end := p.crossed()
	if p.upper {
		inside(0, 0, first, n)
	}
	step := stepRows(set)
	if down {
		step = m
	}
	room, buffer := scratch.Get[T](width * width)
	for i := first; i < end; i += step {
		rows, left := min(step, end-i), i+int(p.shift)
		if p.upper {
			inside(i, left+rows, rows, n-left-rows)
		} else {
			inside(i, 0, rows, left)
		}
		corner := p.block(i, left, rows, rows)
		for j := 0; j < rows; j += width {
			corner.panel(set, j, strided.New((*T)(panel(left+j)), k, min(width, rows-j), b.rowStride, 1), room)
		}
	}
	buffer.Release()
	if !p.upper {
		inside(end, 0, m-end, n)
	}
}

// stepRows returns a number of rows that both the panels and the tiles divide.
func stepRows(set *tileSet) int {
	rows := set.Width()
	for rows%set.Rows[set.Vectors-1] != 0 {
		rows += set.Width()
	}
	return rows
}
