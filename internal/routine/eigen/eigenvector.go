package eigen

import (
	"iter"
	"math"

	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/gemm"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/driver/vector"
	"github.com/goflame/goflame/internal/routine/norm"
)

// findVectors fills v with the left or the right eigenvectors of the matrix that was balanced by b and has the Schur form s.
func (e *eigenproblem) findVectors(v matrix, left bool, s similarity, b *balancing) {
	if v.Empty() {
		return
	}
	n, t, zt := v.Rows(), s.h, s.zt
	floor := max(leastDivisor*norm.Trapezoid(t, true, false).Largest(), negligible)
	if left {
		// These are the right vectors of Tᵀ, which is a Schur form when it is numbered backwards.
		// That also exchanges the parts of a complex vector, and so conjugates its eigenvalue.
		t, zt = t.T().ReverseRows().ReverseCols(), zt.ReverseRows()
	}
	width := min(threshold.EigenvectorCols+1, n)
	x, xLoan := borrow(n, width)
	defer xLoan.Release()
	room, loan := borrow(width, n)
	defer loan.Release()
	sub := substitution{t: t, floor: floor}
	for end := n; end > 0; end = sub.cols.lo {
		sub.cols = span{boundary(t, end-threshold.EigenvectorCols), end}
		sub.x = x.Block(0, 0, end, sub.cols.size())
		sub.solve()
		vt, first := room.Top(sub.cols.size()), sub.cols.lo
		if left {
			first = n - end
			gemm.Gemm(1, sub.x.T(), zt.Top(end), 0, vt.ReverseRows())
		} else {
			gemm.Gemm(1, sub.x.T(), zt.Top(end), 0, vt)
		}
		if n == 2 && e.im[0] != 0 {
			breakTie(vt)
		}
		b.restore(vt, left, e.work)
		for _, x := range eigenvectors(vt.T(), e.im[first:first+vt.Rows()]) {
			x.normalize()
		}
		move.Copy(v.Block(0, first, n, vt.Rows()), vt.T())
	}
}

// An eigenvector is its real part and its imaginary part, which is empty if its eigenvalue is real.
type eigenvector struct{ re, im vector.View[float64] }

// eigenvectorAt returns the vector that starts in column j, whose eigenvalue has the imaginary part im.
func eigenvectorAt(v matrix, j int, im float64) (x eigenvector) {
	if x.re = vector.Column(v, j); im != 0 {
		x.im = vector.Column(v, j+1)
	}
	return x
}

// eigenvectors yields the vectors by their first columns, one for each conjugate pair.
func eigenvectors(v matrix, im []float64) iter.Seq2[int, eigenvector] {
	return func(yield func(int, eigenvector) bool) {
		for j := range im {
			if im[j] >= 0 && !yield(j, eigenvectorAt(v, j, im[j])) {
				return
			}
		}
	}
}

func (x eigenvector) at(i int) complex128 {
	if x.im.N == 0 {
		return complex(*x.re.Ptr(i), 0)
	}
	return complex(*x.re.Ptr(i), *x.im.Ptr(i))
}

// normalize gives the vector length 1, and makes its largest element real, with the sign of its real part.
func (x eigenvector) normalize() {
	if x.im.N == 0 {
		vector.Scal(1/vector.Nrm2(x.re), x.re)
		return
	}
	scale := 1 / math.Hypot(vector.Nrm2(x.re), vector.Nrm2(x.im))
	vector.Scal(scale, x.re)
	vector.Scal(scale, x.im)
	top, largest := 0, 0.0
	for i := range x.re.N {
		if z := x.at(i); real(z)*real(z)+imag(z)*imag(z) > largest {
			top, largest = i, real(z)*real(z)+imag(z)*imag(z)
		}
	}
	z, length := x.at(top), math.Sqrt(largest)
	if real(z) < 0 {
		length = -length
	}
	cosine, sine := real(z)/length, imag(z)/length
	vector.Rotate(x.re, x.im, cosine, sine, -sine, cosine)
	*x.im.Ptr(top) = 0
}

// solves reports whether every vector belongs to a matrix near a, by LAPACK's scaled residual. It overwrites spare.
func (e *eigenproblem) solves(a, spare matrix) bool {
	unit := float64(a.Rows()) * 0x1p-53
	bound := 20 * unit * norm.Whole(a).ColumnSum(e.work)
	// Left vectors must also stay under 30 by the norm of Aᵀ, which can be n times smaller.
	leftBound := min(bound, 27*unit*norm.Whole(a).RowSum(e.work))
	return e.within(bound, a, e.right, 1, spare) && e.within(leftBound, a.T(), e.left, -1, spare)
}

// within reports whether ‖a·x − λ·x‖₁ < bound·‖x‖₁ for each vector x of v. With sign −1, λ is conjugated.
func (e *eigenproblem) within(bound float64, a matrix, v matrix, sign float64, products matrix) bool {
	if v.Empty() {
		return true
	}
	gemm.Gemm(1, a, v, 0, products)
	for j, x := range eigenvectors(v, e.im) {
		value, product := complex(e.re[j], sign*e.im[j]), eigenvectorAt(products, j, e.im[j])
		var residual, length float64
		for i := range v.Rows() {
			residual += magnitude(product.at(i) - value*x.at(i))
			length += magnitude(x.at(i))
		}
		if !(residual < bound*length) {
			return false
		}
	}
	return true
}
