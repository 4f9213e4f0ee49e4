// Package cmatrix multiplies and solves with complex matrices, on the real gemm.
//
// Nothing is checked. Scalars are complex128 in either precision. As in package
// gemm, the number of threads does not change a result.
package cmatrix

import (
	"math/cmplx"
	"unsafe"

	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/driver/vector"
)

// Limit is the largest size or stride of a view.
const Limit = strided.Limit / 2

// Matrix views a complex matrix whose parts have type T, or its conjugate.
// A matrix that is written must not be conjugated.
type Matrix[T strided.Float] struct {
	re   strided.Matrix[T] // the real parts, each followed by its imaginary part
	conj bool
}

// Over views row-major data, whose parts must have type T. It panics past [Limit].
func Over[T strided.Float, C complex64 | complex128](data []C, rows, cols, stride int) Matrix[T] {
	stride = strided.Narrow(rows, cols, stride, Limit)
	return Matrix[T]{re: strided.New((*T)(unsafe.Pointer(unsafe.SliceData(data))), rows, cols, 2*stride, 2)}
}

// View is [Over] for data within [Limit], as the rows×cols operand that it stands for.
func View[T strided.Float, C complex64 | complex128](transposed, conjugated bool, rows, cols int, data []C, stride int) Matrix[T] {
	down, across := 2*stride, 2
	if transposed {
		down, across = across, down
	}
	return Matrix[T]{strided.New((*T)(unsafe.Pointer(unsafe.SliceData(data))), rows, cols, down, across), conjugated}
}

// T returns the transpose.
func (m Matrix[T]) T() Matrix[T] { return Matrix[T]{m.re.T(), m.conj} }

// Mirror returns the transpose, conjugated if hermitian is set.
func (m Matrix[T]) Mirror(hermitian bool) Matrix[T] { return Matrix[T]{m.re.T(), m.conj != hermitian} }

func (m Matrix[T]) rows() int      { return m.re.Rows() }
func (m Matrix[T]) cols() int      { return m.re.Cols() }
func (m Matrix[T]) rowMajor() bool { return m.re.ColStride() == 2 }

func (m Matrix[T]) block(i, j, rows, cols int) Matrix[T] {
	return Matrix[T]{m.re.Block(i, j, rows, cols), m.conj}
}

func (m Matrix[T]) someRows(i, n int) Matrix[T] { return m.block(i, 0, n, m.cols()) }

func (m Matrix[T]) row(i int) vector.Pairs[T] {
	return vector.Pairs[T]{Data: m.re.Ptr(i, 0), N: m.re.Cols(), Inc: m.re.ColStride()}
}

func (m Matrix[T]) pair(i, j int) *[2]T { return (*[2]T)(m.re.Address(i, j)) }

func widen[T strided.Float](z *[2]T, conj bool) complex128 {
	if conj {
		return complex(float64(z[0]), -float64(z[1]))
	}
	return complex(float64(z[0]), float64(z[1]))
}

func store[T strided.Float](to *[2]T, z complex128) { to[0], to[1] = T(real(z)), T(imag(z)) }

// parts views a row-major m as a real matrix of twice the columns.
func (m Matrix[T]) parts() strided.Matrix[T] {
	return strided.New((*T)(m.re.Data()), m.rows(), 2*m.cols(), m.re.RowStride(), 1)
}

// sign returns what multiplies the stored imaginary parts.
func (m Matrix[T]) sign() float64 {
	if m.conj {
		return -1
	}
	return 1
}

// borrow returns a row-major matrix with arbitrary contents.
func borrow[T strided.Float](rows, cols int) (Matrix[T], *scratch.Buffer) {
	parts, buffer := scratch.Matrix[T](rows, 2*cols)
	return Matrix[T]{re: strided.New((*T)(parts.Data()), rows, cols, parts.RowStride(), 2)}, buffer
}

// copyTo copies what m stores, and returns the view of dst that equals m.
func (m Matrix[T]) copyTo(dst Matrix[T]) Matrix[T] {
	const tile = 8 // rows, so that a transposition uses whole cache lines
	from, to := m.re.RowStride()*strided.Size[T](), dst.re.RowStride()*strided.Size[T]()
	for i := 0; i < m.rows(); i += tile {
		rows := min(tile, m.rows()-i)
		for j := range m.cols() {
			p, q := m.re.Address(i, j), dst.re.Address(i, j)
			for k := range rows {
				*(*[2]T)(unsafe.Add(q, k*to)) = *(*[2]T)(unsafe.Add(p, k*from))
			}
		}
	}
	return Matrix[T]{dst.re, m.conj}
}

// scale computes M := β·M. With β = 0 it does not read M.
func (m Matrix[T]) scale(beta complex128) {
	if beta == 1 || m.re.Empty() {
		return
	}
	if !m.rowMajor() {
		m = m.T()
	}
	for i := range m.rows() {
		vector.ComplexScal(beta, m.row(i))
	}
}

func conjugate(conj bool, z complex128) complex128 {
	if conj {
		return cmplx.Conj(z)
	}
	return z
}

// half returns where to cut n ≥ 8 so that the first part fills whole vectors.
func half(n int) int { return (n/2 + 4) &^ 7 }
