package lapack

import (
	"gonum.org/v1/gonum/blas"

	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/routine/arg"
	"github.com/goflame/goflame/internal/routine/qr"
)

// factorWork is the workspace to report for a factorization that accepts least.
// Callers of gonum's count on a margin, though none is used here.
func factorWork(least int) float64 { return 3 * float64(least) }

// Dgeqrf computes A = Q·R for an m×n matrix A, and overwrites the upper triangle
// of A with R. Q is H₀·H₁·… with Hⱼ = I − tau[j]·v·vᵀ, where v is zero above
// element j and one there, and continues below the diagonal in column j of A.
// tau must have length min(m, n), and lwork must be at least n.
func (Implementation) Dgeqrf(m, n int, a []float64, lda int, tau, work []float64, lwork int) {
	arg.Require(m >= 0, mLT0)
	arg.Require(n >= 0, nLT0)
	arg.Require(lda >= max(1, n), badLdA)
	requireWork(work, lwork, n)
	if m == 0 || n == 0 {
		work[0] = 1
		return
	}
	if lwork != query {
		arg.Require(strided.Fits(m, n, lda, len(a)), shortA)
		arg.Require(len(tau) == min(m, n), badLenTau)
		qr.Factor(general(m, n, a, lda), tau)
	}
	work[0] = factorWork(n)
}

// Dgelqf computes A = L·Q for an m×n matrix A. It is [Implementation.Dgeqrf] of
// the transpose, so the reflectors are in the rows of A and Q is …·H₁·H₀.
// tau must have length at least min(m, n), and lwork must be at least m.
func (Implementation) Dgelqf(m, n int, a []float64, lda int, tau, work []float64, lwork int) {
	arg.Require(m >= 0, mLT0)
	arg.Require(n >= 0, nLT0)
	arg.Require(lda >= max(1, n), badLdA)
	requireWork(work, lwork, m)
	if m == 0 || n == 0 {
		work[0] = 1
		return
	}
	if lwork != query {
		arg.Require(strided.Fits(m, n, lda, len(a)), shortA)
		arg.Require(len(tau) >= min(m, n), shortTau)
		qr.Factor(general(m, n, a, lda).T(), tau[:min(m, n)])
	}
	work[0] = factorWork(m)
}

// Dorgqr overwrites the m×n matrix A with the first n columns of Q, given the
// k reflectors that Dgeqrf left in its first columns. It needs k ≤ n ≤ m.
// tau must have length k, and lwork must be at least n.
func (Implementation) Dorgqr(m, n, k int, a []float64, lda int, tau, work []float64, lwork int) {
	arg.Require(m >= 0, mLT0)
	arg.Require(n >= 0, nLT0)
	arg.Require(n <= m, nGTM)
	arg.Require(k >= 0, kLT0)
	arg.Require(k <= n, kGTN)
	arg.Require(lda >= max(1, n) || lwork == query, badLdA)
	requireWork(work, lwork, n)
	if n > 0 && lwork != query {
		arg.Require(strided.Fits(m, n, lda, len(a)), shortA)
		arg.Require(len(tau) == k, badLenTau)
		qr.Generate(general(m, n, a, lda), tau)
	}
	work[0] = float64(max(1, n))
}

// Dorglq overwrites the m×n matrix A with the first m rows of Q, given the
// k reflectors that Dgelqf left in its first rows. It needs k ≤ m ≤ n.
// tau must have length at least k, and lwork must be at least m.
func (Implementation) Dorglq(m, n, k int, a []float64, lda int, tau, work []float64, lwork int) {
	arg.Require(m >= 0, mLT0)
	arg.Require(n >= m, nLTM)
	arg.Require(k >= 0, kLT0)
	arg.Require(k <= m, kGTM)
	arg.Require(lda >= max(1, n), badLdA)
	requireWork(work, lwork, m)
	if m > 0 && lwork != query {
		arg.Require(strided.Fits(m, n, lda, len(a)), shortA)
		arg.Require(len(tau) >= k, shortTau)
		qr.Generate(general(m, n, a, lda).T(), tau[:k])
	}
	work[0] = float64(max(1, m))
}

