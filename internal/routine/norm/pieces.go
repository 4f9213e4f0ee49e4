package norm

import (
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/driver/partial"
)

// A large matrix is cut into pieces of rows by its shape alone, and threads take those in turn.

// A measure is what each piece reports.
type measure int

const (
	largestOfRows measure = iota
	sumsOfRows
	squaresOfRows
	sumsOfColumns // a whole row
)

func (m *Matrix) elements() float64 { return float64(m.a.Rows()) * float64(m.a.Cols()) }

func (m *Matrix) isLarge() bool {
	return int64(m.a.Rows())*int64(m.a.Cols()) >= 2*threshold.ThreadElements
}

func (m *Matrix) length(what measure) int {
	if what == sumsOfColumns {
		return m.a.Cols()
	}
	return 1
}

func (m *Matrix) pieces(what measure) int {
	const leastRows = 64 // which pay for adding up a row of sums
	most := m.a.Rows()
	if what == sumsOfColumns {
		most /= leastRows
	}
	return partial.Pieces[float64](min(m.elements()/threshold.PieceElements, float64(most)), m.length(what))
}

type rowPieces struct {
	Matrix
	what    measure
	scale   float64
	results partial.Sums[float64]
}

func (m *Matrix) inPieces(what measure, scale float64) (result float64) {
	pieces := m.pieces(what)
	job := rowPieces{*m, what, scale, partial.Borrow[float64](pieces, m.length(what))}
	defer job.results.Release()
	workers.Spread(workers.Share(m.elements(), threshold.ThreadElements), pieces, job)
	if what == squaresOfRows || what == sumsOfColumns {
		return largest(job.results.Total(nil))
	}
	for piece := range pieces {
		result = max(result, job.results.Piece(piece)[0])
	}
	return result
}

func (job rowPieces) Run(piece int) {
	job.lo, job.hi = workers.Cut(job.a.Rows(), 1, job.results.Count(), piece)
	switch result := job.results.Piece(piece); job.what {
	case largestOfRows:
		result[0] = job.largest()
	case sumsOfRows:
		result[0] = job.rowSum()
	case squaresOfRows:
		result[0] = job.squares(job.scale)
	case sumsOfColumns:
		job.columnSums(result)
	}
}
