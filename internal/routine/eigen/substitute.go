package eigen

import (
	"math"

	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/gemm"
	"github.com/goflame/goflame/internal/driver/vector"
)

// A substitution finds right eigenvectors of a Schur form T, a panel of them at a time. The vectors
// share the products with T, and differ only in the shift of its diagonal blocks.
type substitution struct {
	t     matrix
	floor float64 // the least divisor
	cols  span    // the vectors in hand
	x     matrix  // a column for each, and rows up to cols.end
	shift [threshold.EigenvectorCols + 1]complex128
}

// A vector is rescaled once an element passes largestElement, and no divisor is
// smaller than leastDivisor times T's largest element. So nothing can overflow.
const largestElement, leastDivisor = 0x1p60, 0x1p-900

// boundary returns k, or the row before it if k is the second row of a diagonal block.
func boundary(t matrix, k int) int {
	if k <= 0 {
		return 0
	}
	return k + 1 - orderAt(t, k-1)
}

// solve fills the panel.
func (s *substitution) solve() {
	for end := s.cols.end; end > 0; {
		lo := boundary(s.t, end-threshold.EigenvectorRows)
		s.subtract(span{lo, end}, span{end, s.cols.end}, 0)
		for next := end; next > lo; {
			k := boundary(s.t, next-1)
			s.subtract(span{k, next}, span{next, end}, 1)
			s.divide(span{k, next}, lo)
			if k >= s.cols.lo {
				s.start(k)
			}
			next = k
		}
		end = lo
	}
}

// subtract sets some rows of X to β times themselves, less their terms with rows that are known.
func (s *substitution) subtract(rows, known span, beta float64) {
	width := s.cols.size()
	gemm.Gemm(-1, s.t.Block(rows.lo, known.lo, rows.size(), known.size()), s.x.Block(known.lo, 0, known.size(), width),
		beta, s.x.Block(rows.lo, 0, rows.size(), width))
}

// start stores the eigenvector of the diagonal block in row k, with no element larger than 1.
func (s *substitution) start(k int) {
	re, im := eigenvalueAt(s.t, k)
	j := k - s.cols.lo
	s.shift[j] = complex(re, im)
	if *s.x.Ptr(k, j) = 1; im == 0 {
		return
	}
	if m := twoByTwoAt(s.t, k, k); math.Abs(m.B) >= math.Abs(m.C) {
		*s.x.Ptr(k+1, j+1) = im / m.B
	} else {
		*s.x.Ptr(k, j), *s.x.Ptr(k+1, j+1) = -im/m.C, 1
	}
}

// divide solves with a shifted diagonal block, for each vector that starts below it. The rows from top on are in use.
func (s *substitution) divide(rows span, top int) {
	upper, lower := row(s.x, rows.lo), row(s.x, rows.end-1)
	m := twoByTwo{A: *s.t.Ptr(rows.lo, rows.lo)}
	if rows.size() == 2 {
		m = twoByTwoAt(s.t, rows.lo, rows.lo)
	}
	for j, last := max(rows.end-s.cols.lo, 0), 0; j < len(upper); j = last + 1 {
		shift := s.shift[j]
		x, y := complex(upper[j], 0), complex(lower[j], 0)
		if last = j; imag(shift) != 0 {
			last++
			x, y = complex(upper[j], upper[last]), complex(lower[j], lower[last])
		}
		// An eigenvalue that is repeated moves by a rounding error.
		floor := max(ulp*magnitude(shift), s.floor)
		if rows.size() == 1 {
			x *= reciprocal(complex(m.A, 0)-shift, floor)
			y = x
		} else {
			x, y = m.solveShifted(shift, x, y, floor)
		}
		upper[last], lower[last] = imag(x), imag(y)
		upper[j], lower[j] = real(x), real(y)
		if size := magnitude(x) + magnitude(y); size > largestElement {
			for ; j <= last; j++ {
				vector.Scal(math.Ldexp(1, -math.Ilogb(size)), vector.Column(s.x.Below(top), j))
			}
		}
	}
}

func magnitude(z complex128) float64 { return math.Abs(real(z)) + math.Abs(imag(z)) }

// reciprocal returns 1/z, or 1/floor if z is smaller than that.
func reciprocal(z complex128, floor float64) complex128 {
	size := magnitude(z)
	switch {
	case size < floor:
		return complex(1/floor, 0)
	case imag(z) == 0:
		return complex(1/real(z), 0)
	}
	re, im := real(z)/size, imag(z)/size
	scale := 1 / ((re*re + im*im) * size)
	return complex(re*scale, -im*scale)
}

// solveShifted solves (M − shift)·(x, y) = (e, f) for a standard M, with complete pivoting and no pivot smaller than floor.
func (m twoByTwo) solveShifted(shift, e, f complex128, floor float64) (x, y complex128) {
	a := complex(m.A, 0) - shift
	// The diagonal elements are equal, so reversing the rows and the columns only exchanges B and C.
	large, small := m.offDiagonal()
	reversed := large != m.B
	if reversed {
		e, f = f, e
	}
	b, c := complex(large, 0), complex(small, 0)
	if magnitude(a) >= math.Abs(large) {
		inverse := reciprocal(a, floor)
		l := c * inverse
		y = (f - l*e) * reciprocal(a-l*b, floor)
		x = e*inverse - b*inverse*y
	} else {
		inverse := reciprocal(b, floor)
		l := a * inverse
		x = (f - l*e) * reciprocal(c-l*a, floor)
		y = e*inverse - l*x
	}
	if reversed {
		return y, x
	}
	return x, y
}
