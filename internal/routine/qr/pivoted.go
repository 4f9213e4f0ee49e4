package qr

import (
	"slices"

	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/routine/norm"
)

// FactorPivoted is gonum's Dgeqp3 for a row-major A that is not empty, kept from overflow.
func FactorPivoted(a matrix, pivots []int, tau, work []float64) {
	m, n, scale := a.Rows(), a.Cols(), 1.0
	if largest := norm.Whole(a).Largest(); 0x1p1000 < largest && norm.IsFinite(largest) {
		scale = 0x1p-24 // or a reflector might overflow
	}
	move.Scale(scale, a)
	var impl gonum.Implementation
	impl.Dgeqp3(m, n, a.Elements(), a.RowStride(), pivots, tau, work, -1)
	if best := int(work[0]); len(work) < best && slices.Max(pivots) >= 0 {
		work = make([]float64, best) // after fixed columns, gonum overruns a shorter one
	}
	impl.Dgeqp3(m, n, a.Elements(), a.RowStride(), pivots, tau, work, len(work))
	for i := 0; i < min(m, n) && scale != 1; i++ {
		move.Scale(1/scale, a.Block(i, i, 1, n-i))
	}
}
