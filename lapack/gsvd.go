package lapack

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack"

	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/routine/norm"
)

// Dggsvd3 computes the generalized singular value decomposition of an m×n matrix A and a
// p×n matrix B, in the form that gonum's documents, whatever their shapes and ranks.
// If either holds a NaN or an infinity, alpha and beta are NaN and Dggsvd3 returns false.
//
// lwork must be more than n. With lwork = -1, Dggsvd3 only stores that size in work[0].
func (impl Implementation) Dggsvd3(jobU, jobV, jobQ lapack.GSVDJob, m, n, p int, a []float64, lda int, b []float64, ldb int, alpha, beta, u []float64, ldu int, v []float64, ldv int, q []float64, ldq int, work []float64, lwork int, iwork []int) (k, l int, ok bool) {
	wantU, wantV, wantQ := jobU == lapack.GSVDU, jobV == lapack.GSVDV, jobQ == lapack.GSVDQ
	require(wantU || jobU == lapack.GSVDNone, badGSVDJob+"U")
	require(wantV || jobV == lapack.GSVDNone, badGSVDJob+"V")
	require(wantQ || jobQ == lapack.GSVDNone, badGSVDJob+"Q")
	require(m >= 0, mLT0)
	require(n >= 0, nLT0)
	require(p >= 0, pLT0)
	require(lda >= max(1, n), badLdA)
	require(ldb >= max(1, n), badLdB)
	require(ldu >= 1 && (ldu >= m || !wantU), badLdU)
	require(ldv >= 1 && (ldv >= p || !wantV), badLdV)
	require(ldq >= 1 && (ldq >= n || !wantQ), badLdQ)
	require(len(iwork) >= n, shortWork)
	requireWork(work, lwork, 1)
	if require(len(iwork) == n, shortWork); lwork == query {
		work[0] = float64(n + 1)
		return 0, 0, true
	}
	requireMatrix(m, n, a, lda, shortA)
	requireMatrix(p, n, b, ldb, shortB)
	A, B := dense{m, n, a, lda}, dense{p, n, b, ldb}
	U, V, Q := optional(wantU, m, u, ldu, shortU), optional(wantV, p, v, ldv, shortV), optional(wantQ, n, q, ldq, shortQ)
	require(len(alpha) == n, badLenAlpha)
	require(len(beta) == n, badLenBeta)
	require(lwork > n, badLWork)
	sizeA, sizeB := norm.Whole(A.view()).Largest(), norm.Whole(B.view()).Largest()
	if work[0] = float64(n + 1); !(max(sizeA, sizeB) <= math.MaxFloat64) {
		setNaN(alpha)
		setNaN(beta)
		return 0, 0, false
	}

	scaleA, scaleB := safeScale(sizeA, 64), safeScale(sizeB, 64)
	move.Scale(scaleA, A.view())
	move.Scale(scaleB, B.view())
	normA, normB := norm.Whole(A.view()).Frobenius(), norm.Whole(B.view()).Frobenius()
	for _, basis := range []dense{U, V, Q} {
		impl.Dlaset(blas.All, basis.rows, basis.cols, 0, 1, basis.data, basis.stride)
	}
	// B becomes a triangle in its last l columns, A a triangle in the k before them, and the rest of A a third.
	r := reducer{impl, make([]float64, n), make([]float64, 3*n+1+m+p)}
	l = r.compress(B, float64(max(p, n))*0x1p-52*normB, dense{}, V, A, Q)
	k = r.compress(A.block(0, 0, n-l), float64(max(m, n))*0x1p-52*normA, A.block(0, n-l, n), U, Q.block(0, 0, n-l))
	r.triangulate(A.block(k, n-l, n), nil, dense{}, U.block(0, k, m))

	pair := trianglePair{impl, k, l, A.block(0, n-l, n), B.block(0, n-l, n), U, V, Q.block(0, n-l, n), normA, normB}
	ok = pair.align()
	for i := range n {
		switch alpha[i], beta[i] = 0, 0; {
		case i < k:
			alpha[i] = 1
			move.Scale(1/scaleA, A.view().Block(i, 0, 1, n))
		case i < min(m, k+l):
			alpha[i], beta[i] = pair.merge(i-k, scaleA, scaleB)
		case i < k+l:
			beta[i] = 1
		}
	}
	move.Scale(1/scaleB, B.view())
	sortingSwaps(iwork, slices.Clone(alpha[:min(m, k+l)]), k)
	return k, l, ok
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
	Implementation
	tau, work []float64
}

// triangulate replaces x by the R of x·P = H·R, beside by Hᵀ·beside, and basis by basis·H.
// Without room for the pivots, P is the identity.
func (r reducer) triangulate(x dense, pivots []int, beside, basis dense) {
	if x.empty() {
		return
	}
	tau := r.tau[:min(x.rows, x.cols)]
	if pivots == nil {
		r.Dgeqrf(x.rows, x.cols, x.data, x.stride, tau, r.work, len(r.work))
	} else {
		for j := range pivots {
			pivots[j] = -1 // free to move
		}
		r.Dgeqp3(x.rows, x.cols, x.data, x.stride, pivots, tau, r.work, len(r.work))
	}
	if c := beside; !c.empty() {
		r.Dormqr(blas.Left, blas.Trans, c.rows, c.cols, len(tau), x.data, x.stride, tau, c.data, c.stride, r.work, len(r.work))
	}
	if c := basis; !c.empty() {
		r.Dormqr(blas.Right, blas.NoTrans, c.rows, c.cols, len(tau), x.data, x.stride, tau, c.data, c.stride, r.work, len(r.work))
	}
	x.clearBelow(0, x.rows)
}

// compress replaces x by Hᵀ·x·Z, which is zero but for a triangle in its top right
// corner, and returns the order of that. It applies H as triangulate does, and
// multiplies the matrices that share x's columns by Z.
func (r reducer) compress(x dense, tolerance float64, beside, basis dense, sharers ...dense) (rank int) {
	if x.empty() {
		return 0
	}
	trial, pivots := x.clone(), make([]int, x.cols)
	r.triangulate(trial, pivots, dense{}, dense{})
	full := min(x.rows, x.cols)
	for rank < full && math.Abs(*trial.at(rank, rank)) > tolerance {
		rank++
	}
	if rank == full {
		pivots = nil // which keeps the values in gonum's order
	}
	r.triangulate(x, pivots, beside, basis)
	x.clearBelow(0, rank)
	if rank < x.cols {
		r.Dgerq2(rank, x.cols, x.data, x.stride, r.tau, r.work)
	}
	for _, c := range sharers {
		if pivots != nil {
			r.Dlapmt(true, c.rows, c.cols, c.data, c.stride, pivots)
		}
		if rank < x.cols {
			r.Dormr2(blas.Right, blas.Trans, c.rows, c.cols, rank, x.data, x.stride, r.tau, c.data, c.stride, r.work)
		}
	}
	x.clearBelow(x.cols-rank, rank)
	return rank
}
