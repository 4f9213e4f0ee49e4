package chase

import (
	"math"
	"slices"
)

// Without vectors only the squares of e, c and s matter, and a sweep needs no square
// root (Pal, Walker and Kahan; see Parlett, "The Symmetric Eigenvalue Problem").

// canBeSquared reports whether a block whose largest element is given is far from underflow in such a sweep.
func canBeSquared(e []float64, largest float64) bool {
	return largest > 0x1p-1000 && !slices.ContainsFunc(e, func(x float64) bool { return math.Abs(x) <= 0x1p-150*largest })
}

// diagonalizeSquares replaces d by the eigenvalues of a block whose largest element is near 1.
func diagonalizeSquares(d, e []float64) (converged bool) {
	for i, x := range e {
		e[i] = x * x
	}
	for hi, sweeps := len(d), sweepsPerEigenvalue*len(d); hi > 1; {
		lo := hi - 1
		for lo > 0 && !isNegligible(d[lo-1], e[lo-1], d[lo]) {
			lo--
		}
		if lo > 0 {
			e[lo-1] = 0
		}
		if hi-lo == 1 {
			hi = lo
			continue
		}
		// The eigenvalues of the last two rows lie this far outside their diagonal elements.
		half := (d[hi-1] - d[hi-2]) / 2
		outside := e[hi-2] / (half + math.Copysign(math.Sqrt(half*half+e[hi-2]), half))
		switch {
		case hi-lo == 2:
			d[lo], d[lo+1], hi = d[lo]-outside, d[lo+1]+outside, lo
		case sweeps == 0:
			return false
		default:
			sweeps--
			sweepSquares(d[lo:hi], e[lo:hi-1], d[hi-1]+outside)
		}
	}
	return true
}

// sweepSquares takes one QR step. Pivot is the square of the element of R that the
// next rotation starts from, and γ is that element times the last cosine.
func sweepSquares(d, e []float64, shift float64) {
	gamma := d[0] - shift
	pivot, cos2, sin2 := gamma*gamma, 1.0, 0.0
	d = d[:len(e)+1]
	for i, beside := range e {
		sum := pivot + beside
		if i > 0 {
			e[i-1] = sin2 * sum
		}
		// No division waits for another, since their latency is what a sweep costs.
		before, limit := gamma, cos2*beside
		cos2, sin2 = pivot/sum, beside/sum
		secant2 := sum / pivot
		gamma = cos2*(d[i+1]-shift) - sin2*before
		d[i] = before + (d[i+1] - gamma)
		if pivot = gamma * gamma * secant2; secant2 > 0x1p400 {
			pivot = limit
		}
	}
	d[len(e)], e[len(e)-1] = gamma+shift, sin2*pivot
}
