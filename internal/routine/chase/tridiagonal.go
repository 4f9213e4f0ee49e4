package chase

import (
	"math"
	"slices"

	"github.com/goflame/goflame/internal/driver/vector"
	"github.com/goflame/goflame/internal/routine/norm"
	"github.com/goflame/goflame/internal/routine/workspace"
)

// Tridiagonal replaces d by the eigenvalues, in no order, of the symmetric matrix with d on its diagonal
// and e beside it. It combines the rows of the basis as the eigenvectors say, and destroys e.
func Tridiagonal(d, e []float64, basis matrix, room workspace.Room) (converged bool) {
	turns := workspace.Records[turn](&room, len(d))
	for lo, hi := 0, 0; lo < len(d); lo = hi {
		if hi = BlockEnd(d, e, lo); hi-lo == 1 {
			continue
		}
		// Eigenvalues emerge at the bottom, which in a graded matrix must be the small end.
		reversed := math.Abs(d[lo]) <= math.Abs(d[hi-1])
		t := tridiagonal{d[lo:hi], e[lo : hi-1], rows(basis, lo, hi, reversed), reversed, turns}
		if !t.diagonalize() {
			return false
		}
	}
	return true
}

// BlockEnd returns where the block that starts at lo ends: at the first e that is negligible beside its neighbours.
func BlockEnd(d, e []float64, lo int) int {
	hi := lo + 1
	for hi < len(d) && math.Abs(e[hi-1]) > roundoff*math.Sqrt(math.Abs(d[hi-1]))*math.Sqrt(math.Abs(d[hi])) {
		hi++
	}
	return hi
}

const sweepsPerEigenvalue = 30

// isNegligible is the test of BlockEnd for the square of an element of a scaled block.
func isNegligible(above, square, below float64) bool {
	const floor = 0x1p-800 // a bulge would underflow on its way past less
	return square <= roundoff*roundoff*math.Abs(above*below)+floor
}

// A tridiagonal is one block, which may have been turned end over end.
type tridiagonal struct {
	d, e     []float64
	basis    matrix
	reversed bool
	turns    []turn
}

func (t *tridiagonal) diagonalize() (converged bool) {
	d, e, largest := t.d, t.e, Largest(t.d, t.e)
	scale, squares := norm.SafeScale(largest, 64), t.basis.Empty() && canBeSquared(e, largest)
	if squares {
		scale = norm.SafeScale(largest, 8)
	}
	t.transform(scale)
	defer t.transform(1 / scale)
	if squares {
		return diagonalizeSquares(d, e)
	}
	for hi, sweeps := len(d), sweepsPerEigenvalue*len(d); hi > 1; {
		lo := hi - 1
		for lo > 0 && !isNegligible(d[lo-1], e[lo-1]*e[lo-1], d[lo]) {
			lo--
		}
		if lo > 0 {
			e[lo-1] = 0
		}
		switch {
		case hi-lo == 1:
			hi = lo
		case hi-lo == 2:
			t.solvePair(lo)
			hi = lo
		case sweeps == 0:
			return false
		default:
			sweeps--
			sweepTridiagonal(d[lo:hi], e[lo:hi-1], t.turns)
			rotate(rows(t.basis, lo, hi, false), t.turns[:hi-lo-1])
		}
	}
	return true
}

// transform scales the block, and reverses it if it is to be.
func (t *tridiagonal) transform(scale float64) {
	if scale != 1 {
		vector.Scal(scale, vector.Of(t.d))
		vector.Scal(scale, vector.Of(t.e))
	}
	if t.reversed {
		slices.Reverse(t.d)
		slices.Reverse(t.e)
	}
}

// sweepTridiagonal takes one QR step with Wilkinson's shift, and records its rotations. A rotation
// keeps the trace, so what one diagonal element gains is carried over as the next one's loss.
func sweepTridiagonal(d, e []float64, turns []turn) {
	last := len(e)
	cotangent := (d[last-1] - d[last]) / (2 * e[last-1])
	lead := d[0] - d[last] + e[last-1]/(cotangent+math.Copysign(length(cotangent, 1), cotangent))
	c, s, gain := 1.0, 1.0, 0.0
	for i, next := range e {
		beside, diagonal := c*next, d[i]-gain
		bulge, r := s*next, 0.0
		if squares := lead*lead + bulge*bulge; squares > leastSquares {
			c, s, r = ordinaryGivens(lead, bulge, squares)
		} else {
			c, s, r = Givens(lead, bulge)
		}
		if i > 0 {
			e[i-1] = r
		}
		mixed := (d[i+1]-diagonal)*s + 2*beside*c
		gain, lead = s*mixed, c*mixed-beside
		d[i], turns[i] = diagonal+gain, turn{c, s}
	}
	d[last], e[last-1] = d[last]-gain, lead
}

// solvePair diagonalizes rows i and i + 1. In the matrix's own order, the eigenvalue of larger magnitude comes first.
func (t *tridiagonal) solvePair(i int) {
	first, second := &t.d[i], &t.d[i+1]
	if t.reversed {
		first, second = second, first
	}
	a, b, d := *first, t.e[i], *second
	// Jacobi's rotation: (c, s) belongs to a + b·tan, and (−s, c) to d − b·tan.
	tan := 2 * b / (a - d + math.Copysign(length(a-d, 2*b), a-d))
	c := 1 / math.Sqrt(1+tan*tan)
	if tan == 1 {
		c = -c
	}
	if s := tan * c; (a+d >= 0) == (a >= d) {
		*first, *second, t.turns[0] = a+b*tan, d-b*tan, turn{-c, -s}
	} else {
		*first, *second, t.turns[0] = d-b*tan, a+b*tan, turn{-s, c}
	}
	rotate(rows(t.basis, i, i+2, t.reversed), t.turns[:1])
}
