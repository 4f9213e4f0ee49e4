package eigen

import (
	"iter"
	"math"

	"github.com/goflame/goflame/internal/driver/gemm"
	"github.com/goflame/goflame/internal/driver/vector"
	"github.com/goflame/goflame/internal/routine/norm"
)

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
	const threshold, roundoff = 20, 0x1p-53
	bound := threshold * float64(a.Rows()) * roundoff * norm.Whole(a).ColumnSum(e.work)
	return e.within(bound, a, e.right, 1, spare) && e.within(bound, a.T(), e.left, -1, spare)
}

// within reports whether ‖a·x − λ·x‖₁ < bound·‖x‖₁ for each vector x of v. With sign −1, λ is conjugated.
func (e *eigenproblem) within(bound float64, a matrix, v matrix, sign float64, products matrix) bool {
	if v.Empty() {
		return true
	}
	gemm.Gemm(1, a, v, 0, products)
	size := func(z complex128) float64 { return math.Abs(real(z)) + math.Abs(imag(z)) }
	for j, x := range eigenvectors(v, e.im) {
		value, product := complex(e.re[j], sign*e.im[j]), eigenvectorAt(products, j, e.im[j])
		var residual, length float64
		for i := range v.Rows() {
			residual += size(product.at(i) - value*x.at(i))
			length += size(x.at(i))
		}
		if !(residual < bound*length) {
			return false
		}
	}
	return true
}
