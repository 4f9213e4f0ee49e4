// Package condition estimates the condition number of a matrix from its
// triangular factors, by Hager's method with Higham's refinements.
package condition

import (
	"math"

	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/driver/vector"
	"github.com/goflame/goflame/internal/routine/factored"
)

// mostColumns bounds the columns of the inverse that are tried. More seldom help.
const mostColumns = 4

// Reciprocal estimates 1/(‖A‖₁·‖A⁻¹‖₁) for an A that is not empty,
// given norm = ‖A‖₁. It needs room for three columns.
//
// The estimate of ‖A⁻¹‖₁ is a lower bound, and nearly always within a factor of
// 3. The result is 0 if a factor has a NaN or a zero on its diagonal, and may be
// if the true value is below about 2⁻⁸⁰⁰. If norm is NaN, so is the result.
func Reciprocal(norm float64, room []float64, a *factored.Matrix) float64 {
	if math.IsNaN(norm) {
		return norm
	}
	if norm == 0 || math.IsInf(norm, 1) {
		return 0
	}
	size := probeSize(norm)
	if found := estimate(a, size, room); 0 < found && found <= math.MaxFloat64 {
		return size / norm / found
	}
	return 0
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

// estimate returns the largest ‖A⁻¹·x‖₁ that it finds with ‖x‖₁ = size. What overflows
// in a solve is infinite or NaN from then on, so it shows in the norms, and so in the result.
func estimate(a *factored.Matrix, size float64, room []float64) float64 {
	n := a.Storage.Rows()
	x, ramp, signs := room[:n], room[n:][:n], room[2*n:][:n]
	// The climb starts from equal elements. A ramp with alternating signs catches the
	// matrices that mislead it, and costs least when the two solves overlap.
	even, step := size/float64(n), size/(1.5*float64(n)*float64(max(n-1, 1)))
	for i := range x {
		x[i], ramp[i], signs[i], step = even, step*float64(n-1+i), 0, -step
	}
	a.Solve(strided.Over(room, n, 2, 1, n))
	best, alternative := vector.Asum(vector.Of(x)), vector.Asum(vector.Of(ramp))

	// Each step moves to the column of A⁻¹ that the gradient points to, for as long as that gains.
	column, one := -1, strided.Over(x, n, 1, 1, n)
	for tries := 0; tries < mostColumns && n > 1 && best <= math.MaxFloat64 && takeSigns(x, signs, size); tries++ {
		a.Transpose()
		a.Solve(one)
		a.Transpose()
		if slope := vector.Asum(vector.Of(x)); !(slope <= math.MaxFloat64) {
			return slope
		}
		steepest := vector.Iamax(vector.Of(x))
		if column >= 0 && x[column] == math.Abs(x[steepest]) {
			break
		}
		column = steepest
		for i := 0; i < len(x); i++ { // a call to clear them would take longer
			x[i] = 0
		}
		x[column] = size
		a.Solve(one)
		norm := vector.Asum(vector.Of(x))
		if norm <= best {
			break
		}
		best = norm
	}
	return max(best, alternative)
}

// takeSigns replaces the elements of x by ±size, and reports whether any differs from that in signs, which it updates.
func takeSigns(x, signs []float64, size float64) (changed bool) {
	var differences uint64
	for i, v := range x {
		sign := math.Copysign(size, v)
		differences |= math.Float64bits(sign) ^ math.Float64bits(signs[i])
		x[i], signs[i] = sign, sign
	}
	return differences != 0
}
