// Package divide finds the eigenvalues of a symmetric tridiagonal matrix, and the singular values of a
// bidiagonal one, by divide and conquer (Cuppen; Gu and Eisenstat).
//
// Once both halves are solved, the whole is a diagonal matrix changed by one vector z. That comes from
// the elements at which the halves' vectors meet, so the first and the last element of every vector are kept
// apart. The values need no more, so without vectors the work is O(n²).
//
// A basis is as in package chase. The values end in no order.
package divide

import (
	"math"

	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/routine/chase"
	"github.com/goflame/goflame/internal/routine/workspace"
)

type matrix = strided.Matrix[float64]

const roundoff = 0x1p-53

// Bases says what the bases hold at the start.
type Bases int

const (
	// None is for values alone.
	None Bases = iota
	// Zeros is for square bases, which receive the vectors.
	Zeros
	// Full bases have rows of any length, and are multiplied by the matrix whose rows are the vectors.
	Full
)

// A problem is a matrix in the course of being solved. In a block that is
// done, row i of each basis, first[i] and last[i] belong to the value d[i].
type problem struct {
	team        *workers.Team
	singular    bool
	bases       Bases
	d, e        []float64
	left, right matrix    // eigenvectors are right ones
	first, last []float64 // of the right vectors
	ascending   []int     // in each block, the rows by their values
}

// Size returns the room that a matrix of order n takes.
func Size(n int, bases Bases) int { return 3*workspace.VectorSize(n) + blockSize(n, bases) }

func blockSize(n int, bases Bases) int {
	const leaf = threshold.DivideLeaf + 1
	size := max(mergeSize(n, bases), 2*workspace.MatrixSize(leaf, leaf)+chase.Size(leaf))
	if bases == Full {
		size = max(size, apartSize(min(n, threshold.DivideDense)))
	}
	if n >= threshold.ThreadDivide {
		size = max(size, workspace.VectorSize(2)+2*blockSize((n+1)/2, bases))
	}
	return size
}

// start takes what the problem keeps. The caller must dismiss its team.
func (p *problem) start(room *workspace.Room) {
	n := len(p.d)
	p.first, p.last, p.ascending = room.Vector(n), room.Vector(n), room.Indices(n)
	p.team = workers.Hire(workers.Share(float64(n), threshold.ThreadDivide))
}

// teamFor returns who works on a block of order n.
func (p *problem) teamFor(n int) *workers.Team {
	if n < threshold.ThreadDivide {
		return nil
	}
	return p.team
}

// Tridiagonal replaces d by the eigenvalues of the symmetric matrix with d on its diagonal and e beside it.
// The eigenvectors go to the basis, and e is destroyed.
func Tridiagonal(d, e []float64, bases Bases, basis matrix, room workspace.Room) (converged bool) {
	p := problem{bases: bases, d: d, e: e, right: basis}
	p.start(&room)
	defer p.team.Dismiss()
	for lo, hi := 0, 0; lo < len(d); lo = hi {
		// Blocks that are apart keep the accuracy of their own scale.
		if hi = chase.BlockEnd(d, e, lo); !p.tridiagonal(lo, hi, true, room) {
			return false
		}
	}
	return true
}

// tridiagonal solves the rows from lo up to hi. Nothing is merged with the outermost block.
func (p *problem) tridiagonal(lo, hi int, outermost bool, room workspace.Room) (converged bool) {
	if n := hi - lo; p.bases == Full && n <= threshold.DivideDense {
		return p.solveApart(lo, hi, hi, room)
	} else if n <= threshold.DivideLeaf {
		vectors := room.Identity(n, n)
		converged = chase.Tridiagonal(p.d[lo:hi], p.e[lo:hi-1], vectors, room)
		p.keepLeaf(lo, hi, matrix{}, vectors)
		return converged
	}
	// T = diag(T₁, T₂) + |β|·u·uᵀ, where u is 1 before the cut and the sign of β after it.
	cut := (lo + hi) / 2
	beta := p.e[cut-1]
	p.d[cut-1] -= math.Abs(beta)
	p.d[cut] -= math.Abs(beta)
	root := math.Sqrt(math.Abs(beta))
	return p.solveHalves([2]int{lo, cut}, [2]int{cut, hi}, room) &&
		p.merge(span{lo, cut, hi, hi}, root, math.Copysign(root, beta), outermost, room)
}

// Bidiagonal replaces d by the singular values of the matrix with d on its diagonal and e above it.
// The singular vectors go to the bases, and e is destroyed.
func Bidiagonal(d, e []float64, bases Bases, left, right matrix, room workspace.Room) (converged bool) {
	p := problem{singular: true, bases: bases, d: d, e: e, left: left, right: right}
	p.start(&room)
	defer p.team.Dismiss()
	return p.bidiagonal(0, len(d), room)
}

