package vector

import (
	"math"

	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/driver/partial"
)

// Large operations are cut into pieces by their shape alone, and threads take those in turn.

func piecesOf(rows, cols int) int {
	work := float64(rows) * float64(cols)
	if work < 2*threshold.ThreadElements {
		return 1
	}
	return int(min(work/threshold.PieceElements, threshold.MostPieces))
}

func spread[J workers.Job](rows, cols, pieces int, job J) {
	workers.Spread(workers.Share(float64(rows)*float64(cols), threshold.ThreadElements), pieces, job)
}

// cutTriangle returns the rows of one piece, when a triangle is cut into pieces of one area.
func cutTriangle(n int, upper bool, pieces, piece int) (lo, hi int) {
	fromTip := func(i int) int { return int(float64(n) * math.Sqrt(float64(i)/float64(pieces))) }
	if upper {
		return n - fromTip(piece+1), n - fromTip(piece)
	}
	return fromTip(piece), fromTip(piece + 1)
}

// A summand says what a sum over vectors adds up.
type summand int

const (
	sumOfProducts summand = iota
	sumOfMagnitudes
)

type sumPieces[T strided.Float] struct {
	kind summand
	x, y View[T]
	sums partial.Sums[T]
}

// longSum adds up vectors that are too long for one call of a kernel.
func longSum[T strided.Float](kind summand, x, y View[T]) T {
	pieces := piecesOf(x.N, 1)
	if pieces == 1 {
		return sumInHalves(kind, x, y)
	}
	job := sumPieces[T]{kind, x, y, partial.Borrow[T](pieces, 1)}
	defer job.sums.Release()
	spread(x.N, 1, pieces, job)
	return job.sums.Total(nil)[0]
}

func (job sumPieces[T]) Run(piece int) {
	lo, hi := workers.Cut(job.x.N, 64, job.sums.Count(), piece)
	job.sums.Piece(piece)[0] = sumInHalves(job.kind, job.x.Slice(lo, hi), job.y.Slice(lo, hi))
}

func sumInHalves[T strided.Float](kind summand, x, y View[T]) T {
	switch {
	case isLong(x, y, 1):
		x0, x1 := x.halves()
		y0, y1 := y.halves()
		return sumInHalves(kind, x0, y0) + sumInHalves(kind, x1, y1)
	case kind == sumOfMagnitudes:
		return Asum(x)
	}
	return Dot(x, y)
}

// gemvPieces returns into how many pieces to cut an m×n matrix that has one side too short to share out.
func gemvPieces[T strided.Float](m, n int) int {
	switch {
	case n < shortLine:
		return piecesOf(m, shortLine)
	case n/8 >= m:
		return partial.Pieces[T](float64(min(piecesOf(m, n), n/threshold.PieceTerms)), m)
	}
	return 1
}

// thinGemv is a product cut along its long side. Pieces of the columns are summed.
type thinGemv[T strided.Float] struct {
	alpha, beta T
	a           strided.Matrix[T]
	x, y        View[T]
	pieces      int
	sums        partial.Sums[T]
}

func inPiecesGemv[T strided.Float](pieces int, alpha T, a strided.Matrix[T], x View[T], beta T, y View[T]) {
	job := thinGemv[T]{alpha: alpha, beta: beta, a: a, x: x, y: y, pieces: pieces}
	if y.N > x.N {
		spread(y.N, shortLine, pieces, job)
		return
	}
	job.sums = partial.Borrow[T](pieces, y.N)
	defer job.sums.Release()
	spread(y.N, x.N, pieces, job)
	if beta != 1 {
		Scal(beta, y)
	}
	Axpy(1, Of(job.sums.Total(nil)), y)
}

func (job thinGemv[T]) Run(piece int) {
	lo, hi := workers.Cut(max(job.x.N, job.y.N), 64, job.pieces, piece)
	if job.y.N > job.x.N {
		wholeGemv(job.alpha, job.a.Top(hi).Below(lo), job.x, job.beta, job.y.Slice(lo, hi))
	} else {
		wholeGemv(job.alpha, job.a.Left(hi).Beyond(lo), job.x.Slice(lo, hi), 0, Of(job.sums.Piece(piece)))
	}
}
