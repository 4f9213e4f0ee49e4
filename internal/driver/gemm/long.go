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
	blocking
	set  *tileSet
	sums partial.Sums[T]
}

// pieces returns into how many pieces the sums are cut. The rows of C must be contiguous.
func (p *product[T]) pieces() int {
	m, n, k := p.c.Rows(), p.c.Cols(), p.a.Cols()
	if p.uniform || !threshold.GemmCutsSum(m, n, k) {
		return 1
	}
	return partial.Pieces[T](float64(k/threshold.PieceTerms), m*n)
}

func (p *product[T]) inPieces(team *workers.Team, b blocking, set *tileSet) {
	m, n, pieces := p.c.Rows(), p.c.Cols(), p.pieces()
	job := longSum[T]{*p, b, set, partial.Borrow[T](pieces, m*n)}
	defer job.sums.Release()
	if job.team = nil; pieces < team.Size() {
		job.team = team
	}
	workers.Do(team, pieces, job)
	total := strided.Over(job.sums.Total(team), m, n, n, 1)
	if p.triangle {
		move.MergeTriangle(p.c, total, p.beta, p.upper)
	} else {
		move.Merge(p.c, total, p.beta)
	}
}

func (job longSum[T]) Run(piece int) {
	lo, hi := workers.Cut(job.a.Cols(), 8, job.sums.Count(), piece)
	p := job.pass(lo, hi-lo)
	p.beta, p.c = 0, strided.Over(job.sums.Piece(piece), p.c.Rows(), p.c.Cols(), p.c.Cols(), 1)
	if p.triangle {
		move.Clear(job.sums.Piece(piece)) // the other triangle is added up too
	}
	p.inBlocks(job.team, job.blocking, job.set)
}
