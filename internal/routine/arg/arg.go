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

func IsLeft(s blas.Side, complaint string) bool {
	Require(s == blas.Left || s == blas.Right, complaint)
	return s == blas.Left
}

func IsUpper(ul blas.Uplo, complaint string) bool {
	Require(ul == blas.Upper || ul == blas.Lower, complaint)
	return ul == blas.Upper
}

func IsTransposed(t blas.Transpose, complaint string) bool {
	Require(t == blas.NoTrans || t == blas.Trans || t == blas.ConjTrans, complaint)
	return t != blas.NoTrans
}

func IsUnit(d blas.Diag, complaint string) bool {
	Require(d == blas.Unit || d == blas.NonUnit, complaint)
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
