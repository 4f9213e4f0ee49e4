package cmatrix

import (
	"unsafe"

	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/kernel"
)

// Symmetric is a symmetric or Hermitian matrix that is stored in one triangle.
// The imaginary parts on a Hermitian diagonal are not read.
type Symmetric[T strided.Float] struct {
	Storage          Matrix[T]
	Upper, Hermitian bool
}

// T returns the transpose.
func (s Symmetric[T]) T() Symmetric[T] { return Symmetric[T]{s.Storage.T(), !s.Upper, s.Hermitian} }

// split returns the two blocks on the diagonal, the first of order h, and the stored one beside them.
func (s Symmetric[T]) split(h int) (first, second Symmetric[T], beside Matrix[T]) {
	m, rest := s.Storage, s.Storage.rows()-h
	first, second = s, s
	first.Storage, second.Storage = m.block(0, 0, h, h), m.block(h, h, rest, rest)
	if s.Upper {
		return first, second, m.block(0, h, h, rest)
	}
	return first, second, m.block(h, 0, rest, h)
}

func (s *Symmetric[T]) at(i, j int) complex128 {
	conj := s.Storage.conj
	if i > j == s.Upper {
		i, j, conj = j, i, conj != s.Hermitian
	}
	z := (*[2]T)(s.Storage.re.Address(i, j))
	if i == j && s.Hermitian {
		return complex(float64(z[0]), 0)
	}
	return widen(z, conj)
}

// Symm is [Gemm] with a symmetric or Hermitian A.
func Symm[T strided.Float](alpha complex128, a Symmetric[T], b Matrix[T], beta complex128, c Matrix[T]) {
	switch n := c.rows(); {
	case alpha == 0:
		c.scale(beta)
	case c.cols() <= threshold.ComplexSymmCols && n <= threshold.ComplexSymmLeaf:
		symmInScalars(alpha, a, b, beta, c)
	case c.cols() > threshold.ComplexSymmCols && n <= threshold.ComplexSymmOrder:
		whole, buffer := borrow[T](n, n)
		if !c.rowMajor() {
			whole = whole.T()
		}
		for i := range n {
			for j := range i + 1 {
				z := a.at(i, j)
				store(whole.pair(i, j), z)
				store(whole.pair(j, i), conjugate(a.Hermitian, z))
			}
		}
		Gemm(alpha, whole, b, beta, c)
		buffer.Release()
	default:
		h := half(n)
		a11, a22, a12 := a.split(h)
		if !a.Upper {
			a12 = a12.Mirror(a.Hermitian)
		}
		b1, b2, c1, c2 := b.someRows(0, h), b.someRows(h, n-h), c.someRows(0, h), c.someRows(h, n-h)
		Symm(alpha, a11, b1, beta, c1)
		Gemm(alpha, a12, b2, 1, c1)
		Symm(alpha, a22, b2, beta, c2)
		Gemm(alpha, a12.Mirror(a.Hermitian), b1, 1, c2)
	}
}

// symmInScalars takes a B of a few columns that is not conjugated.
func symmInScalars[T strided.Float](alpha complex128, a Symmetric[T], b Matrix[T], beta complex128, c Matrix[T]) {
	var p kernel.TinyProduct
	if a.Upper {
		a.Storage = a.Storage.Mirror(a.Hermitian)
	}
	describe(&p, alpha, a.Storage, b, beta, c)
	if p.Mirror = 1; a.Hermitian {
		p.Mirror = -1
	}
	asm.TinyPairSymm[T]().Call(&p)
}

// Syrk computes C := α·A·Bᵀ + β·C in the stored triangle of C, and if twice is
// set adds α·B·Aᵀ. For a Hermitian C the transposes and the second α are
// conjugated, β must be real, and the diagonal is made real. With β = 0 it does
// not read C, and with α = 0 it reads neither A nor B.
func Syrk[T strided.Float](alpha complex128, a, b Matrix[T], twice bool, beta complex128, c Symmetric[T]) {
	n := c.Storage.rows()
	if a.cols() == 0 {
		alpha = 0
	}
	if alpha == 0 && beta == 1 {
		return
	}
	if n <= threshold.ComplexSyrkOrder {
		syrkLeaf(alpha, a, b.Mirror(c.Hermitian), twice, beta, c)
		return
	}
	h := half(n)
	c11, c22, beside := c.split(h)
	a1, a2, b1, b2 := a.someRows(0, h), a.someRows(h, n-h), b.someRows(0, h), b.someRows(h, n-h)
	Syrk(alpha, a1, b1, twice, beta, c11)
	Syrk(alpha, a2, b2, twice, beta, c22)
	if !c.Upper {
		a1, a2, b1, b2 = a2, a1, b2, b1
	}
	Gemm(alpha, a1, b2.Mirror(c.Hermitian), beta, beside)
	if twice {
		Gemm(conjugate(c.Hermitian, alpha), b1, a2.Mirror(c.Hermitian), 1, beside)
	}
}

// syrkLeaf adds a triangle of α·A·B, and perhaps of its mirror image, to β·C, whose rows are contiguous.
func syrkLeaf[T strided.Float](alpha complex128, a, b Matrix[T], twice bool, beta complex128, c Symmetric[T]) {
	n := a.rows()
	whole, buffer := borrow[T](n, n)
	if Gemm(alpha, a, b, 0, whole); twice {
		addMirror(Symmetric[T]{whole, c.Upper, c.Hermitian})
	}
	if imag(beta) != 0 {
		for i := range n {
			if c.Upper {
				c.Storage.block(i, i, 1, n-i).scale(beta)
			} else {
				c.Storage.block(i, 0, 1, i+1).scale(beta)
			}
		}
		beta = 1
	}
	var args kernel.Merge
	args.Src, args.SrcRow, args.Dst, args.DstRow = whole.re.Data(), whole.re.RowStride(), c.Storage.re.Data(), c.Storage.re.RowStride()
	if args.Rows, args.Cols, args.Growth, args.Beta = n, 2, 2, real(beta); c.Upper {
		args.SrcRow, args.DstRow, args.Cols, args.Growth = args.SrcRow+2, args.DstRow+2, 2*n, -2
	}
	asm.Merge[T]().Call(&args)
	buffer.Release()
	for i := 0; i < n && c.Hermitian; i++ {
		c.Storage.pair(i, i)[1] = 0
	}
}

// addMirror adds to the triangle of s the mirror image of the other one.
func addMirror[T strided.Float](s Symmetric[T]) {
	m, sign := s.Storage, T(1)
	if s.Upper {
		m = m.T()
	}
	if s.Hermitian {
		sign = -1
	}
	across, down := m.re.ColStride()*strided.Size[T](), m.re.RowStride()*strided.Size[T]()
	for i := range m.rows() {
		row, col := m.re.Address(i, 0), m.re.Address(0, i)
		for j := range i + 1 {
			z, image := (*[2]T)(unsafe.Add(row, j*across)), (*[2]T)(unsafe.Add(col, j*down))
			z[0], z[1] = z[0]+image[0], z[1]+sign*image[1]
		}
	}
}
