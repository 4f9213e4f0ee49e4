package chase

import (
	"math"
	"slices"

	"github.com/goflame/goflame/internal/driver/vector"
	"github.com/goflame/goflame/internal/routine/workspace"
)

// The tolerances below which an element, relative to the singular values near it, is neglected.
const (
	// Classical is ε^⅞. It gives gonum's signs, but may leave a residual that large.
	Classical = 98.70149282610822 * roundoff
	Strict    = 4 * roundoff
)

// Bidiagonal replaces d by the singular values, in no order, of the matrix with d on its diagonal and e above it.
// It combines the rows of each basis as the singular vectors say. It returns the largest element that it neglected.
//
// The tests for convergence and the sweep without a shift are those of Demmel and Kahan, "Accurate singular
// values of bidiagonal matrices" (1990), so even the smallest values have a small relative error.
func Bidiagonal(d, e []float64, left, right matrix, tolerance float64, room workspace.Room) (neglected float64, converged bool) {
	n := len(d)
	b := bidiagonal{d: d, e: e, left: left, right: right, tolerance: tolerance}
	b.leftTurns, b.rightTurns = workspace.Records[turn](&room, n), workspace.Records[turn](&room, n)
	const sweepsPerValue = 12
	least, _ := leastValue(d, e, 0)
	floor := max(tolerance*least/math.Sqrt(float64(n)), float64(n)*float64(n)*0x1p-1020)
	upwards, start := false, n // of the block that the direction was chosen for
	for hi, steps := n, sweepsPerValue*float64(n)*float64(n); hi > 1; {
		lo := hi - 1
		for lo > 0 && math.Abs(e[lo-1]) > floor {
			lo--
		}
		if lo > 0 {
			b.neglect(&e[lo-1])
		}
		switch {
		case hi-lo == 1:
			hi = lo
		case hi-lo == 2:
			b.solvePair(lo)
			hi = lo
		case steps < 0:
			return b.neglected, false
		default:
			if hi <= start {
				upwards = math.Abs(d[lo]) < math.Abs(d[hi-1])
			}
			if b.step(lo, hi, upwards) {
				start, steps = lo, steps-float64(hi-lo)
			}
		}
	}
	for i, value := range d {
		if d[i] = math.Abs(value); value < 0 && !right.Empty() {
			vector.Scal(-1, vector.Row(right, i))
		}
	}
	return b.neglected, true
}

type bidiagonal struct {
	d, e                  []float64
	left, right           matrix
	leftTurns, rightTurns []turn
	tolerance, neglected  float64
}

func (b *bidiagonal) neglect(e *float64) {
	if size := math.Abs(*e); size > b.neglected {
		b.neglected = size
	}
	*e = 0
}

// leastValue estimates the smallest singular value, as 1/‖B⁻¹‖₁. It stops at the
// first element of e that is negligible at the tolerance, and returns that too.
func leastValue(d, e []float64, tolerance float64) (least float64, negligible *float64) {
	column := math.Abs(d[0])
	least = column
	for i, above := range e {
		if above = math.Abs(above); above <= tolerance*column && tolerance > 0 {
			return least, &e[i]
		}
		if column == 0 {
			break
		}
		if column = math.Abs(d[i+1]) * (column / (column + above)); column < least {
			least = column
		}
	}
	return least, nil
}

// step either neglects an element of the block from lo up to hi, or sweeps it.
// An upward sweep is a downward one of the transposed block, turned end over end.
func (b *bidiagonal) step(lo, hi int, upwards bool) (swept bool) {
	d, e, last := b.d[lo:hi], b.e[lo:hi-1], hi-lo-1
	left, right := b.left, b.right
	if upwards {
		left, right = right, left
		slices.Reverse(d)
		slices.Reverse(e)
		defer slices.Reverse(d)
		defer slices.Reverse(e)
	}
	if math.Abs(e[last-1]) <= b.tolerance*math.Abs(d[last]) {
		b.neglect(&e[last-1])
		return false
	}
	least, negligible := leastValue(d, e, b.tolerance)
	if negligible != nil {
		b.neglect(negligible)
		return false
	}
	// A shift would ruin the relative accuracy of values that are far below the largest.
	shift := 0.0
	if float64(len(b.d))*Classical*least > roundoff*Largest(d, e) {
		_, shift = pairValues(d[last-1], e[last-1], d[last])
	}
	if ratio := shift / d[0]; ratio*ratio >= roundoff {
		sweepShifted(d, e, shift, b.leftTurns, b.rightTurns)
	} else {
		sweepUnshifted(d, e, b.leftTurns, b.rightTurns)
	}
	rotate(rows(left, lo, hi, upwards), b.leftTurns[:last])
	rotate(rows(right, lo, hi, upwards), b.rightTurns[:last])
	return true
}

