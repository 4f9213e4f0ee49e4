// Package condition estimates the condition number of a matrix from its
// triangular factors, by Hager's method with Higham's refinements.
package condition

import (
	"math"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/trsm"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/driver/vector"
)

// mostColumns bounds the columns of the inverse that are tried. More seldom help.
const mostColumns = 4

// Reciprocal estimates 1/(‖A‖₁·‖A⁻¹‖₁) for the non-empty product A of one or
// two factors, given norm = ‖A‖₁. It needs room for two columns.
//
// The estimate of ‖A⁻¹‖₁ is a lower bound, and nearly always within a factor of
// 3. The result is 0 if a factor has a NaN or a zero on its diagonal, and may be
// if the true value is below about 2⁻⁸⁰⁰. If norm is NaN, so is the result.
func Reciprocal(norm float64, room []float64, factors ...flame.Triangular[float64]) float64 {
	if math.IsNaN(norm) {
		return norm
	}
	if norm == 0 || math.IsInf(norm, 1) {
		return 0
	}
	n := factors[0].Rows()
	e := estimator{x: room[:n], signs: room[n : 2*n], size: probeSize(norm)}
	e.count = copy(e.factors[:], factors)
	estimate := e.estimate()
	if e.overflowed || estimate == 0 {
		return 0
	}
	return e.size / norm / estimate
}

// probeSize returns the size for the right-hand sides. The solutions then have
// about size·κ/‖A‖, and the products on the way size·κ. It keeps both far from
// underflow, and from overflow unless κ is enormous, so the solves need no guards.
func probeSize(norm float64) float64 {
	switch {
	case norm < 0x1p-100:
		return math.Ldexp(1, max(math.Ilogb(norm), -900))
	case norm > 0x1p900:
		return 0x1p124
	}
	return 1
}

type estimator struct {
	factors    [2]flame.Triangular[float64] // a slice would move to the heap
	count      int
	x, signs   []float64
	size       float64
	overflowed bool
}

// solve computes x := A⁻¹·x, or A⁻ᵀ·x, and returns ‖x‖₁. What overflows in a
// solve is infinite or NaN from then on, so it shows in the norm.
func (e *estimator) solve(transposed bool) float64 {
	x := flame.Vector(e.x)
	for i, factor := range e.factors[:e.count] {
		if transposed {
			factor = e.factors[e.count-1-i].T()
		}
		trsm.Left(factor, x)
	}
	norm := vector.Asum(vector.Of(e.x))
	e.overflowed = e.overflowed || !(norm <= math.MaxFloat64)
	return norm
}

// estimate returns the largest ‖A⁻¹·x‖₁ that it finds with ‖x‖₁ = size.
func (e *estimator) estimate() float64 {
	n := float64(len(e.x))
	for i := range e.x {
		e.x[i] = e.size / n
	}
	best := e.solve(false)
	if n == 1 || e.overflowed {
		return best
	}
	best = e.climb(best)

	// A ramp with alternating signs catches the matrices that mislead the climb.
	step := e.size / (1.5 * n * (n - 1))
	for i := range e.x {
		e.x[i] = step * (n - 1 + float64(i)) * float64(1-i&1*2)
	}
	return max(best, e.solve(false))
}

// climb moves from the solution in x, whose norm is best, to the column of A⁻¹
// that the gradient points to, for as long as that gains.
func (e *estimator) climb(best float64) float64 {
	move.Clear(e.signs)
	column := -1
	for tries := 0; tries < mostColumns && e.takeSigns(); tries++ {
		e.solve(true)
		steepest := vector.Iamax(vector.Of(e.x))
		if e.overflowed || column >= 0 && e.x[column] == math.Abs(e.x[steepest]) {
			break
		}
		column = steepest
		move.Clear(e.x)
		e.x[column] = e.size
		norm := e.solve(false)
		if !(norm > best) {
			break
		}
		best = norm
	}
	return best
}

// takeSigns replaces the elements of x by ±size, and reports whether any sign differs from last time.
func (e *estimator) takeSigns() (changed bool) {
	var differences uint64
	for i, v := range e.x {
		sign := math.Copysign(e.size, v)
		differences |= math.Float64bits(sign) ^ math.Float64bits(e.signs[i])
		e.x[i], e.signs[i] = sign, sign
	}
	return differences != 0
}
