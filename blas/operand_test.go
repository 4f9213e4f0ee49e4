package blas

import (
	"math"
	"math/cmplx"
	"reflect"
	"unsafe"

	"github.com/goflame/goflame/internal/testkit"
)

// An operand is a matrix, or a vector as one column, in any storage and any of the four types.
type operand struct {
	rows, cols int
	length     int // of the shortest slice that gonum accepts
	// place returns where an element is stored, or −1.
	place func(i, j int) int

	symmetric, hermitian, unit bool
	// values has what is stored, by rows, and zeros elsewhere.
	values []complex128
}

func general(rows, cols, stride int) *operand {
	return &operand{rows: rows, cols: cols, length: max(0, (rows-1)*stride+cols), place: func(i, j int) int { return i*stride + j }}
}

func strip(n, inc int) *operand {
	last := max(n-1, 0) * max(inc, -inc)
	return &operand{rows: n, cols: 1, length: last + min(n, 1), place: func(i, _ int) int {
		if inc < 0 {
			return last + i*inc
		}
		return i * inc
	}}
}

func bandOf(rows, cols, below, above, stride int) *operand {
	o := general(min(rows, cols+below), below+above+1, stride)
	o.rows, o.cols, o.place = rows, cols, func(i, j int) int {
		if j < i-below || j > i+above {
			return -1
		}
		return i*stride + below + j - i
	}
	return o
}

func packedOf(upper bool, n int) *operand {
	o := &operand{rows: n, cols: n, length: n * (n + 1) / 2}
	o.place = func(i, j int) int {
		if upper {
			return o.length - (n-i)*(n-i+1)/2 + j - i
		}
		return i*(i+1)/2 + j
	}
	return o
}

// keepTriangle forgets the places outside one triangle.
func (o *operand) keepTriangle(upper bool) {
	place := o.place
	o.place = func(i, j int) int {
		if i == j && o.unit || i != j && i < j != upper {
			return -1
		}
		return place(i, j)
	}
}

func (o *operand) each(do func(i, j, place int)) {
	for i := range o.rows {
		for j := range o.cols {
			if place := o.place(i, j); place >= 0 {
				do(i, j, place)
			}
		}
	}
}

// A matrix gives its elements, implied ones included.
type matrix func(i, j int) complex128

func (m matrix) transposed(conj bool) matrix {
	if conj {
		return func(i, j int) complex128 { return cmplx.Conj(m(j, i)) }
	}
	return func(i, j int) complex128 { return m(j, i) }
}

func (o *operand) matrix(values []complex128) matrix {
	return func(i, j int) complex128 {
		switch {
		case i == j && o.unit:
			return 1
		case i == j && o.hermitian:
			return complex(real(values[i*o.cols+j]), 0)
		case i != j && o.hermitian:
			return values[i*o.cols+j] + cmplx.Conj(values[j*o.cols+i])
		case i != j && o.symmetric:
			return values[i*o.cols+j] + values[j*o.cols+i]
		}
		return values[i*o.cols+j]
	}
}

// A number is one of the four element types, by its letter in the names of routines.
type number byte

func (n number) isComplex() bool { return n == 'C' || n == 'Z' }
func (n number) isSingle() bool  { return n == 'S' || n == 'C' }

var goTypes = map[number]reflect.Type{'S': reflect.TypeFor[float32](), 'D': reflect.TypeFor[float64](), 'C': reflect.TypeFor[complex64](), 'Z': reflect.TypeFor[complex128]()}

func (n number) goType() reflect.Type {
	return goTypes[n]
}

func (n number) round(z complex128) complex128 {
	if !n.isComplex() {
		z = complex(real(z), 0)
	}
	if n.isSingle() {
		return complex128(complex64(z))
	}
	return z
}

func (n number) gamma(roundings int) float64 {
	if n.isSingle() {
		return testkit.Gamma[float32](roundings)
	}
	return testkit.Gamma[float64](roundings)
}

var nan = complex(math.NaN(), math.NaN())

// memory is a slice of any of the four types, as words of four bytes.
type memory struct {
	number
	words []float32
	size  int // words in an element
}

func (m memory) len() int { return len(m.words) / m.size }

func (m memory) slice() reflect.Value {
	return reflect.SliceAt(m.goType(), unsafe.Pointer(unsafe.SliceData(m.words)), m.len())
}

func (m memory) get(i int) complex128 {
	switch p := unsafe.Pointer(&m.words[i*m.size]); m.number {
	case 'S':
		return complex(float64(*(*float32)(p)), 0)
	case 'D':
		return complex(*(*float64)(p), 0)
	case 'C':
		return complex128(*(*complex64)(p))
	default:
		return *(*complex128)(p)
	}
}

func (m memory) set(i int, z complex128) {
	switch p := unsafe.Pointer(&m.words[i*m.size]); m.number {
	case 'S':
		*(*float32)(p) = float32(real(z))
	case 'D':
		*(*float64)(p) = real(z)
	case 'C':
		*(*complex64)(p) = complex64(z)
	default:
		*(*complex128)(p) = z
	}
}

func (m memory) bytes() []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(m.words))), 4*len(m.words))
}
