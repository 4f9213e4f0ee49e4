package condense

import (
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/routine/qr"
	"github.com/goflame/goflame/internal/routine/workspace"
)

// A matrix that does not fit the cache goes to a band by products of blocks, and from that to its condensed form
// by chasing bulges (Bischof, Lang and Sun). Vectors must then come back through both stages.

const width = threshold.BandWidth

// BandOrders is where the way through a band starts. Tests may change it.
var BandOrders = threshold.Band

// goesByBand reports whether a matrix is larger than a square of the order that applies to it.
// One whose vectors must have gonum's signs never does.
func goesByBand(m, n int, orders threshold.BandOrder, vectors bool) bool {
	order := orders.Values
	if vectors {
		order = orders.Vectors
	}
	return m*n > order*order && n > threshold.ClassicalOrder
}

// TridiagonalThroughBand and BidiagonalThroughBand tell beforehand what [Reflectors.ThroughBand] will.
func TridiagonalThroughBand(n int) bool   { return goesByBand(n, n, BandOrders.Symmetric, true) }
func BidiagonalThroughBand(m, n int) bool { return goesByBand(m, n, BandOrders.General, true) }

// bandSize returns the room that either stage takes.
func bandSize(n int) int { return max(workspace.MatrixSize(n+width, 3*width), chaseSize(n)) }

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
	chase(a, true, d, e, bulges{}, q.bulges, *kept)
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
	chase(a, false, d, e, q.bulges, p.bulges, *kept)
	return q, p
}
