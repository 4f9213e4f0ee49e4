// Package sylvester solves Sylvester and Lyapunov equations with general coefficients,
// by Bartels and Stewart's method on the derived loops of package sylv.
//
// The operands are not empty, their sizes agree, and their rows or columns are contiguous. They are only read.
package sylvester

import (
	"errors"
	"fmt"
	"math"
	"sync/atomic"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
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

// Solve passes the solution of A·X + X·B = C to deliver, which must copy it, or else returns an error.
func Solve(a, b, c matrix, deliver func(x matrix)) error {
	sizeA, sizeB, sizeC := largest(a), largest(b), largest(c)
	if !norm.IsFinite(max(sizeA, sizeB, sizeC)) {
		return errNotFinite
	}
	exponent := exponentOf(max(sizeA, sizeB))
	left, okA := schurForm(a, exponent)
	defer left.Release()
	right, okB := schurForm(b, exponent)
	defer right.Release()
	if !okA || !okB {
		return errConvergence
	}
	e := equation{reduced: reduced{s: left.T(), t: right.T()}, u: left.Z(), v: right.Z(), c: c}
	return e.solveScaled(exponent, exponentOf(sizeC), deliver)
}

// SolveLyapunov is [Solve] for A·X + X·Aᵀ = C, with a symmetric C that is stored in full.
func SolveLyapunov(a, c matrix, deliver func(x matrix)) error {
	sizeA, sizeC := largest(a), largest(c)
	if !norm.IsFinite(max(sizeA, sizeC)) {
		return errNotFinite
	}
	exponent := exponentOf(sizeA)
	form, ok := schurForm(a, exponent)
	defer form.Release()
	if !ok {
		return errConvergence
	}
	e := equation{reduced: reduced{s: form.T(), t: form.T(), symmetric: true}, u: form.Z(), v: form.Z(), c: c}
	return e.solveScaled(exponent, exponentOf(sizeC), deliver)
}

// An equation has the solution X = U·Y·Vᵀ, where Y solves the reduced equation with Uᵀ·C·V.
type equation struct {
	reduced
	u, v, c, x matrix
	team       *workers.Team
	singular   atomic.Bool
}

// solveScaled is for coefficients that have been divided by a power of two, and divides C
// by another. Then none is far from 1, and nothing can overflow unless the equation is singular.
func (e *equation) solveScaled(exponent, cExponent int, deliver func(x matrix)) error {
	x, loan := scratch.AnyMatrix[float64](e.c.Rows(), e.c.Cols())
	defer loan.Release()
	if e.x = x; cExponent != 0 {
		move.Copy(x, e.c)
		ldexp(x, -cExponent)
		e.c = x
	}
	m, n := float64(x.Rows()), float64(x.Cols())
	e.team = workers.Hire(workers.Share(m*n*(m+n), threshold.ThreadProducts))
	defer e.team.Dismiss()
	if workers.Do(e.team, 2, e); e.singular.Load() {
		return errSingular
	}
	if ldexp(x, cExponent-exponent); cExponent > exponent && !norm.IsFinite(largest(x)) {
		return errOverflow
	}
	deliver(x)
	return nil
}

// Run tests the equation in task 0 and solves it in task 1. A substitution cannot keep two threads busy, but these two can.
func (e *equation) Run(task int) {
	y, loan := scratch.AnyMatrix[float64](e.x.Rows(), e.x.Cols())
	defer loan.Release()
	if task == 0 && e.isSingular(y) || task == 1 && !e.singular.Load() && !e.findX(y) {
		e.singular.Store(true)
	}
}

// findX reports whether the solution is finite. It overwrites y.
func (e *equation) findX(y matrix) bool {
	gemm.With(e.team, 1, e.u.T(), e.c, 0, y)
	if e.product(e.team, y, e.v, e.x); !e.solve(e.x) {
		return false
	}
	gemm.With(e.team, 1, e.u, e.x, 0, y)
	e.product(e.team, y, e.v.T(), e.x)
	return true
}

// schurForm returns the form of A divided by a power of two, in working memory.
func schurForm(a matrix, exponent int) (eigen.Schur, bool) {
	form, ok := eigen.BorrowSchur(a)
	if ok {
		ldexp(form.T(), -exponent-math.Ilogb(form.Scale))
	}
	return form, ok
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