// bidiagonal solves the rows from lo up to hi. Unless they are the last, they
// reach one column further, and row hi of the right basis receives their null vector.
func (p *problem) bidiagonal(lo, hi int, room workspace.Room) (converged bool) {
	end := min(hi+1, len(p.d))
	if n := hi - lo; p.bases == Full && n <= threshold.DivideDense {
		return p.solveApart(lo, hi, end, room)
	} else if n <= threshold.DivideLeaf {
		var left matrix
		if !p.left.Empty() {
			left = room.Identity(n, n)
		}
		right := room.Identity(end-lo, end-lo)
		converged = solveLeaf(p.d[lo:hi], p.e[lo:end-1], left, right, room)
		p.keepLeaf(lo, hi, left, right)
		return converged
	}
	// The middle row joins the halves. It is its own left vector, and takes the upper half's null vector, with the value 0.
	middle := (lo + hi) / 2
	alpha, beta := p.d[middle], p.e[middle]
	if p.d[middle] = 0; p.bases == Zeros && !p.left.Empty() {
		*p.left.Ptr(middle, middle) = 1
	}
	return p.solveHalves([2]int{lo, middle}, [2]int{middle + 1, hi}, room) &&
		p.merge(span{lo, middle + 1, hi, end}, alpha, beta, hi-lo == len(p.d), room)
}

// solveHalves solves two ranges of rows, side by side if they are large.
func (p *problem) solveHalves(upper, lower [2]int, room workspace.Room) (converged bool) {
	n := lower[1] - upper[0]
	team := p.teamFor(n)
	if team == nil {
		return p.solveHalf(upper, room) && p.solveHalf(lower, room)
	}
	job := halves{problem: *p, rows: [2][2]int{upper, lower}, failures: room.Indices(2)}
	job.rooms[0] = room.Split(blockSize((n+1)/2, p.bases))
	job.rooms[1] = room
	workers.Do(team, 2, job)
	return job.failures[0]+job.failures[1] == 0
}

func (p *problem) solveHalf(rows [2]int, room workspace.Room) (converged bool) {
	if p.singular {
		return p.bidiagonal(rows[0], rows[1], room)
	}
	return p.tridiagonal(rows[0], rows[1], false, room)
}

type halves struct {
	problem
	rows     [2][2]int
	rooms    [2]workspace.Room
	failures []int
}

func (h halves) Run(i int) {
	if h.failures[i] = 0; !h.solveHalf(h.rows[i], h.rooms[i]) {
		h.failures[i] = 1
	}
}

// solveLeaf is the QR iteration for a bidiagonal matrix that may have one more column than rows.
func solveLeaf(d, e []float64, left, right matrix, room workspace.Room) (converged bool) {
	if len(e) == len(d) {
		// What is left after the flip is square, and its transpose is upper bidiagonal.
		chase.Flip(d, e, right, room)
		e, left, right = e[:len(e)-1], right, left
	}
	_, converged = chase.Bidiagonal(d, e, left, right, chase.Strict, room)
	return converged
}

// keepLeaf records the vectors of a block that the QR iteration has solved.
func (p *problem) keepLeaf(lo, hi int, left, right matrix) {
	n := right.Rows()
	for i := range n {
		p.first[lo+i], p.last[lo+i] = *right.Ptr(i, 0), *right.Ptr(i, n-1)
	}
	if !p.left.Empty() {
		move.Copy(p.left.Block(lo, lo, hi-lo, hi-lo), left)
	}
	if !p.right.Empty() {
		move.Copy(p.right.Block(lo, lo, n, n), right)
	}
	for i := lo; i < hi; i++ {
		p.ascending[i] = i
	}
	p.sortRows(p.ascending[lo:hi])
}

// sortRows sorts rows that are few, or nearly in order, by their values.
func (p *problem) sortRows(rows []int) {
	for i, row := range rows {
		for ; i > 0 && p.d[rows[i-1]] > p.d[row]; i-- {
			rows[i] = rows[i-1]
		}
		rows[i] = row
	}
}

// interleave merges two lists of rows that ascend by their values.
func (p *problem) interleave(dst, a, b []int) {
	for i := range dst {
		if len(b) == 0 || len(a) > 0 && p.d[a[0]] <= p.d[b[0]] {
			dst[i], a = a[0], a[1:]
		} else {
			dst[i], b = b[0], b[1:]
		}
	}
}
