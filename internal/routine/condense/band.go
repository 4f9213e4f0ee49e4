package condense

import (
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/driver/vector"
	"github.com/goflame/goflame/internal/routine/qr"
	"github.com/goflame/goflame/internal/routine/workspace"
)

// Even a pass that only reads is bound by main memory. If no vectors are wanted, a matrix that lies there goes
// to a band by products of blocks, and from that to its condensed form in the cache, by chasing
// bulges (Bischof, Lang and Sun). The way back through the second stage would cost more than that saves.

const width = threshold.CondenseBand

// GoesByBand reports whether that is the way to the values of a matrix with so many elements stored.
func GoesByBand(elements int) bool { return isUncached(elements) }

// BandSize returns the room that either function here takes, for a matrix of order n, besides a copy of a symmetric one.
func BandSize(n int) int {
	return workspace.MatrixSize(n+width, 3*width) + 4*workspace.VectorSize(width)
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

// annihilate takes x to (β, 0), and returns the reflector that does so.
func (b band) annihilate(x vector.View[float64]) (v vector.View[float64], tau float64) {
	v = vector.Of(b.v[:x.N])
	vector.Copy(v, x)
	vector.Fill(x, 0)
	*x.Data, tau = reflector(b.v[:x.N])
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

// chase calls step for each reflector that takes the band to its two diagonals, which it then stores in d and e.
// A step clears a row in the columns after lo up to hi, and makes a bulge in those from hi up to end.
func (b band) chase(d, e []float64, step func(row, lo, hi, end int)) {
	n := len(d)
	for i := range e {
		for row, lo := i, i+1; lo < n-1; row, lo = lo, lo+width {
			step(row, lo, min(lo+width, n), min(lo+2*width, n))
		}
		d[i], e[i] = *b.Ptr(i, i), *b.Ptr(i, i+1)
	}
	d[n-1] = *b.Ptr(n-1, n-1)
}

// TridiagonalByBand is Tridiagonal without Q.
func TridiagonalByBand(lower matrix, scale float64, d, e []float64, room workspace.Room) {
	n, tau := len(d), room.Vector(width)
	a := room.Matrix(n, n)
	move.Mirror(a, lower)
	move.Scale(scale, a)
	blocks := room
	sides := blocks.Matrix(n+width, 3*width)
	for k := width; k < n; k += width {
		panel, tau := a.Block(k-width, k, width, n-k).T(), tau[:min(width, n-k)]
		qr.Factor(panel, tau)
		qr.Similar(panel.Left(len(tau)), tau, a.Below(k).Beyond(k), sides)
	}
	b := takeBand(a, room)
	b.chase(d, e, func(row, lo, hi, end int) {
		v, tau := b.annihilate(vector.Row(b.matrix, row).Slice(lo, hi))
		b.reflect(b.Block(row+1, lo, lo-row-1, v.N), v, tau, false)
		b.reflect(b.Block(lo, hi, v.N, end-hi), v, tau, true)
		square, w := b.Block(lo, lo, v.N, v.N), vector.Of(b.product[:v.N])
		vector.Symv(tau, square, true, v, 0, w)
		vector.Axpy(-0.5*tau*vector.Dot(v, w), v, w)
		vector.Syr2(-1, v, w, square, true)
	})
}

// BidiagonalByBand is Bidiagonal without Q and P. It destroys A.
func BidiagonalByBand(a matrix, d, e []float64, room workspace.Room) {
	n, tau := len(d), room.Vector(width)
	// triangulate clears the first columns below the diagonal.
	triangulate := func(a matrix, cols int) {
		tau := tau[:min(cols, a.Rows())]
		qr.Factor(a.Left(cols), tau)
		qr.Apply(true, a.Left(len(tau)), tau, a.Beyond(cols))
	}
	for k := 0; k < n; k += width {
		rest := a.Below(k).Beyond(k)
		if triangulate(rest, min(width, n-k)); k+width < n {
			triangulate(rest.Beyond(width).T(), width)
		}
	}
	b := takeBand(a, room)
	b.chase(d, e, func(row, lo, hi, end int) {
		v, tau := b.annihilate(vector.Row(b.matrix, row).Slice(lo, hi))
		b.reflect(b.Block(row+1, lo, hi-row-1, v.N), v, tau, false)
		v, tau = b.annihilate(vector.Column(b.Block(lo, lo, v.N, 1), 0))
		b.reflect(b.Block(lo, lo+1, v.N, end-lo-1), v, tau, true)
	})
}
