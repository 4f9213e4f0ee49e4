package eigen

import (
	"math"

	"github.com/goflame/goflame/internal/driver/diagonal"
	"github.com/goflame/goflame/internal/driver/vector"
)

// A twoByTwo is a diagonal block. In a Schur form it is standard: either C = 0,
// or A = D and B·C < 0, and then its eigenvalues are A ± i·√(−B·C).
type twoByTwo diagonal.Block

func twoByTwoAt(t matrix, i, j int) twoByTwo {
	return twoByTwo{A: *t.Ptr(i, j), B: *t.Ptr(i, j+1), C: *t.Ptr(i+1, j), D: *t.Ptr(i+1, j+1)}
}

func (s *similarity) blockAt(k int) twoByTwo { return twoByTwoAt(s.h, k, k) }

// orderAt returns the order of the diagonal block that starts in row k of a Schur form.
func orderAt(t matrix, k int) int {
	if k+1 < t.Rows() && *t.Ptr(k+1, k) != 0 {
		return 2
	}
	return 1
}

// orderBefore returns the order of the diagonal block that ends just before row k.
func orderBefore(t matrix, k int) int {
	if k < 2 {
		return 1
	}
	return orderAt(t, k-2)
}

// eigenvalueAt returns the eigenvalue of the standard block in row k whose imaginary part is not negative.
func eigenvalueAt(t matrix, k int) (re, im float64) {
	if orderAt(t, k) == 2 {
		im = math.Sqrt(math.Abs(*t.Ptr(k, k+1))) * math.Sqrt(math.Abs(*t.Ptr(k+1, k)))
	}
	return *t.Ptr(k, k) + 0, im // never −0
}

// isDecoupled reports whether dropping C changes the last eigenvalue by a rounding error
// of its own size. This is Ahues and Tisseur's test, |B·C| ≤ ulp·|D|·|A − D|, kept from overflow.
func (m twoByTwo) isDecoupled() bool {
	b, c, d, gap := math.Abs(m.B), math.Abs(m.C), math.Abs(m.D), math.Abs(m.A-m.D)
	size := max(b, c) + max(d, gap)
	return min(b, c)*(max(b, c)/size) <= max(negligible, ulp*min(d, gap)*(max(d, gap)/size))
}

// discriminant returns ((A − D)/2)² + B·C as the product of a size and the rest.
func (m twoByTwo) discriminant() (size, rest float64) {
	half := (m.A - m.D) / 2
	large, small := m.offDiagonal()
	if size = max(math.Abs(half), math.Abs(large)); size == 0 {
		return 0, 0
	}
	return size, half/size*half + large/size*small
}

func (m twoByTwo) offDiagonal() (large, small float64) {
	if math.Abs(m.B) < math.Abs(m.C) {
		return m.C, m.B
	}
	return m.B, m.C
}

// eigenvalues is for a block that is not zero. Of two real ones, the nearer to D is first.
func (m twoByTwo) eigenvalues() shiftPair {
	size := math.Abs(m.A) + math.Abs(m.B) + math.Abs(m.C) + math.Abs(m.D)
	a, b, c, d := m.A/size, m.B/size, m.C/size, m.D/size
	mean := (a + d) / 2
	product := (a-mean)*(d-mean) - b*c // of the eigenvalues' distances from their mean
	root := math.Sqrt(math.Abs(product))
	if product >= 0 {
		return shiftPair{mean * size, mean * size, root * size}
	}
	near, far := mean+root, mean-root
	if math.Abs(near-d) > math.Abs(far-d) {
		near, far = far, near
	}
	return shiftPair{near * size, far * size, 0}
}

// lengthened returns a multiple of (x, y), which is not zero, whose length is a normal number, and that length.
func lengthened(x, y float64) (_, _, length float64) {
	if length = math.Hypot(x, y); length < negligible {
		return lengthened(x/negligible, y/negligible)
	}
	return x, y, length
}

// direction returns the unit vector along (x, y), which is not zero.
func direction(x, y float64) complex128 {
	x, y, length := lengthened(x, y)
	return complex(x/length, y/length)
}

// standard returns Gᵀ·M·G in standard form, and the first column of the rotation G as a complex number.
func (m twoByTwo) standard() (twoByTwo, complex128) {
	// A rotation keeps B − C, so it is enough to know the eigenvalues and the first eigenvector.
	triangle := func(first, second float64) twoByTwo { return twoByTwo{A: first, B: m.B - m.C, D: second} }
	switch {
	case m.C == 0:
		return m, 1
	case m.B == 0:
		return triangle(m.D, m.A), 1i
	case m.A == m.D && (m.B < 0) != (m.C < 0):
		return m, 1
	}
	if size, rest := m.discriminant(); rest >= 4*ulp {
		// The eigenvalue that is farther from D comes first, and of two that are as far, the smaller.
		half, root := (m.A-m.D)/2, math.Sqrt(size)*math.Sqrt(rest)
		far := half - root
		if half > 0 {
			far = half + root
		}
		large, small := m.offDiagonal()
		return triangle(m.D+far, m.D-large/far*small), direction(far, m.C)
	}
	// Rounding may decide whether the eigenvalues are real. With an even diagonal the signs of B and C tell.
	m, turn := m.evened()
	if m.B == 0 || m.C == 0 || (m.B < 0) != (m.C < 0) {
		m, again := m.standard()
		return m, turn * again
	}
	b, c := math.Sqrt(math.Abs(m.B)), math.Sqrt(math.Abs(m.C))
	root := math.Copysign(b*c, m.C)
	return twoByTwo{A: m.A + root, B: m.B - m.C, D: m.A - root}, turn * direction(b, c)
}

// evened is like standard for the smallest rotation that makes the diagonal elements equal.
func (m twoByTwo) evened() (twoByTwo, complex128) {
	x, y, length := lengthened(m.B+m.C, m.D-m.A) // at twice the angle
	if x < 0 {
		x, y = -x, -y
	}
	cosine := math.Sqrt((1 + x/length) / 2)
	sine := y / 2 / (length * cosine)
	a, b, c, d := cosine*m.A+sine*m.B, cosine*m.B-sine*m.A, cosine*m.C+sine*m.D, cosine*m.D-sine*m.C
	mean := (m.A + m.D) / 2
	return twoByTwo{A: mean, B: cosine*b + sine*d, C: cosine*c - sine*a, D: mean}, complex(cosine, sine)
}

// standardize makes the block in rows k and k + 1 standard.
func (s *similarity) standardize(k int) {
	m, turn := s.blockAt(k).standard()
	*s.h.Ptr(k, k), *s.h.Ptr(k, k+1), *s.h.Ptr(k+1, k), *s.h.Ptr(k+1, k+1) = m.A, m.B, m.C, m.D
	if turn == 1 || !s.isWhole() {
		return
	}
	for _, a := range [...]matrix{s.h.Beyond(k + 2), s.h.Top(k).T(), s.zt} {
		vector.Rotate(vector.Row(a, k), vector.Row(a, k+1), real(turn), imag(turn), -imag(turn), real(turn))
	}
}
