package qr

import (
	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/driver/vector"
)

// Apply computes C := Q·C, or Qᵀ·C, for the Q of the reflectors in the columns
// of v, which it only reads. For C·Q, apply Qᵀ to Cᵀ.
func Apply(transposed bool, v matrix, tau []float64, c matrix) {
	for len(tau) > 0 && tau[len(tau)-1] == 0 { // as it is for a square
		tau = tau[:len(tau)-1]
	}
	k := len(tau)
	if k == 0 || c.Empty() {
		return
	}
	if c.RowStride() == 1 && threshold.ReflectsColumns(k, c.Rows(), c.Cols()) && (k <= 8 || v.RowStride() == 1 && c.Cols() == 1) {
		applySingly(transposed, v, tau, c)
		return
	}
	if threshold.SmallReflectors(k, c.Rows(), c.Cols()) || c.RowMajor() && threshold.NarrowReflectors(k, c.Rows(), c.Cols()) {
		applySmall(transposed, v, tau, c, false)
		return
	}
	if threshold.ShortReflectors(k, c.Rows()) {
		applyInStrips(transposed, v, tau, c)
		return
	}
	if reflectsSingly(k, c) || c.Cols() == 1 && v.RowStride() == 1 {
		applySingly(transposed, v, tau, c)
		return
	}
	if isSmallByColumns(c) {
		byRows(c, func(c matrix) { Apply(transposed, v, tau, c) })
		return
	}
	n := min(threshold.QRBlock(c.Cols()), k)
	team := hire(k, c)
	defer team.Dismiss()
	room, buffer := blockRoom(v.Rows(), n, c.Cols())
	defer buffer.Release()
	for i, blocks := 0, (k+n-1)/n; i < blocks; i++ {
		j := n * inOrder(transposed, i, blocks)
		cols := min(n, k-j)
		b := loadBlock(team, v.Block(j, j, v.Rows()-j, cols), tau[j:j+cols], room)
		b.apply(team, transposed, c.Below(j))
	}
}

// inOrder returns the factor of Q, out of n, that is applied ith.
func inOrder(transposed bool, i, n int) int {
	if transposed {
		return i
	}
	return n - 1 - i
}

// blockRoom borrows the room for loadBlock. It has space for all of V only if
// the columns that V is applied to pay for the copy.
func blockRoom(rows, reflectors, cols int) (matrix, *scratch.Buffer) {
	if !threshold.QRCopiesReflectors(rows, cols) || !fitsScratch(reflectors+rows, reflectors) {
		rows = reflectors
	}
	return scratch.Matrix[float64](reflectors+rows, reflectors)
}

// Generate overwrites the tall A with the leading columns of the Q whose
// reflectors are in its first len(tau) columns.
func Generate(a matrix, tau []float64) {
	m, k := a.Rows(), len(tau)
	// Blocks cost about twice as much to set up here as in Apply.
	if k > 0 && threshold.SmallReflectors((k+1)/2, m, a.Cols()) && m*a.Cols() > threshold.TinyQR && !isFewColumns(a) {
		generateSmall(a, tau)
		return
	}
	if isSmallByColumns(a) && !reflectsSingly(k, a) {
		byRows(a, func(a matrix) { Generate(a, tau) })
		return
	}
	zero(a.Beyond(k))
	for j := k; j < a.Cols(); j++ {
		*a.Ptr(j, j) = 1
	}
	// Going backwards, a reflector meets only the rows and columns from its own on.
	if reflectsSingly(k, a) {
		for j := k - 1; j >= 0; j-- {
			v := vector.Column(a, j).Slice(j+1, m)
			reflect(v, tau[j], a.Below(j).Beyond(j+1))
			vector.Scal(-tau[j], v)
			*a.Ptr(j, j) = 1 - tau[j]
			for i := range j {
				*a.Ptr(i, j) = 0
			}
		}
		return
	}
	n := min(threshold.QRBlock(a.Cols()), k)
	team := hire(k, a)
	defer team.Dismiss()
	room, buffer := blockRoom(m, n, a.Cols())
	defer buffer.Release()
	for j := (k - 1) / n * n; j >= 0; j -= n {
		cols := min(n, k-j)
		v := a.Block(j, j, m-j, cols)
		b := loadBlock(team, v, tau[j:j+cols], room)
		b.apply(team, false, a.Below(j).Beyond(j+cols))
		b.expand(team, v)
		zero(a.Block(0, j, j, cols))
	}
}

// expand overwrites the reflectors that b was loaded from with its leading columns.
func (b *block) expand(team *workers.Team, v matrix) {
	n := v.Cols()
	w, buffer := scratch.Matrix[float64](n, n)
	defer buffer.Release()
	move.Copy(w, b.top.Top(n).T())
	b.solve(false, w)
	multiply(team, -1, b.top, w, 0, v.Top(b.top.Rows()))
	for j := range n {
		*v.Ptr(j, j)++
	}
	workers.Do(team, (b.rest.Rows()+expandedRows-1)/expandedRows, expansion{b.rest, w})
}

// An expansion computes V := −V·W in place, so many rows at a time.
type expansion struct{ v, w matrix }

const expandedRows = 256

func (job expansion) Run(task int) {
	piece := job.v.Below(task * expandedRows)
	piece = piece.Top(min(expandedRows, piece.Rows()))
	saved, buffer := scratch.Matrix[float64](piece.Rows(), piece.Cols())
	move.Copy(saved, piece)
	multiply(nil, -1, saved, job.w, 0, piece)
	buffer.Release()
}
