// Package eigen computes the eigenvalues and eigenvectors of general and of
// symmetric matrices, on gonum's reductions and QR iterations.
package eigen

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/driver/vector"
	"github.com/goflame/goflame/internal/routine/norm"
)

type matrix = strided.Matrix[float64]

// General is Dgeev for a square, row-major A. The vectors that are not wanted have no rows.
func General(a matrix, re, im []float64, left, right matrix, work []float64) (first int) {
	e := eigenproblem{re: re, im: im, left: left, right: right, work: work}
	return e.solve(a)
}

// An eigenproblem is the places for the results.
type eigenproblem struct {
	gonum.Implementation
	re, im      []float64
	left, right matrix // without rows if not wanted
	work        []float64
}

func (e *eigenproblem) solve(a matrix) (first int) {
	largest := norm.Whole(a).Largest()
	if !norm.IsFinite(largest) {
		vector.Fill(vector.Of(e.re), math.NaN())
		vector.Fill(vector.Of(e.im), math.NaN())
		return a.Rows()
	}
	scale := norm.SafeScale(largest, 450)
	move.Scale(scale, a)
	var original matrix
	if !e.left.Empty() || !e.right.Empty() {
		original = move.Clone(a)
	}
	first, rescaled := e.bySchurForm(a, lapack.PermuteScale)
	if rescaled && !original.Empty() && (first > 0 || !e.solves(original, a)) {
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
func (e *eigenproblem) bySchurForm(a matrix, balance lapack.BalanceJob) (first int, rescaled bool) {
	n, z := a.Rows(), e.right
	if z.Empty() {
		z = e.left
	}
	balancing, tau, rest := e.work[:n], e.work[n:2*n-1], e.work[2*n:]
	lo, hi := e.Dgebal(balance, n, a.Elements(), a.RowStride(), balancing)
	rescaled = slices.ContainsFunc(balancing[lo:hi+1], func(factor float64) bool { return factor != 1 })
	e.Dgehrd(n, lo, hi, a.Elements(), a.RowStride(), tau, rest, len(rest))
	if !z.Empty() {
		move.Copy(z, a)
		e.Dorghr(n, lo, hi, z.Elements(), z.RowStride(), tau, rest, len(rest))
	}
	move.ClearBelow(a, -1)
	rest = e.work[n:]
	first = e.iterate(a, lo, hi, z, rest)
	for first > 0 && deflate(a) {
		first = e.iterate(a, lo, hi, z, rest)
	}
	if first > 0 || z.Empty() {
		return first, rescaled
	}
	if !e.left.Empty() && !e.right.Empty() {
		move.Copy(e.left, z)
	}
	vectors := func(side lapack.EVSide, v matrix) {
		if !v.Empty() {
			e.Dtrevc3(side, lapack.EVAllMulQ, nil, n, a.Elements(), a.RowStride(), v.Elements(), v.RowStride(), v.Elements(), v.RowStride(), n, rest, len(rest))
			e.Dgebak(balance, side, n, lo, hi, balancing, n, v.Elements(), v.RowStride())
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
func (e *eigenproblem) iterate(h matrix, lo, hi int, z matrix, work []float64) (first int) {
	// Below this order gonum's Dhseqr is Dlahqr, but panics if that does not converge.
	const leastSafeOrder = 49
	n, whole := h.Rows(), !z.Empty()
	switch {
	case n < leastSafeOrder:
		for i := range n {
			e.re[i], e.im[i] = *h.Ptr(i, i), 0
		}
		return e.Dlahqr(whole, whole, n, lo, hi, h.Elements(), h.RowStride(), e.re[:hi+1], e.im[:hi+1], lo, hi, z.Elements(), z.RowStride())
	case whole:
		return e.Dhseqr(lapack.EigenvaluesAndSchur, lapack.SchurOrig, n, lo, hi, h.Elements(), h.RowStride(), e.re, e.im, z.Elements(), z.RowStride(), work, len(work))
	}
	return e.Dhseqr(lapack.EigenvaluesOnly, lapack.SchurNone, n, lo, hi, h.Elements(), h.RowStride(), e.re, e.im, nil, 1, work, len(work))
}

// deflate zeroes the subdiagonal elements that are rounding errors beside the whole matrix, and reports
// whether there were any. The iteration compares them with their neighbours, and can stall on a graded matrix.
func deflate(h matrix) (found bool) {
	negligible := 0x1p-52 * norm.Whole(h).Largest()
	for i := 1; i < h.Rows(); i++ {
		if x := h.Ptr(i, i-1); *x != 0 && math.Abs(*x) <= negligible {
			*x, found = 0, true
		}
	}
	return found
}