// Dormqr overwrites the m×n matrix C with op(Q)·C if side is blas.Left, or with
// C·op(Q) if it is blas.Right. Q is given by the k reflectors that Dgeqrf left
// in the columns of A, which is only read. tau must have length k, and lwork
// must be at least n on the left and m on the right.
func (Implementation) Dormqr(side blas.Side, trans blas.Transpose, m, n, k int, a []float64, lda int, tau, c []float64, ldc int, work []float64, lwork int) {
	order, others := checkProduct(side, trans, m, n, k)
	arg.Require(lda >= max(1, k), badLdA)
	arg.Require(ldc >= max(1, n), badLdC)
	requireWork(work, lwork, others)
	if m == 0 || n == 0 || k == 0 {
		work[0] = 1
		return
	}
	if lwork != query {
		arg.Require(strided.Fits(order, k, lda, len(a)), shortA)
		arg.Require(len(tau) == k, badLenTau)
		arg.Require(strided.Fits(m, n, ldc, len(c)), shortC)
		multiply(side, trans == blas.Trans, general(order, k, a, lda), tau, general(m, n, c, ldc))
	}
	work[0] = float64(others)
}

// Dormlq is [Implementation.Dormqr] for the k reflectors that Dgelqf left in the
// rows of A. tau must have length at least k.
func (Implementation) Dormlq(side blas.Side, trans blas.Transpose, m, n, k int, a []float64, lda int, tau, c []float64, ldc int, work []float64, lwork int) {
	order, others := checkProduct(side, trans, m, n, k)
	arg.Require(lda >= max(1, order), badLdA)
	requireWork(work, lwork, others)
	if m == 0 || n == 0 || k == 0 {
		work[0] = 1
		return
	}
	if lwork != query {
		arg.Require(strided.Fits(k, order, lda, len(a)), shortA)
		arg.Require(len(tau) >= k, shortTau)
		arg.Require(ldc < 0 || strided.Fits(m, n, ldc, len(c)), shortC)
		arg.Require(ldc >= n, badLdC) // last, because gonum leaves it to the routines that it calls
		multiply(side, trans == blas.NoTrans, general(k, order, a, lda).T(), tau[:k], general(m, n, c, ldc))
	}
	work[0] = float64(others)
}

// checkProduct checks the product of an m×n matrix and k reflectors. It returns
// the order of Q, and the other size of the matrix.
func checkProduct(side blas.Side, trans blas.Transpose, m, n, k int) (order, others int) {
	left := arg.IsLeft(side, badSide)
	arg.Require(trans == blas.NoTrans || trans == blas.Trans, badTrans)
	arg.Require(m >= 0, mLT0)
	arg.Require(n >= 0, nLT0)
	arg.Require(k >= 0, kLT0)
	if left {
		arg.Require(k <= m, kGTM)
		return m, n
	}
	arg.Require(k <= n, kGTN)
	return n, m
}

func multiply(side blas.Side, transposed bool, v strided.Matrix[float64], tau []float64, c strided.Matrix[float64]) {
	if side == blas.Right {
		transposed, c = !transposed, c.T()
	}
	qr.Apply(transposed, v, tau, c)
}

// Dgels solves op(A)·X = B for an m×n matrix A of full rank. With more equations
// than unknowns X minimizes ‖op(A)·X − B‖, and otherwise it is the solution of least norm.
//
// b has max(m, n) rows and nrhs columns. Its first rows hold B on entry and X on
// return, and any rows below X have the residual's norm in each column. A is
// overwritten as by Dgeqrf if m ≥ n, and as by Dgelqf if not. lwork must be at
// least k + max(k, nrhs), with k = min(m, n).
//
// If A is zero, so is X. Otherwise, if the triangular factor has a zero on its
// diagonal, Dgels returns false and leaves b as it was.
func (Implementation) Dgels(trans blas.Transpose, m, n, nrhs int, a []float64, lda int, b []float64, ldb int, work []float64, lwork int) (ok bool) {
	transposed := arg.IsTransposed(trans, badTrans)
	arg.Require(m >= 0, mLT0)
	arg.Require(n >= 0, nLT0)
	arg.Require(nrhs >= 0, nrhsLT0)
	arg.Require(lda >= max(1, n), badLdA)
	arg.Require(ldb >= max(1, nrhs), badLdB)
	k, rows := min(m, n), max(m, n)
	least := k + max(k, nrhs)
	requireWork(work, lwork, least)
	switch {
	case k == 0 || nrhs == 0:
		if lwork != query && rows > 0 && nrhs > 0 {
			arg.Require(strided.Fits(rows, nrhs, ldb, len(b)), shortA) // gonum's word for it
			move.Scale(0, general(rows, nrhs, b, ldb))
		}
		work[0] = float64(max(1, least))
		return true
	case lwork == query:
		work[0] = float64(least)
		return true
	}
	arg.Require(strided.Fits(m, n, lda, len(a)), shortA)
	arg.Require(strided.Fits(rows, nrhs, ldb, len(b)), shortB)
	tall := general(m, n, a, lda)
	if m < n {
		tall, transposed = tall.T(), !transposed
	}
	ok = qr.Solve(transposed, tall, work[:k], general(rows, nrhs, b, ldb))
	work[0] = float64(least)
	return ok
}
