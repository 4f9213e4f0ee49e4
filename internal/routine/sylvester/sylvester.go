// Package sylvester solves Sylvester and Lyapunov equations with general coefficients,
// by Bartels and Stewart's method on the derived loops of package sylv.
//
// The operands are not empty, their sizes agree, and their rows or columns are contiguous. They are only read.
package sylvester

import (
	"errors"
	"fmt"
	"math"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/driver/gemm"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/routine/eigen"
	"github.com/goflame/goflame/internal/routine/norm"
)

type matrix = strided.Matrix[float64]

// The errors are worded for package schur, which hands them on.
var (
	errNotFinite   = errors.New("schur: an operand holds a NaN or an infinity")
	errConvergence = errors.New("schur: the Schur form of a coefficient did not converge")
	errOverflow    = errors.New("schur: the solution overflows")
	errSingular    = fmt.Errorf("schur: the equation has no unique solution to working precision: %w", flame.ErrSingular)
)

// Solve returns the solution of A·X + X·B = C in new memory.
func Solve(a, b, c matrix) (matrix, error) {
	sizeA, sizeB, sizeC := largest(a), largest(b), largest(c)
	if !norm.IsFinite(max(sizeA, sizeB, sizeC)) {
		return matrix{}, errNotFinite
	}
	exponent := exponentOf(max(sizeA, sizeB))
	left, okA := schurForm(a, exponent)
	right, okB := schurForm(b, exponent)
	if !okA || !okB {
		return matrix{}, errConvergence
	}
	return solveReduced(reduced{s: left.T(), t: right.T()}, left.Z(), right.Z(), c, exponentOf(sizeC), exponent)
}

// SolveLyapunov returns the solution of A·X + X·Aᵀ = C, for a symmetric C that is stored in full.
func SolveLyapunov(a, c matrix) (matrix, error) {
	sizeA, sizeC := largest(a), largest(c)
	if !norm.IsFinite(max(sizeA, sizeC)) {
		return matrix{}, errNotFinite
	}
	exponent := exponentOf(sizeA)
	form, ok := schurForm(a, exponent)
	if !ok {
		return matrix{}, errConvergence
	}
	return solveReduced(reduced{s: form.T(), t: form.T(), symmetric: true}, form.Z(), form.Z(), c, exponentOf(sizeC), exponent)
}

// solveReduced returns U·Y·Vᵀ, where Y solves the reduced equation with Uᵀ·C·V. The coefficients have been divided by
// a power of two, and so is C. Then none is far from 1, and nothing can overflow unless the equation is singular.
func solveReduced(e reduced, u, v, c matrix, cExponent, exponent int) (matrix, error) {
	x, y := padded(c), padded(c)
	if e.isSingular(x) {
		return matrix{}, errSingular
	}
	if cExponent != 0 {
		move.Copy(x, c)
		ldexp(x, -cExponent)
		c = x
	}
	gemm.Gemm(1, u.T(), c, 0, y)
	e.product(y, v, x)
	if !e.solve(x, false) {
		return matrix{}, errSingular
	}
	gemm.Gemm(1, u, x, 0, y)
	e.product(y, v.T(), x)
	if ldexp(x, cExponent-exponent); cExponent > exponent && !norm.IsFinite(largest(x)) {
		return matrix{}, errOverflow
	}
	return x, nil
}

// schurForm returns the form of A divided by a power of two.
func schurForm(a matrix, exponent int) (eigen.Schur, bool) {
	form, ok := eigen.NewSchur(a)
	if ok {
		ldexp(form.T(), -exponent-math.Ilogb(form.Scale))
	}
	return form, ok
}

// padded returns a new matrix of the shape of a, with the row stride at which products are fastest.
func padded(a matrix) matrix {
	return strided.Make[float64](a.Rows(), scratch.Stride[float64](a.Cols())).Left(a.Cols())
}

func largest(a matrix) float64 { return norm.Whole(a).Largest() }

// exponentOf returns the power of two to divide an operand by, which is 0 if its size is harmless.
func exponentOf(size float64) int {
	const harmless = 32
	if _, exponent := math.Frexp(size); max(exponent, -exponent) > harmless {
		return exponent
	}
	return 0
}

// ldexp multiplies A by a power of two that need not be a float64.
func ldexp(a matrix, exponent int) {
	for exponent != 0 {
		step := min(max(exponent, -1000), 1000)
		move.Scale(math.Ldexp(1, step), a)
		exponent -= step
	}
}
