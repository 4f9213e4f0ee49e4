package band

import (
	"unsafe"

	"github.com/goflame/goflame/internal/driver/vector"
)

// Op says how a matrix is applied.
type Op struct {
	Transposed bool
	Conjugated bool // only with Transposed, and for a complex matrix
}

// Multiply computes y := α·op(A)·x + β·y. With β = 0 it does not read y, and
// with α = 0 it reads neither A nor x.
func Multiply[E vector.Number](op Op, alpha E, a *Matrix[E], x vector.View[E], beta E, y vector.View[E]) {
	if scale(beta, y); alpha == 0 {
		return
	}
	if !op.Transposed && a.paysToCopy(x) {
		copied, buffer := contiguous(x)
		Multiply(op, alpha, a, copied, 1, y)
		buffer.Release()
		return
	}
	for i := range a.rows {
		switch row, lo, hi := a.row(i); {
		case hi-lo >= longRow[E]() && op.Transposed:
			axpy(alpha**x.Ptr(i), op.Conjugated, a.run(row, lo, hi), y.Slice(lo, hi))
		case hi-lo >= longRow[E]():
			*y.Ptr(i) += alpha * dot(a.run(row, lo, hi), x.Slice(lo, hi))
		case op.Transposed:
			for j, factor := lo, alpha**x.Ptr(i); j < hi; j++ {
				*y.Ptr(j) += factor * conjugate(op.Conjugated, *a.at(row + j))
			}
		default:
			var sum E
			for j := lo; j < hi; j++ {
				sum += *a.at(row + j) * *x.Ptr(j)
			}
			*y.Ptr(i) += alpha * sum
		}
	}
}

// MultiplySymmetric is [Multiply] for the symmetric or Hermitian matrix that a is a triangle of.
func MultiplySymmetric[E vector.Number](hermitian bool, alpha E, a *Matrix[E], x vector.View[E], beta E, y vector.View[E]) {
	if scale(beta, y); alpha == 0 {
		return
	}
	if !hermitian && a.bend == 0 && x.Inc == 1 && y.Inc == 1 && a.below+a.above < longRow[E]() {
		narrowSymmetric(alpha, a, unsafe.Slice(x.Data, x.N), unsafe.Slice(y.Data, y.N))
		return
	}
	for i := range a.rows {
		row, lo, hi := a.beside(i)
		factor, sum := alpha**x.Ptr(i), realPart(hermitian, *a.at(row + i))**x.Ptr(i)
		if hi-lo >= longRow[E]() {
			sum += dot(a.run(row, lo, hi), x.Slice(lo, hi))
			axpy(factor, hermitian, a.run(row, lo, hi), y.Slice(lo, hi))
		} else {
			for j := lo; j < hi; j++ {
				element := *a.at(row + j)
				sum += element * *x.Ptr(j)
				*y.Ptr(j) += factor * conjugate(hermitian, element)
			}
		}
		*y.Ptr(i) += alpha * sum
	}
}

// narrowSymmetric makes no call, so that its counters stay in registers.
func narrowSymmetric[E vector.Number](alpha E, a *Matrix[E], x, y []E) {
	data, size, side := unsafe.Pointer(a.data), int(unsafe.Sizeof(alpha)), 1
	if a.below > 0 {
		side = -1
	}
	width, diagonal, step := a.below+a.above, a.origin*size, (a.step+1)*size
	for y, i := y[:len(x)], 0; i < len(x); i, diagonal = i+1, diagonal+step {
		factor, sum := alpha*x[i], *(*E)(unsafe.Add(data, diagonal))*x[i]
		for j, left := i+side, width; left > 0 && uint(j) < uint(len(x)); j, left = j+side, left-1 {
			element := *(*E)(unsafe.Add(data, diagonal+(j-i)*size))
			sum += element * x[j]
			y[j] += factor * element
		}
		y[i] += alpha * sum
	}
}

// order returns the first row and the direction of a walk down or up a.
func (a *Matrix[E]) order(down bool) (first, step int) {
	if down {
		return 0, 1
	}
	return a.rows - 1, -1
}