// sweepShifted takes the QR step of Golub and Kahan, and records its rotations.
func sweepShifted(d, e []float64, shift float64, left, right []turn) {
	// The first column of BᵀB − shift², over d[0].
	lead, bulge := (math.Abs(d[0])-shift)*(math.Copysign(1, d[0])+shift/d[0]), e[0]
	diagonal, above := d[0], e[0]
	for i := range e {
		var c, s, r float64
		if squares := lead*lead + bulge*bulge; squares > leastSquares {
			c, s, r = ordinaryGivens(lead, bulge, squares)
		} else {
			c, s, r = Givens(lead, bulge)
		}
		if right[i] = (turn{c, s}); i > 0 {
			e[i-1] = r
		}
		lead, above = c*diagonal+s*above, c*above-s*diagonal
		bulge, diagonal = s*d[i+1], c*d[i+1]

		if squares := lead*lead + bulge*bulge; squares > leastSquares {
			c, s, d[i] = ordinaryGivens(lead, bulge, squares)
		} else {
			c, s, d[i] = Givens(lead, bulge)
		}
		left[i] = turn{c, s}
		lead, diagonal = c*above+s*diagonal, c*diagonal-s*above
		if i+1 < len(e) {
			bulge, above = s*e[i+1], c*e[i+1]
		}
	}
	d[len(e)], e[len(e)-1] = diagonal, lead
}

// sweepUnshifted is sweepShifted for a shift of zero, in the form that has no subtractions.
func sweepUnshifted(d, e []float64, left, right []turn) {
	l, r := turn{c: 1}, turn{c: 1}
	for i := range e {
		var length float64
		if r.c, r.s, length = Givens(r.c*d[i], e[i]); i > 0 {
			e[i-1] = l.s * length
		}
		l.c, l.s, d[i] = Givens(l.c*length, r.s*d[i+1])
		left[i], right[i] = l, r
	}
	rest := r.c * d[len(e)]
	d[len(e)], e[len(e)-1] = l.c*rest, l.s*rest
}

// Flip rotates the columns of an upper bidiagonal matrix, and the basis for them, until it is lower bidiagonal.
// If e is as long as d, the matrix has one more column than rows, and that ends up zero.
func Flip(d, e []float64, basis matrix, room workspace.Room) {
	turns := workspace.Records[turn](&room, len(e))
	for i := range e {
		t := &turns[i]
		if t.c, t.s, d[i] = Givens(d[i], e[i]); i+1 < len(d) {
			e[i], d[i+1] = t.s*d[i+1], t.c*d[i+1]
		}
	}
	rotate(basis, turns)
}

// pairValues returns the singular values of the rows (f, g) and (0, h), for g ≠ 0. Their sum and
// difference are lengths, and their product is |f·h|.
func pairValues(f, g, h float64) (larger, smaller float64) {
	f, h = math.Abs(f), math.Abs(h)
	if f < h {
		f, h = h, f
	}
	larger = (length(f+h, g) + length(f-h, g)) / 2
	return larger, f / larger * h
}

// solvePair diagonalizes rows i and i + 1, with the value of larger magnitude first.
func (b *bidiagonal) solvePair(i int) {
	f, g, h := b.d[i], b.e[i], b.d[i+1]
	mirrored := math.Abs(f) < math.Abs(h)
	if mirrored {
		f, h = h, f
	}
	sum, difference := math.Abs(f)+math.Abs(h), math.Abs(f)-math.Abs(h)
	outer, inner := length(sum, g), length(difference, g)
	larger := math.Copysign((outer+inner)/2, f)

	// The right vector has the tangent (σ² − f²)/(f·g), where σ − |f| can be had without cancellation.
	var l, r turn
	r.c, r.s, _ = Givens(2*f/(larger+f), math.Copysign(1, f)*(g/(outer+sum)+g/(inner+difference)))
	if r.s < 0 && math.Abs(f) < roundoff*math.Abs(g) {
		r, larger = turn{-r.c, -r.s}, -larger
	}
	l = turn{(f*r.c + g*r.s) / larger, h / larger * r.s}
	if b.d[i], b.d[i+1] = larger, f/larger*h; mirrored {
		l, r = turn{r.s, r.c}, turn{l.s, l.c}
	}
	b.leftTurns[0], b.rightTurns[0] = l, r
	rotate(rows(b.left, i, i+2, false), b.leftTurns[:1])
	rotate(rows(b.right, i, i+2, false), b.rightTurns[:1])
}
