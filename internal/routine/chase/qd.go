package chase

import (
	"math"
	"slices"

	"github.com/goflame/goflame/internal/routine/norm"
	"github.com/goflame/goflame/internal/routine/workspace"
)

// Singular values alone need only the squares q and e of the two diagonals. A sweep of Fernando and Parlett's
// differential qd algorithm lowers all eigenvalues of BᵀB by a shift, takes no square root, and keeps their relative accuracy.

// SingularValues is Bidiagonal with the strict tolerance and no vectors.
func SingularValues(d, e []float64, room workspace.Room) (converged bool) {
	if !bySquares(d, e, room) {
		_, converged = Bidiagonal(d, e, matrix{}, matrix{}, Strict, room)
		return converged
	}
	return true
}

// bySquares leaves the matrix as it was if it fails, as it does if the values are too far apart to be squared.
func bySquares(d, above []float64, room workspace.Room) (done bool) {
	q, e, scale := room.Vector(len(d)), room.Vector(len(above)), norm.SafeScale(Largest(d, above), 32)
	for i, x := range d {
		q[i] = (scale * x) * (scale * x)
	}
	for i, x := range above {
		e[i] = (scale * x) * (scale * x)
	}
	// Values emerge at the bottom, the smallest first.
	if q[0] < q[len(e)] {
		slices.Reverse(q)
		slices.Reverse(e)
	}
	shift := lowerBound(q, e)
	if shift < 0x1p-400 || !sweepQD(q, e, shift) || !solveQD(q, e, shift) {
		return false
	}
	for i, square := range q {
		d[i] = math.Sqrt(square) / scale
	}
	return true
}

// solveQD replaces q by the eigenvalues of a block, to which it restores the shifts so far.
func solveQD(q, e []float64, shifted float64) (converged bool) {
	for sweeps := sweepsPerEigenvalue * len(q); sweeps > 0; sweeps-- {
		// No eigenvalue is below the shifts, so a change of ε times those to B·Bᵀ costs none of them a digit.
		lo, least := len(e), roundoff*shifted
		for lo > 0 && (e[lo-1] > least || e[lo-1]*q[lo] > least*least) {
			lo--
		}
		switch {
		case len(q)-lo == 1:
			q[lo] += shifted
		case len(q)-lo == 2:
			first, second := q[lo]+e[lo], q[lo+1]
			larger := (first + second + math.Sqrt((first-second)*(first-second)+4*e[lo]*second)) / 2
			q[lo], q[lo+1] = shifted+larger, shifted+q[lo]/larger*second
		case lo > 0:
			if !solveQD(q[lo:], e[lo:], shifted) {
				return false
			}
		default:
			shift := lowerBound(q, e)
			if shifted += shift; !sweepQD(q, e, shift) {
				return false
			}
			continue
		}
		if lo == 0 {
			return true
		}
		q, e = q[:lo], e[:lo-1]
	}
	return false
}

// lowerBound returns a step of Laguerre's method from zero towards the least eigenvalue, which it never passes.
// That takes the traces of (BᵀB)⁻¹ and of its square, and they follow from the columns of B⁻¹.
func lowerBound(q, e []float64) float64 {
	// The squared length of a column, and the sum of its squared products with those before.
	column, products := 1/q[0], 0.0
	first, second := column, column*column
	for i, above := range e {
		inverse := 1 / q[i+1]
		ratio := above * inverse
		products, column = ratio*(products+column*column), inverse+ratio*column
		first, second = first+column, second+(column*column+2*products)
	}
	const margin = 0x1p-34 // for the rounding here and in the sweep
	n := float64(len(q))
	if bound := n * (1 - margin) / (first + math.Sqrt((n-1)*(n*(1+margin)*second-first*first))); bound > 0 {
		return bound
	}
	return 0 // the traces have overflowed
}

// sweepQD reports whether the shift was indeed below every eigenvalue.
func sweepQD(q, e []float64, shift float64) (positive bool) {
	pivot := q[0] - shift
	q = q[:len(e)+1]
	for i, above := range e {
		if pivot < 0 {
			return false
		}
		q[i] = pivot + above
		ratio := q[i+1] / q[i]
		e[i], pivot = above*ratio, pivot*ratio-shift
	}
	q[len(e)] = pivot
	return pivot >= 0
}
