// Package gsvd computes the generalized singular value decomposition, on gonum's
// RQ factorization and 2×2 rotations.
package gsvd

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/driver/vector"
	"github.com/goflame/goflame/internal/routine/norm"
	"github.com/goflame/goflame/internal/routine/qr"
)

type matrix = strided.Matrix[float64]

// Decompose is Dggsvd3 for row-major matrices. A basis that is not wanted has no rows.
func Decompose(A, B, U, V, Q matrix, alpha, beta []float64, swaps []int) (k, l int, ok bool) {
	m, n, p := A.Rows(), A.Cols(), B.Rows()
	sizeA, sizeB := norm.Largest(A), norm.Largest(B)
	if !norm.IsFinite(max(sizeA, sizeB)) {
		vector.Fill(vector.Of(alpha), math.NaN())
		vector.Fill(vector.Of(beta), math.NaN())
		return 0, 0, false
	}

	scaleA, scaleB := norm.SafeScale(sizeA, 64), norm.SafeScale(sizeB, 64)
	move.Scale(scaleA, A)
	move.Scale(scaleB, B)
	normA, normB := norm.Whole(A).Frobenius(), norm.Whole(B).Frobenius()
	setIdentity(U)
	setIdentity(V)
	setIdentity(Q)
	trial, loan := scratch.AnyMatrix[float64](max(m, p), n)
	defer loan.Release()
	row, rowLoan := scratch.AnyMatrix[float64](1, 4*n+1+m+p)
	defer rowLoan.Release()
	// B becomes a triangle in its last l columns, A a triangle in the k before them, and the rest of A a third.
	room := row.Elements()
	r := reducer{tau: room[:n], work: room[n:], trial: trial, pivots: swaps}
	l = r.compress(B, normB, float64(max(p, n))*0x1p-52, matrix{}, V, A, Q)
	k = r.compress(A.Left(n-l), normA, float64(max(m, n))*0x1p-52, A.Beyond(n-l), U, Q.Left(n-l))
	r.triangulate(A.Below(k).Beyond(n-l), nil, matrix{}, U.Beyond(k))

	pair := trianglePair{k, l, A.Beyond(n - l), B.Beyond(n - l), U, V, Q.Beyond(n - l), normA, normB, r.work}
	ok = pair.align()
	for i := range n {
		switch alpha[i], beta[i] = 0, 0; {
		case i < k:
			alpha[i] = 1
			move.Scale(1/scaleA, A.Block(i, 0, 1, n))
		case i < min(m, k+l):
			alpha[i], beta[i] = pair.merge(i-k, scaleA, scaleB)
		case i < k+l:
			beta[i] = 1
		}
	}
	move.Scale(1/scaleB, B)
	sortingSwaps(swaps, append(r.work[:0], alpha[:min(m, k+l)]...), k)
	return k, l, ok
}

func setIdentity(basis matrix) {
	for i := range basis.Rows() {
		vector.Scal(0, vector.Row(basis, i))
		*basis.Ptr(i, i) = 1
	}
}

// sortingSwaps stores which element each one from first on must change places with, in turn, to put them in descending order.
func sortingSwaps(swaps []int, values []float64, first int) {
	for i := first; i < len(values); i++ {
		j := i + max(0, slices.Index(values[i:], slices.Max(values[i:])))
		swaps[i], values[j] = j, values[i]
	}
}

// A reducer takes matrices to triangles by orthogonal transformations.
type reducer struct {
	gonum.Implementation
	tau, work []float64
	trial     matrix // room for a copy
	pivots    []int
}

// triangulate replaces x by the R of x·P = H·R, beside by Hᵀ·beside, and basis by basis·H.
// Without room for the pivots, P is the identity.
func (r *reducer) triangulate(x matrix, pivots []int, beside, basis matrix) {
	if x.Empty() {
		return
	}
	tau := r.tau[:min(x.Rows(), x.Cols())]
	if pivots == nil {
		qr.Factor(x, tau)
	} else {
		for j := range pivots {
			pivots[j] = -1 // free to move
		}
		qr.FactorPivoted(x, pivots, tau, r.work)
	}
	r.finish(x, beside, basis)
}

// finish is the rest of triangulate, once x has been factored.
func (r *reducer) finish(x, beside, basis matrix) {
	tau := r.tau[:min(x.Rows(), x.Cols())]
	v := x.Left(len(tau))
	qr.Apply(true, v, tau, beside)
	qr.Apply(true, v, tau, basis.T())
	move.ClearBelow(x, 0)
}

// compress replaces x by Hᵀ·x·Z, which is zero but for a triangle in its top right
// corner, and returns the order of that. It applies H as triangulate does, and
// multiplies the matrices that share x's columns by Z. The tolerance is relative to size, which is at least the norm of x.
func (r *reducer) compress(x matrix, size, tolerance float64, beside, basis matrix, sharers ...matrix) (rank int) {
	if x.Empty() {
		return 0
	}
	trial, pivots := r.trial.Block(0, 0, x.Rows(), x.Cols()), r.pivots[:x.Cols()]
	move.Copy(trial, x)
	if n := x.Cols(); n <= min(x.Rows(), threshold.GSVDByDeterminant) {
		// Relative to size, the determinant is at most the least singular value, and so at most any pivot.
		qr.Factor(x, r.tau[:n])
		determinant := 1.0
		for i := range n {
			determinant *= *x.Ptr(i, i) / size
		}
		if math.Abs(determinant) > 0x1p10*tolerance {
			r.finish(x, beside, basis)
			return n
		}
		move.Copy(x, trial)
	}
	r.triangulate(trial, pivots, matrix{}, matrix{})
	full := min(x.Rows(), x.Cols())
	for rank < full && math.Abs(*trial.Ptr(rank, rank)) > tolerance*size {
		rank++
	}
	if rank == full {
		pivots = nil // which keeps the values in gonum's order
	}
	r.triangulate(x, pivots, beside, basis)
	move.Scale(0, x.Below(rank))
	if rank < x.Cols() {
		r.Dgerq2(rank, x.Cols(), x.Elements(), x.RowStride(), r.tau, r.work)
	}
	for _, c := range sharers {
		if pivots != nil {
			r.Dlapmt(true, c.Rows(), c.Cols(), c.Elements(), c.RowStride(), pivots)
		}
		if rank < x.Cols() {
			r.Dormr2(blas.Right, blas.Trans, c.Rows(), c.Cols(), rank, x.Elements(), x.RowStride(), r.tau, c.Elements(), c.RowStride(), r.work)
		}
	}
	move.ClearBelow(x, x.Cols()-rank)
	return rank
}
