package lapack

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/lapack"

	"github.com/goflame/goflame/internal/gemm"
	"github.com/goflame/goflame/internal/move"
	"github.com/goflame/goflame/internal/norm"
	"github.com/goflame/goflame/internal/strided"
)

// Dgeev computes the eigenvalues and eigenvectors of an n×n matrix A, as gonum's does.
// If A holds a NaN or an infinity, every eigenvalue is NaN and Dgeev returns n, for failure.
//
// Balancing a graded matrix can spoil its eigenvectors. So Dgeev checks their
// residuals, and if one is too large it computes values and vectors again without.
func (impl Implementation) Dgeev(jobvl lapack.LeftEVJob, jobvr lapack.RightEVJob, n int, a []float64, lda int, wr, wi, vl []float64, ldvl int, vr []float64, ldvr int, work []float64, lwork int) (first int) {
	balanced := func() int {
		return impl.fallback.Dgeev(jobvl, jobvr, n, a, lda, wr, wi, vl, ldvl, vr, ldvr, work, lwork)
	}
	if n <= 0 || lwork == query {
		return balanced()
	}
	left, right := jobvl == lapack.LeftEVCompute, jobvr == lapack.RightEVCompute
	require(left || jobvl == lapack.LeftEVNone, badLeftEVJob)
	require(right || jobvr == lapack.RightEVNone, badRightEVJob)
	require(lda >= n, badLdA)
	require(ldvl >= 1 && (ldvl >= n || !left), badLdVL)
	require(ldvr >= 1 && (ldvr >= n || !right), badLdVR)
	least, short := 3*n, shortA
	if left || right {
		least, short = 4*n, shortT // gonum's word for it
	}
	requireWork(work, lwork, least)
	requireMatrix(n, n, a, lda, short)
	require(len(wr) == n, badLenWr)
	require(len(wi) == n, badLenWi)
	e := eigenproblem{re: wr, im: wi, left: optional(left, n, vl, ldvl, shortVL), right: optional(right, n, vr, ldvr, shortVR)}
	largest := norm.Whole(general(n, n, a, lda)).Largest()
	switch {
	case !(largest <= math.MaxFloat64):
		setNaN(wr)
		setNaN(wi)
		return n
	case !left && !right:
		return balanced()
	}
	e.keep(general(n, n, a, lda), largest)
	if first = balanced(); first == 0 && e.solved() {
		return 0
	}
	best := work[0]
	first = impl.unbalanced(&e, work[:lwork])
	work[0] = best
	return first
}

// An eigenproblem is a copy of A·scale, with the places for the results of A itself.
type eigenproblem struct {
	a, spare    dense
	scale       float64
	re, im      []float64
	left, right dense // empty if not wanted
}

func (e *eigenproblem) keep(a strided.Matrix[float64], largest float64) {
	n := a.Rows()
	room := make([]float64, 2*n*n)
	e.a, e.spare, e.scale = dense{n, n, room, n}, dense{n, n, room[n*n:], n}, safeScale(largest)
	move.Copy(e.a.view(), a)
	move.Scale(e.scale, e.a.view())
}

// eigenvector is vector j of v, which takes two columns if its eigenvalue is complex.
type eigenvector struct {
	v         dense
	j         int
	isComplex bool
}

func (x eigenvector) at(i int) complex128 {
	if row := x.v.data[i*x.v.stride+x.j:]; x.isComplex {
		return complex(row[0], row[1])
	}
	return complex(x.v.data[i*x.v.stride+x.j], 0)
}

// solved reports whether every vector is one of a matrix near A, by LAPACK's scaled residual.
func (e *eigenproblem) solved() bool {
	const threshold, roundoff = 20, 0x1p-53
	n := e.a.rows
	bound := threshold * float64(n) * roundoff * norm.Whole(e.a.view()).ColumnSum(e.spare.data[:n])
	return e.within(bound, e.a.view(), e.right, 1) && e.within(bound, e.a.view().T(), e.left, -1)
}

// within reports whether ‖a·x − λ·x‖₁ ≤ bound·‖x‖₁ for each vector x of v. With sign −1, λ is conjugated.
func (e *eigenproblem) within(bound float64, a strided.Matrix[float64], v dense, sign float64) bool {
	if v.rows == 0 {
		return true
	}
	gemm.Gemm(1, a, v.view(), 0, e.spare.view())
	size := func(z complex128) float64 { return math.Abs(real(z)) + math.Abs(imag(z)) }
	for j, im := range e.im {
		if im < 0 {
			continue
		}
		x, ax := eigenvector{v, j, im > 0}, eigenvector{e.spare, j, im > 0}
		value := complex(e.re[j]*e.scale, sign*im*e.scale)
		var residual, length float64
		for i := range v.rows {
			residual += size(ax.at(i) - value*x.at(i))
			length += size(x.at(i))
		}
		if !(residual <= bound*length) {
			return false
		}
	}
	return true
}

// unbalanced solves the problem by way of its Schur form, with orthogonal transformations alone.
func (impl Implementation) unbalanced(e *eigenproblem, work []float64) (first int) {
	n, h, z := e.a.rows, e.a.data, e.spare.data
	tau, rest := work[:n-1], work[n:]
	impl.Dgehrd(n, 0, n-1, h, n, tau, rest, len(rest))
	move.Copy(e.spare.view(), e.a.view())
	impl.Dorghr(n, 0, n-1, z, n, tau, rest, len(rest))
	first = impl.Dhseqr(lapack.EigenvaluesAndSchur, lapack.SchurOrig, n, 0, n-1, h, n, e.re, e.im, z, n, work, len(work))
	for side, v := range map[lapack.EVSide]dense{lapack.EVLeft: e.left, lapack.EVRight: e.right} {
		if v.rows == 0 || first > 0 {
			continue
		}
		move.Copy(v.view(), e.spare.view())
		impl.Dtrevc3(side, lapack.EVAllMulQ, nil, n, h, n, v.data, v.stride, v.data, v.stride, n, work, len(work))
		for j, im := range e.im {
			if im >= 0 {
				eigenvector{v, j, im > 0}.normalize()
			}
		}
	}
	for j := range n {
		e.re[j] /= e.scale
		e.im[j] /= e.scale
	}
	return first
}

// normalize gives the vector length 1, and makes its largest element real. That must be near 1 in size.
func (x eigenvector) normalize() {
	top, squares := 0, 0.0
	for i := range x.v.rows {
		size := cmplx.Abs(x.at(i))
		if squares += size * size; size > cmplx.Abs(x.at(top)) {
			top = i
		}
	}
	factor := cmplx.Conj(x.at(top)) / complex(cmplx.Abs(x.at(top))*math.Sqrt(squares), 0)
	for i := range x.v.rows {
		z, row := x.at(i)*factor, x.v.data[i*x.v.stride+x.j:]
		if row[0] = real(z); x.isComplex && i == top {
			row[1] = 0
		} else if x.isComplex {
			row[1] = imag(z)
		}
	}
}
