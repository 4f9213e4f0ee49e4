package blas

import (
	"gonum.org/v1/gonum/blas"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/internal/strided"
)

// Programs may recover and compare these, so they are gonum's to the letter.
const (
	badDiag      = "blas: illegal diagonal"
	badLdA       = "blas: bad leading dimension of A"
	badLdB       = "blas: bad leading dimension of B"
	badLdC       = "blas: bad leading dimension of C"
	badSide      = "blas: illegal side"
	badTranspose = "blas: illegal transpose"
	badUplo      = "blas: illegal triangle"
	kLT0         = "blas: k < 0"
	mLT0         = "blas: m < 0"
	nLT0         = "blas: n < 0"
	shortA       = "blas: insufficient length of a"
	shortB       = "blas: insufficient length of b"
	shortC       = "blas: insufficient length of c"
	shortX       = "blas: insufficient length of x"
	zeroIncX     = "blas: zero x index increment"
)

func require(ok bool, complaint string) {
	if !ok {
		panic(complaint)
	}
}

func isTransposed(t blas.Transpose) bool {
	require(t == blas.NoTrans || t == blas.Trans || t == blas.ConjTrans, badTranspose)
	return t != blas.NoTrans
}

func isLeft(s blas.Side) bool {
	require(s == blas.Left || s == blas.Right, badSide)
	return s == blas.Left
}

func isUpper(ul blas.Uplo) bool {
	require(ul == blas.Upper || ul == blas.Lower, badUplo)
	return ul == blas.Upper
}

func isUnit(d blas.Diag) bool {
	require(d == blas.Unit || d == blas.NonUnit, badDiag)
	return d == blas.Unit
}

// stored returns the shape in memory of an operand that is used as rows×cols.
func stored(transposed bool, rows, cols int) (int, int) {
	if transposed {
		return cols, rows
	}
	return rows, cols
}

// holds reports whether data is long enough for a matrix. For an empty one
// it asks as much as gonum does, which is the padding of all rows but the last.
func holds[T flame.Float](data []T, rows, cols, stride int) bool {
	return rows == 0 || strided.Fits(rows, cols, stride, len(data))
}

// view returns checked data as the rows×cols operand that it stands for.
func view[T flame.Float](transposed bool, rows, cols int, data []T, stride int) strided.Matrix[T] {
	if transposed {
		return strided.Over(data, rows, cols, 1, stride)
	}
	return strided.Over(data, rows, cols, stride, 1)
}

// column returns the n ≥ 1 elements of x as a column. With a negative
// increment the vector starts at the end.
func column[T flame.Float](n int, x []T, inc int, tooShort string) strided.Matrix[T] {
	if n == 1 {
		inc = 1
	}
	step := max(inc, -inc)
	require(step > 0 && strided.Fits(n, 1, step, len(x)), tooShort)
	if inc < 0 {
		x = x[(n-1)*step:]
	}
	return strided.Over(x, n, 1, inc, 1)
}

// triangle returns one triangle of a, which has been transposed already if the flag says so.
func triangle[T flame.Float](a strided.Matrix[T], upper, transposed, unit bool) flame.Triangular[T] {
	switch square := flame.Matrix[T](a); {
	case upper != transposed && unit:
		return square.UnitUpper()
	case upper != transposed:
		return square.Upper()
	case unit:
		return square.UnitLower()
	default:
		return square.Lower()
	}
}
