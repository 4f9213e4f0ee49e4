package divide

import (
	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/driver/gemm"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/routine/workspace"
)

// A full basis has no zeros to skip. So it meets a small block only once, when that is solved,
// and the rotation of each larger merge in the form of a [multipole].

func apartSize(n int) int { return 2*workspace.MatrixSize(n+1, n+1) + blockSize(n, Zeros) }

// solveApart solves the rows from lo up to hi in bases of their own, and multiplies the full ones by those.
func (p *problem) solveApart(lo, hi, end int, room workspace.Room) (converged bool) {
	n := hi - lo
	own := problem{team: p.team, singular: p.singular, bases: Zeros,
		d: p.d[lo:end], e: p.e[lo:], first: p.first[lo:], last: p.last[lo:], ascending: p.ascending[lo:hi]}
	if !p.left.Empty() {
		own.left = room.ZeroMatrix(n, n)
	}
	if !p.right.Empty() {
		own.right = room.ZeroMatrix(end-lo, end-lo)
	}
	if !own.solveHalf([2]int{0, n}, room) {
		return false
	}
	for i := range own.ascending {
		own.ascending[i] += lo
	}
	for _, job := range [...]denseProduct{{own.left, p.left}, {own.right, p.right}} {
		if !job.basis.Empty() {
			job.basis = job.basis.Below(lo).Top(job.vectors.Rows())
			workers.Do(p.teamFor(n), strips(job.basis, threshold.MultipoleStrip), job)
		}
	}
	return true
}

func strips(basis matrix, width int) int { return (basis.Cols() + width - 1) / width }

func strip(basis matrix, width, i int) matrix {
	return basis.Beyond(i * width).Left(min(width, basis.Cols()-i*width))
}

// A denseProduct is basis := vectors·basis, a strip at a time.
type denseProduct struct{ vectors, basis matrix }

func (job denseProduct) Run(task int) {
	c := strip(job.basis, threshold.MultipoleStrip, task)
	old, buffer := scratch.Matrix[float64](c.Rows(), c.Cols())
	defer buffer.Release()
	move.Copy(old, c)
	gemm.With(nil, 1, job.vectors, old, 0, c)
}

// multiplyFull applies a rotation to the block's rows of a full basis.
func (m *merger) multiplyFull(basis matrix, r *rotation, room workspace.Room) {
	job := multipoleProduct{merger: *m, rotation: compress(r, room), basis: basis, width: threshold.MultipoleStrip}
	for job.width > threshold.LeastTile && 8*workspace.MatrixSize(job.rotation.height(), job.width) > scratch.Limit {
		job.width /= 2 // so that the room can still be borrowed
	}
	workers.Do(m.team, strips(basis, job.width), job)
}

// A multipoleProduct rotates a basis, a strip at a time.
type multipoleProduct struct {
	merger
	rotation multipole
	basis    matrix
	width    int
}

func (job multipoleProduct) Run(task int) {
	c, height := strip(job.basis, job.width, task), job.rotation.height()
	room, loan := workspace.New(nil, workspace.MatrixSize(height, c.Cols()))
	defer loan.Release()
	x := room.Matrix(height, c.Cols())
	for j, row := range job.coupled {
		move.CopySlice(workspace.Row(x, j), workspace.Row(c, row))
	}
	job.moveDeflated(c)
	job.rotation.apply(c.Below(job.lo), x)
}
