package condense

import (
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/driver/gemm"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/driver/vector"
	"github.com/goflame/goflame/internal/kernel"
	"github.com/goflame/goflame/internal/routine/workspace"
)

// The two forms of a pass.
const onlyReads, updates = 0, 1

// pending is the updates that have been put off. The matrix is what is stored, less leftᵀ·right.
//
// A pass over a matrix that does not fit the cache takes half the time if it
// only reads. So such a matrix is updated by one product after many steps.
type pending struct {
	left, right matrix // with room for a block of updates, each in a row
	count       int
	small       []float64 // one element for each
}

// CachedElements is the size of the largest matrix that is written at every step. Tests may change it.
var CachedElements = threshold.CondenseCached

func isUncached(elements int) bool { return elements > CachedElements }

const mostPending = 2 * threshold.CondenseBlock

func pendingSize(rows, cols, elements int) int {
	if !isUncached(elements) {
		return 0
	}
	return workspace.MatrixSize(mostPending, rows) + workspace.MatrixSize(mostPending, cols) + workspace.VectorSize(mostPending)
}

func takePending(room *workspace.Room, rows, cols, elements int) pending {
	if !isUncached(elements) {
		return pending{}
	}
	return pending{left: room.ZeroMatrix(mostPending, rows), right: room.ZeroMatrix(mostPending, cols), small: room.Vector(mostPending)}
}

// add puts off subtracting x·yᵀ, from element first of each on.
func (p *pending) add(x, y []float64, first int) {
	move.CopySlice(workspace.Row(p.left, p.count)[first:len(x)], x[first:])
	move.CopySlice(workspace.Row(p.right, p.count)[first:len(y)], y[first:])
	p.count++
}

// transposed returns the updates of the transposed matrix.
func (p pending) transposed() pending {
	p.left, p.right = p.right, p.left
	return p
}

// part returns the columns of a side from first on, n in all.
func (p pending) part(side matrix, first, n int) matrix { return side.Block(0, first, p.count, n) }

// addRow adds α times what is pending on row i to y, which stands for the columns from j on.
func (p pending) addRow(alpha float64, i, j int, y []float64) {
	vector.Gemv(alpha, p.part(p.right, j, len(y)).T(), vector.Column(p.part(p.left, i, 1), 0), 1, vector.Of(y))
}

// addProduct adds α times what is pending on A·x to y. These stand for the columns from j on and the rows from i on.
func (p pending) addProduct(alpha float64, i, j int, x, y []float64) {
	small := vector.Of(p.small[:p.count])
	vector.Gemv(1, p.part(p.right, j, len(x)), vector.Of(x), 0, small)
	vector.Gemv(alpha, p.part(p.left, i, len(y)).T(), small, 1, vector.Of(y))
}

// flush makes the updates in the rows and columns from first on, of all of A or of its upper triangle.
func (p *pending) flush(team *workers.Team, a matrix, first int, triangle bool) {
	if p.count > 0 {
		strips := (a.Rows() - workspace.Aligned(first) + stripRows - 1) / stripRows
		workers.Do(team, strips, update{*p, a, first, triangle})
		p.count = 0
	}
}

// stripRows is a multiple of every granule, so the strips of a triangle cover all of those on its diagonal.
const stripRows = 6 * kernel.MaxGranule

type update struct {
	pending
	a        matrix
	first    int
	triangle bool
}

func (u update) Run(strip int) {
	top := workspace.Aligned(u.first) + strip*stripRows
	i, j := max(top, u.first), u.first
	if u.triangle {
		j = i
	}
	c := u.a.Top(min(top+stripRows, u.a.Rows())).Below(i).Beyond(j)
	gemm.With(nil, -1, u.part(u.left, i, c.Rows()).T(), u.part(u.right, j, c.Cols()), 1, c)
}
