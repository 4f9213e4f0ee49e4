package tiles

import (
	"math"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/driver/gemm"
)

// Gemm is [flame.Gemm].
func (s Schedule[T]) Gemm(alpha T, a, b flame.Matrix[T], beta T, c flame.Matrix[T]) {
	p := product[T]{alpha, beta, strided.Matrix[T](a), strided.Matrix[T](b), strided.Matrix[T](c)}
	s.gemm(p, float64(c.Rows())*float64(c.Cols()))
}

// Gemmt is [flame.Gemmt].
func (s Schedule[T]) Gemmt(alpha T, a, b flame.Matrix[T], beta T, c flame.Triangular[T]) {
	p := product[T]{alpha, beta, strided.Matrix[T](a), strided.Matrix[T](b), strided.Matrix[T](c.Storage())}
	if c.IsUpper() {
		p.a, p.b, p.c = p.b.T(), p.a.T(), p.c.T()
	}
	if s.pending == nil {
		gemm.UniformTriangle(s.team, p.alpha, p.a, p.b, p.beta, p.c)
		return
	}
	s.gemmt(p, float64(c.Rows())*float64(c.Rows())/2)
}

type product[T strided.Float] struct {
	alpha, beta T
	a, b, c     strided.Matrix[T]
}

func (p product[T]) block(i, j, rows, cols int) product[T] {
	p.a, p.b, p.c = p.a.Below(i).Top(rows), p.b.Beyond(j).Left(cols), p.c.Block(i, j, rows, cols)
	return p
}

func (p product[T]) cost() float64 {
	return float64(p.c.Rows()) * float64(p.c.Cols()) * float64(p.a.Cols())
}

func (p product[T]) Do(*workers.Team) bool {
	gemm.Uniform(nil, p.alpha, p.a, p.b, p.beta, p.c)
	return true
}

// gemm cuts up a product that is part of a statement with so many elements.
func (s Schedule[T]) gemm(p product[T], elements float64) {
	if s.pending == nil {
		gemm.Uniform(s.team, p.alpha, p.a, p.b, p.beta, p.c)
		return
	}
	const tilesPerThread = 2
	area := elements / float64(tilesPerThread*s.team.Size())
	wide := s.tileSide(math.Sqrt(area), p.c.Cols())
	for j, cols := 0, 0; j < p.c.Cols(); j += cols {
		high := s.tileSide(area/float64(wide), p.c.Rows())
		if cols = min(wide, p.c.Cols()-j); j < s.pending.step && p.c.Cols() > s.pending.step {
			// The next step waits for the first columns, so everyone can help with those.
			cols = min(cols, s.pending.step-j)
			high = min(high, s.tileSide(float64(p.c.Rows()/s.team.Size()), p.c.Rows()))
		}
		for i := 0; i < p.c.Rows(); i += high {
			tile := p.block(i, j, min(high, p.c.Rows()-i), cols)
			s.pending.add(tile, tile.cost(), tile.c, tile.a, tile.b)
		}
	}
}

// tileSide returns a whole number of cells, near the wanted size, that cuts n evenly.
func (s Schedule[T]) tileSide(wanted float64, n int) int {
	cell := s.pending.cells.order()
	tiles := max(1, int(float64(n)/max(wanted, threshold.GoodTile)+0.5))
	return max(1, ((n+tiles-1)/tiles+cell-1)/cell) * cell
}

// A lowerProduct is a product for the lower triangle of C.
type lowerProduct[T strided.Float] product[T]

func (p lowerProduct[T]) Do(*workers.Team) bool {
	gemm.UniformTriangle(nil, p.alpha, p.a, p.b, p.beta, p.c)
	return true
}

// gemmt halves a lower triangle.
func (s Schedule[T]) gemmt(p product[T], elements float64) {
	n := p.c.Rows()
	if n <= threshold.GoodTile {
		Task(s, lowerProduct[T](p), p.cost(), p.c, p.a, p.b)
		return
	}
	h := half(n)
	s.gemmt(p.block(0, 0, h, h), elements)
	s.gemm(p.block(h, 0, n-h, h), elements)
	s.gemmt(p.block(h, h, n-h, n-h), elements)
}

// half cuts n > threshold.GoodTile between cells.
func half(n int) int {
	unit := threshold.TileOrder
	if n <= unit {
		unit = threshold.GoodTile
	}
	return (n/2 + unit - 1) / unit * unit
}
