package lapack

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/lapack"

	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/routine/norm"
)

// Dgeev computes the eigenvalues and eigenvectors of an n×n matrix A, in the form that gonum's documents.
// If A holds a NaN or an infinity, every eigenvalue is NaN and Dgeev returns n, for failure.
//
// Balancing a graded matrix can spoil its eigenvectors. So Dgeev checks their
// residuals, and if one is too large it computes values and vectors again without.
func (impl Implementation) Dgeev(jobvl lapack.LeftEVJob, jobvr lapack.RightEVJob, n int, a []float64, lda int, wr, wi, vl []float64, ldvl int, vr []float64, ldvr int, work []float64, lwork int) (first int) {
	left, right := jobvl == lapack.LeftEVCompute, jobvr == lapack.RightEVCompute
	require(left || jobvl == lapack.LeftEVNone, badLeftEVJob)
	require(right || jobvr == lapack.RightEVNone, badRightEVJob)
	require(n >= 0, nLT0)
	require(lda >= max(1, n), badLdA)
	require(ldvl >= 1 && (ldvl >= n || !left), badLdVL)
	require(ldvr >= 1 && (ldvr >= n || !right), badLdVR)
	least, short := 3*n, shortA
	if left || right {
		least, short = 4*n, shortT // gonum's word for it
	}
	// Blocks of 64 eigenvectors, and past the smallest orders a block reflector.
	best := float64(max(1, 130*n+min(n/32, 1)*64*65))
	if requireWork(work, lwork, least); n == 0 || lwork == query {
		work[0] = best
		return 0
	}
	requireMatrix(n, n, a, lda, short)
	require(len(wr) == n, badLenWr)
	require(len(wi) == n, badLenWi)
	e := eigenproblem{impl, wr, wi, optional(left, n, vl, ldvl, shortVL), optional(right, n, vr, ldvr, shortVR), work[:lwork]}
	first = e.solve(dense{n, n, a, lda})
	work[0] = best
	return first
}

// An eigenproblem is the places for the results.
type eigenproblem struct {
	Implementation
	re, im      []float64
	left, right dense // without rows if not wanted
	work        []float64
}

func (e *eigenproblem) solve(a dense) (first int) {
	largest := norm.Whole(a.view()).Largest()
	if !(largest <= math.MaxFloat64) {
		setNaN(e.re)
		setNaN(e.im)
		return a.rows
	}
	scale := safeScale(largest, 450)
	move.Scale(scale, a.view())
	var original dense
	if !e.left.empty() || !e.right.empty() {
		original = a.clone()
	}
	first, rescaled := e.bySchurForm(a, lapack.PermuteScale)
	if rescaled && !original.empty() && (first > 0 || !e.solves(original, a)) {
		first, _ = e.bySchurForm(original, lapack.Permute)
	}
	for j, im := range e.im {
		if e.re[j] /= scale; im != 0 {
			// It must stay non-zero, since it marks a vector that takes two columns.
			e.im[j] = math.Copysign(max(math.Abs(im)/scale, math.SmallestNonzeroFloat64), im)
		}
	}
	return first
}

// bySchurForm overwrites a with its Schur form, and takes the results from that.
// It reports whether balancing changed the scale of a row.
func (e *eigenproblem) bySchurForm(a dense, balance lapack.BalanceJob) (first int, rescaled bool) {
	n, z := a.rows, e.right
	if z.empty() {
		z = e.left
	}
	balancing, tau, rest := e.work[:n], e.work[n:2*n-1], e.work[2*n:]
	lo, hi := e.Dgebal(balance, n, a.data, a.stride, balancing)
	rescaled = slices.ContainsFunc(balancing[lo:hi+1], func(factor float64) bool { return factor != 1 })
	e.Dgehrd(n, lo, hi, a.data, a.stride, tau, rest, len(rest))
	if !z.empty() {
		move.Copy(z.view(), a.view())
		e.Dorghr(n, lo, hi, z.data, z.stride, tau, rest, len(rest))
	}
	a.clearBelow(-1, n)
	rest = e.work[n:]
	first = e.iterate(a, lo, hi, z, rest)
	for first > 0 && deflate(a) {
		first = e.iterate(a, lo, hi, z, rest)
	}
	if first > 0 || z.empty() {
		return first, rescaled
	}
	if !e.left.empty() && !e.right.empty() {
		move.Copy(e.left.view(), z.view())
	}
	vectors := func(side lapack.EVSide, v dense) {
		if !v.empty() {
			e.Dtrevc3(side, lapack.EVAllMulQ, nil, n, a.data, a.stride, v.data, v.stride, v.data, v.stride, n, rest, len(rest))
			e.Dgebak(balance, side, n, lo, hi, balancing, n, v.data, v.stride)
			for _, x := range eigenvectors(v, e.im) {
				x.normalize()
			}
		}
	}
	vectors(lapack.EVLeft, e.left)
	vectors(lapack.EVRight, e.right)
	return 0, rescaled
}

// iterate runs the QR algorithm on rows lo to hi of a Hessenberg matrix, and returns the first that converged.
func (e *eigenproblem) iterate(h dense, lo, hi int, z dense, work []float64) (first int) {
	// Below this order gonum's Dhseqr is Dlahqr, but panics if that does not converge.
	const leastSafeOrder = 49
	n, whole := h.rows, !z.empty()
	switch {
	case n < leastSafeOrder:
		for i := range n {
			e.re[i], e.im[i] = *h.at(i, i), 0
		}
		return e.Dlahqr(whole, whole, n, lo, hi, h.data, h.stride, e.re[:hi+1], e.im[:hi+1], lo, hi, z.data, z.stride)
	case whole:
		return e.Dhseqr(lapack.EigenvaluesAndSchur, lapack.SchurOrig, n, lo, hi, h.data, h.stride, e.re, e.im, z.data, z.stride, work, len(work))
	}
	return e.Dhseqr(lapack.EigenvaluesOnly, lapack.SchurNone, n, lo, hi, h.data, h.stride, e.re, e.im, nil, 1, work, len(work))
}

// deflate zeroes the subdiagonal elements that are rounding errors beside the whole matrix, and reports
// whether there were any. The iteration compares them with their neighbours, and can stall on a graded matrix.
func deflate(h dense) (found bool) {
	negligible := 0x1p-52 * norm.Whole(h.view()).Largest()
	for i := 1; i < h.rows; i++ {
		if x := h.at(i, i-1); *x != 0 && math.Abs(*x) <= negligible {
			*x, found = 0, true
		}
	}
	return found
}
