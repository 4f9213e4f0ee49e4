package gemm

import (
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/driver/partial"
)

// A longSum is a product with a small result, cut along its sums.
type longSum[T strided.Float] struct {
	product[T]
	part
	sums partial.Sums[T]
}

// A part is the elements of C that a product is for.
type part struct{ triangle, upper bool }

// cutsSum reports whether [product.inPieces] is the way. The rows of C must be contiguous.
func (p *product[T]) cutsSum() bool {
	return !p.uniform && threshold.GemmCutsSum(p.c.Rows(), p.c.Cols(), p.a.Cols())
}

func (p *product[T]) inPieces(team *workers.Team, of part) {
	m, n := p.c.Rows(), p.c.Cols()
	pieces := partial.Pieces[T](float64(p.a.Cols()/threshold.PieceTerms), m*n)
	job := longSum[T]{*p, of, partial.Borrow[T](pieces, m*n)}
	defer job.sums.Release()
	if job.team = nil; pieces < team.Size() {
		job.team = team
	}
	workers.Do(team, pieces, job)
	total := strided.Over(job.sums.Total(team), m, n, n, 1)
	if of.triangle {
		move.MergeTriangle(p.c, total, p.beta, of.upper)
	} else {
		move.Merge(p.c, total, p.beta)
	}
}

func (job longSum[T]) Run(piece int) {
	lo, hi := workers.Cut(job.a.Cols(), 8, job.sums.Count(), piece)
	p := job.pass(lo, hi-lo)
	p.beta, p.c = 0, strided.Over(job.sums.Piece(piece), p.c.Rows(), p.c.Cols(), p.c.Cols(), 1)
	p.hires, p.uniform = false, true
	if job.triangle {
		move.Clear(job.sums.Piece(piece)) // the other triangle is added up too
		t := triangle[T]{product: p, upper: job.upper}
		t.inPanels(job.team)
	} else {
		p.run()
	}
}
