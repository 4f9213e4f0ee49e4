package eigen

import (
	"math"

	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/driver/gemm"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/driver/vector"
	"github.com/goflame/goflame/internal/routine/qr"
)

// reduce overwrites A, which is triangular outside rows lo up to end, with the Hessenberg
// matrix Qᵀ·A·Q. Unless qt is empty it must hold zeros, and receives Qᵀ.
func reduce(a matrix, lo, end int, qt matrix) {
	if !qt.Empty() {
		setDiagonal(qt, 1)
	}
	count := end - lo - 2
	if count <= 0 {
		return
	}
	room, loan := borrow(2, a.Cols())
	defer loan.Release()
	tau := row(room, 0)[:count]
	if a.Rows() <= threshold.FamiliarOrder {
		reduceByColumns(a, lo, end, tau, qt, row(room, 1))
	} else {
		reduceByPanels(a, lo, end, tau, qt)
	}
	if !qt.Empty() {
		qr.Generate(qt.Block(lo+1, lo+1, count+1, count+1).T(), tau)
	}
}

// reduceByPanels is [reduce], but leaves the reflectors in tau and in the rows of vt.
func reduceByPanels(a matrix, lo, end int, tau []float64, vt matrix) {
	n, count := a.Rows(), len(tau)
	width := min(threshold.HessenbergPanel, count)
	room, loan := borrow(4*width+1, n)
	defer loan.Release()
	team := hire(end - lo)
	defer team.Dismiss()
	for first := lo; first < lo+count; first += width {
		cols, rows := min(width, lo+count-first), end-first-1
		p := panel{
			vt: room.Block(0, 0, cols, rows), wt: room.Block(width, 0, cols, rows), yt: room.Block(2*width, 0, cols, rows),
			spare: room.Block(3*width, 0, cols, n), sums: row(room, 4*width), team: team,
		}
		p.factor(a.Block(first+1, first, rows, rows+1), tau[first-lo:])
		p.update(a, first+1)
		if !vt.Empty() {
			move.Copy(vt.Block(first+1, first+1, cols, rows), p.vt)
		}
	}
}

// A panel is a product of reflectors, I − W·Vᵀ, and Y = A·W for the rows that they
// act on. The three are stored transposed, so that each vector is contiguous.
type panel struct {
	vt, wt, yt, spare matrix
	sums              []float64
	team              *workers.Team
}

// factor reduces the first columns of a, which starts just below the diagonal. Each is brought
// up to date only when its turn comes, so the rest is read once a column and never written.
func (p *panel) factor(a matrix, tau []float64) {
	rows := a.Rows()
	for j := range p.vt.Rows() {
		vt, wt, yt, sums := p.vt.Top(j), p.wt.Top(j), p.yt.Top(j), vector.Of(p.sums[:j])
		v, w, y := vector.Row(p.vt, j), vector.Row(p.wt, j), vector.Row(p.yt, j)
		x := row(p.vt, j)
		for i := range x {
			x[i] = *a.Ptr(i, j)
		}
		if j > 0 {
			vector.Gemv(-1, yt.T(), vector.Column(vt, j-1), 1, v)
			vector.Gemv(1, wt, v, 0, sums)
			vector.Gemv(-1, vt.T(), sums, 1, v)
		}
		x[j], tau[j] = householder(x[j], v.Slice(j+1, rows))
		for i := range j + 1 {
			*a.Ptr(i, j), x[i] = x[i], 0
		}
		for i := j + 1; i < rows; i++ {
			*a.Ptr(i, j) = 0
		}
		x[j] = 1
		vector.Gemv(1, vt, v, 0, sums)
		vector.Copy(w, v)
		vector.Gemv(-tau[j], wt.T(), sums, tau[j], w)
		gemm.With(p.team, tau[j], a.Beyond(j+1), vector.AsColumn(v.Slice(j, rows)), 0, vector.AsColumn(y))
		vector.Gemv(-tau[j], yt.T(), sums, 1, y)
	}
}

// update applies the reflectors, which start in row top, to all but the columns that they came from.
func (p *panel) update(a matrix, top int) {
	cols, rows := p.vt.Rows(), p.vt.Cols()
	above, products := a.Block(0, top, top, rows), p.spare.Left(top).T()
	gemm.With(p.team, 1, above, p.wt.T(), 0, products)
	gemm.With(p.team, -1, products, p.vt, 1, above)

	rest := a.Block(top, 0, rows, a.Cols()).Beyond(top + cols - 1)
	gemm.With(p.team, -1, p.yt.T(), p.vt.Beyond(cols-1), 1, rest.Left(rows-cols+1))
	products = p.spare.Left(rest.Cols())
	gemm.With(p.team, 1, p.wt, rest, 0, products)
	gemm.With(p.team, -1, p.vt.T(), products, 1, rest)
}

// householder overwrites x with v, such that I − τ·(1, v)·(1, v)ᵀ takes (α, x) to (β, 0). If x is zero, so is τ.
func householder(alpha float64, x vector.View[float64]) (beta, tau float64) {
	length, scale := vector.Nrm2(x), 1.0
	if length == 0 {
		return alpha, 0
	}
	if max(length, math.Abs(alpha)) < 0x1p-900 {
		scale = 0x1p600
		vector.Scal(scale, x)
		alpha, length = scale*alpha, vector.Nrm2(x)
	}
	beta = -math.Copysign(math.Hypot(alpha, length), alpha)
	vector.Scal(1/(alpha-beta), x)
	return beta / scale, (beta - alpha) / beta
}
