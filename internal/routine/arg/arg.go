// Package arg checks the arguments of gonum's interfaces, for packages blas and
// lapack. A check panics with the complaint that it is given, since gonum words
// those differently in its BLAS and its LAPACK.
package arg

import (
	"gonum.org/v1/gonum/blas"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/internal/base/strided"
)

// Require panics unless ok.
func Require(ok bool, complaint string) {
	if !ok {
		panic(complaint)
	}
}

// RequireMatrix checks that length elements hold a matrix, which may have no rows.
func RequireMatrix(rows, cols, stride, length int, complaint string) {
	if rows != 0 && !strided.Fits(rows, cols, stride, length) {
		panic(complaint)
	}
}

// IsPlain reports whether length elements hold a matrix that is not empty, and that any view can hold. It is
// much quicker than the checks in gonum's order, which a routine therefore makes only if an operand is not plain.
func IsPlain(rows, cols, stride, length int) bool {
	return uint((rows-1)|(cols-1)|(stride-cols)) <= strided.Limit/4 && int64(rows-1)*int64(stride)+int64(cols) <= int64(length)
}

// The next four do not call Require, whose condition the compiler would store before it branches.

func IsLeft(s blas.Side, complaint string) bool {
	if s != blas.Left && s != blas.Right {
		panic(complaint)
	}
	return s == blas.Left
}

func IsUpper(ul blas.Uplo, complaint string) bool {
	if ul != blas.Upper && ul != blas.Lower {
		panic(complaint)
	}
	return ul == blas.Upper
}

func IsTransposed(t blas.Transpose, complaint string) bool {
	if t != blas.NoTrans && t != blas.Trans && t != blas.ConjTrans {
		panic(complaint)
	}
	return t != blas.NoTrans
}

func IsUnit(d blas.Diag, complaint string) bool {
	if d != blas.NonUnit && d != blas.Unit {
		panic(complaint)
	}
	return d == blas.Unit
}

// Triangle returns the triangle of a that the flags name.
func Triangle[T flame.Float](a strided.Matrix[T], upper, unit bool) flame.Triangular[T] {
	switch square := flame.Matrix[T](a); {
	case upper && unit:
		return square.UnitUpper()
	case upper:
		return square.Upper()
	case unit:
		return square.UnitLower()
	default:
		return square.Lower()
	}
}
