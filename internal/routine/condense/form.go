package condense

import (
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/routine/workspace"
)

// ThroughBand reports whether Q has two stages. Then it cannot be expanded, and must be formed.
func (q Reflectors) ThroughBand() bool { return q.bulges.areKept() }

// FormSize returns the room that a basis takes if it is to be formed.
func FormSize(rows, cols int) int { return workspace.MatrixSize(rows+bulgeRows, cols) }

// TakeBasis takes a basis that can be formed. The last bundles of each level run over its end, into rows of zeros.
func TakeBasis(room *workspace.Room, rows, cols int) matrix {
	return room.ZeroMatrix(rows+bulgeRows, cols).Top(rows)
}

// Form fills the rows of a basis of zeros with the leading columns of Q.
//
// Q is P₀·P₁·P₂·…·L₂·L₁·L₀, for the panels Pᵢ of the first stage and the levels Lᵢ of the second. Both Pᵢ and Lᵢ leave the
// first i·width coordinates alone. So a product that grows from the middle outwards fills only a corner, and
// takes 8n³/3 operations, where applying Q to a full matrix takes 4n³.
func (q Reflectors) Form(basis matrix) {
	for i := range basis.Rows() {
		*basis.Ptr(i, i) = 1
	}
	const step = threshold.FormStep
	for lo := (q.bulges.n - 1) / step * step; lo >= 0; lo -= step {
		q.bulges.reflect(basis, lo, lo+step)
		q.apply(lo, lo+step, basis.Below(lo).T())
	}
}
