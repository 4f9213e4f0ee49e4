package condense

import (
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/driver/vector"
	"github.com/goflame/goflame/internal/routine/qr"
	"github.com/goflame/goflame/internal/routine/workspace"
)

// A matrix that does not fit the cache goes to a band by products of blocks, and from that to its condensed form
// by chasing bulges (Bischof, Lang and Sun). Vectors must then come back through both stages.

const width = threshold.BandWidth

// The most elements that are reduced in one stage, for values alone and with vectors. Tests may change them.
var DirectForValues, DirectForVectors = threshold.BandForValues, threshold.BandForVectors

func goesByBand(elements int, vectors bool) bool {
	if vectors {
		return elements > DirectForVectors
	}
	return elements > DirectForValues
}

// bandSize returns the room that either stage takes.
func bandSize(n int) int {
	return workspace.MatrixSize(n+width, 3*width) + 3*workspace.VectorSize(width)
}

// A band is a square matrix of which only the diagonals from width below to 2·width above are stored.
type band struct {
	matrix
	v, product []float64
}

// takeBand returns the band of the diagonal of a and the width diagonals above it.
func takeBand(a matrix, room workspace.Room) band {
	n := a.Cols()
	rows := room.ZeroMatrix(n, 3*width)
	b := band{strided.New(rows.Ptr(0, width), n, n, rows.RowStride()-1, 1), room.Vector(width), room.Vector(2 * width)}
	for i := range n {
		end := min(i+width+1, n)
		vector.Copy(vector.Row(b.matrix, i).Slice(i, end), vector.Row(a, i).Slice(i, end))
	}
	return b
}

// annihilate takes x to (β, 0), by a reflector that it returns and adds to the bulges.
func (b band) annihilate(x vector.View[float64], to bulges, at step) (v vector.View[float64], tau float64) {
	v = vector.Of(b.v[:x.N])
	vector.Copy(v, x)
	vector.Fill(x, 0)
	if *x.Data, tau = reflector(b.v[:x.N]); to.areKept() {
		to.add(at.sweep, at.level, b.v[:x.N], tau)
	}
	return v, tau
}

// reflect multiplies a block with contiguous rows by a reflector, from the left or the right.
func (b band) reflect(a matrix, v vector.View[float64], tau float64, fromLeft bool) {
	if fromLeft {
		product := vector.Of(b.product[:a.Cols()])
		vector.Gemv(1, a.T(), v, 0, product)
		vector.Ger(-tau, v, product, a)
	} else {
		product := vector.Of(b.product[:a.Rows()])
		vector.Gemv(1, a, v, 0, product)
		vector.Ger(-tau, product, v, a)
	}
}

// A step clears a row in the columns after lo up to hi, and makes a bulge in those from hi up to end.
// Sweep i starts with row i, and its step on each further level lies a width further down.
type step struct{ sweep, level, row, lo, hi, end int }

// chase takes the steps that leave two diagonals, and stores those in d and e.
func (b band) chase(d, e []float64, take func(step)) {
	n := len(d)
	for i := range e {
		for level, row, lo := 0, i, i+1; lo < n-1; level, row, lo = level+1, lo, lo+width {
			take(step{i, level, row, lo, min(lo+width, n), min(lo+2*width, n)})
		}
		d[i], e[i] = *b.Ptr(i, i), *b.Ptr(i, i+1)
	}
	d[n-1] = *b.Ptr(n-1, n-1)
}

func tridiagonalByBand(lower matrix, scale float64, d, e []float64, vectors bool, kept *workspace.Room) Reflectors {
	n := len(d)
	a := kept.Matrix(n, n)
	q := Reflectors{a, kept.Vector(max(n-width, 0)), width, takeBulges(kept, n, vectors)}
	move.Mirror(a, lower)
	move.Scale(scale, a)
	room := *kept
	sides := room.Matrix(n+width, 3*width)
	for k := width; k < n; k += width {
		panel, tau := a.Block(k-width, k, width, n-k).T(), q.tau[k-width:min(k, n-width)]
		qr.Factor(panel, tau)
		qr.Similar(panel.Left(len(tau)), tau, a.Below(k).Beyond(k), sides)
	}
	b := takeBand(a, *kept)
	b.chase(d, e, func(s step) {
		v, tau := b.annihilate(vector.Row(b.matrix, s.row).Slice(s.lo, s.hi), q.bulges, s)
		b.reflect(b.Block(s.row+1, s.lo, s.lo-s.row-1, v.N), v, tau, false)
		b.reflect(b.Block(s.lo, s.hi, v.N, s.end-s.hi), v, tau, true)
		square, w := b.Block(s.lo, s.lo, v.N, v.N), vector.Of(b.product[:v.N])
		vector.Symv(tau, square, true, v, 0, w)
		vector.Axpy(-0.5*tau*vector.Dot(v, w), v, w)
		vector.Syr2(-1, v, w, square, true)
	})
	return q
}

func bidiagonalByBand(a matrix, d, e []float64, wantsQ, wantsP bool, kept *workspace.Room) (q, p Reflectors) {
	n := len(d)
	q = Reflectors{a.T(), kept.Vector(n), 0, takeBulges(kept, n, wantsQ)}
	p = Reflectors{a.Top(n), kept.Vector(max(n-width, 0)), width, takeBulges(kept, n, wantsP)}
	// triangulate clears the first columns below the diagonal.
	triangulate := func(a matrix, cols int, tau []float64) {
		tau = tau[:min(cols, a.Rows())]
		qr.Factor(a.Left(cols), tau)
		qr.Apply(true, a.Left(len(tau)), tau, a.Beyond(cols))
	}
	for k := 0; k < n; k += width {
		rest := a.Below(k).Beyond(k)
		if triangulate(rest, min(width, n-k), q.tau[k:]); k+width < n {
			triangulate(rest.Beyond(width).T(), width, p.tau[k:])
		}
	}
	b := takeBand(a, *kept)
	b.chase(d, e, func(s step) {
		v, tau := b.annihilate(vector.Row(b.matrix, s.row).Slice(s.lo, s.hi), p.bulges, s)
		b.reflect(b.Block(s.row+1, s.lo, s.hi-s.row-1, v.N), v, tau, false)
		v, tau = b.annihilate(vector.Column(b.Block(s.lo, s.lo, v.N, 1), 0), q.bulges, s)
		b.reflect(b.Block(s.lo, s.lo+1, v.N, s.end-s.lo-1), v, tau, true)
	})
	return q, p
}