// MultiplyTriangular computes x := op(A)·x. A unit diagonal is not read.
func MultiplyTriangular[E vector.Number](op Op, unit bool, a *Matrix[E], x vector.View[E]) {
	for i, step := a.order((a.below == 0) != op.Transposed); uint(i) < uint(a.rows); i += step {
		row, lo, hi := a.beside(i)
		old := *x.Ptr(i)
		sum := old
		if !unit {
			sum *= conjugate(op.Conjugated, *a.at(row + i))
		}
		switch {
		case hi-lo >= longRow[E]() && op.Transposed:
			axpy(old, op.Conjugated, a.run(row, lo, hi), x.Slice(lo, hi))
		case hi-lo >= longRow[E]():
			sum += dot(a.run(row, lo, hi), x.Slice(lo, hi))
		case op.Transposed:
			for j := lo; j < hi; j++ {
				*x.Ptr(j) += old * conjugate(op.Conjugated, *a.at(row + j))
			}
		default:
			for j := lo; j < hi; j++ {
				sum += *a.at(row + j) * *x.Ptr(j)
			}
		}
		*x.Ptr(i) = sum
	}
}

// Solve computes x := op(A)⁻¹·x for a triangular A. A unit diagonal is not read.
func Solve[E vector.Number](op Op, unit bool, a *Matrix[E], x vector.View[E]) {
	isComplex := isComplex128[E]() || isComplex64[E]()
	for i, step := a.order((a.below == 0) == op.Transposed); uint(i) < uint(a.rows); i += step {
		row, lo, hi := a.beside(i)
		value := *x.Ptr(i)
		switch {
		case op.Transposed:
		case hi-lo >= longRow[E]():
			value -= dot(a.run(row, lo, hi), x.Slice(lo, hi))
		default:
			for j := lo; j < hi; j++ {
				value -= *a.at(row + j) * *x.Ptr(j)
			}
		}
		switch {
		case unit:
		case isComplex:
			value = complexQuotient(value, conjugate(op.Conjugated, *a.at(row + i)))
		default:
			value /= *a.at(row + i)
		}
		switch *x.Ptr(i) = value; {
		case !op.Transposed:
		case hi-lo >= longRow[E]():
			axpy(-value, op.Conjugated, a.run(row, lo, hi), x.Slice(lo, hi))
		default:
			for j := lo; j < hi; j++ {
				*x.Ptr(j) -= value * conjugate(op.Conjugated, *a.at(row + j))
			}
		}
	}
}

// Update computes A := α·x·yᵀ + A on what a stores, with y conjugated if conj is set.
// With α = 0 it does nothing.
func Update[E vector.Number](conj bool, alpha E, x, y vector.View[E], a *Matrix[E]) {
	if alpha != 0 && a.paysToCopy(y) {
		copied, buffer := contiguous(y)
		Update(conj, alpha, x, copied, a)
		buffer.Release()
		return
	}
	for i := 0; i < a.rows && alpha != 0; i++ {
		row, lo, hi := a.row(i)
		factor := alpha * *x.Ptr(i)
		if hi-lo >= longRow[E]() {
			axpy(factor, conj, y.Slice(lo, hi), a.run(row, lo, hi))
			continue
		}
		for j := lo; j < hi; j++ {
			*a.at(row + j) += factor * conjugate(conj, *y.Ptr(j))
		}
	}
}

// UpdateSymmetric computes A := α·x·xᵀ + A in the triangle a, or for a real α
// the Hermitian A := α·x·xᴴ + A, whose diagonal it makes real.
func UpdateSymmetric[E vector.Number](hermitian bool, alpha E, x vector.View[E], a *Matrix[E]) {
	Update(hermitian, alpha, x, x, a)
	for i := 0; i < a.rows && hermitian && alpha != 0; i++ {
		row, _, _ := a.row(i)
		*a.at(row + i) = realPart(true, *a.at(row + i))
	}
}

// UpdateSymmetric2 is like [UpdateSymmetric] for A := α·x·yᴴ + ᾱ·y·xᴴ + A.
func UpdateSymmetric2[E vector.Number](hermitian bool, alpha E, x, y vector.View[E], a *Matrix[E]) {
	for i := 0; i < a.rows && alpha != 0; i++ {
		row, lo, hi := a.row(i)
		ofY, ofX := alpha**x.Ptr(i), conjugate(hermitian, alpha)**y.Ptr(i)
		if hi-lo >= longRow[E]() {
			axpy(ofY, hermitian, y.Slice(lo, hi), a.run(row, lo, hi))
			axpy(ofX, hermitian, x.Slice(lo, hi), a.run(row, lo, hi))
		} else {
			for j := lo; j < hi; j++ {
				*a.at(row + j) += ofY*conjugate(hermitian, *y.Ptr(j)) + ofX*conjugate(hermitian, *x.Ptr(j))
			}
		}
		if hermitian {
			*a.at(row + i) = realPart(true, *a.at(row + i))
		}
	}
}
