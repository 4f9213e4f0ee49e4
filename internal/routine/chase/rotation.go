// Package chase is the implicit QR iteration, which chases a bulge along a symmetric
// tridiagonal or an upper bidiagonal matrix until it is diagonal. For values alone it has forms on squares.
//
// The signs of the vectors follow from every choice that the iteration makes: its direction,
// its shifts, when it neglects an element, and which of two opposite rotations it
// takes. Programs print those signs, so the choices here are the ones that gonum makes.
//
// A basis is a matrix from a [workspace.Room] with a vector in each row, so that a rotation
// combines two contiguous rows. It is empty if no vectors are wanted.
package chase

import (
	"math"
	"unsafe"

	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/kernel"
	"github.com/goflame/goflame/internal/routine/workspace"
)

type matrix = strided.Matrix[float64]

const roundoff = 0x1p-53

// A turn is the plane rotation x, y := c·x + s·y, c·y − s·x.
type turn struct{ c, s float64 }

// Size returns the room that any function here takes, for a matrix of order n.
func Size(n int) int { return 2 * workspace.RecordsSize[turn](n) }

// Givens returns the rotation with c ≥ 0 that takes (f, g) to (r, 0). Their squares must not overflow.
func Givens(f, g float64) (c, s, r float64) {
	switch squares := f*f + g*g; {
	case squares > leastSquares:
		return ordinaryGivens(f, g, squares)
	case g == 0:
		return 1, 0, f
	}
	c, s, r = Givens(f*0x1p700, g*0x1p700)
	return c, s, r * 0x1p-700
}

// A sum of squares above leastSquares has lost nothing to underflow.
const leastSquares = 0x1p-900

// ordinaryGivens is Givens for such a sum. The sweeps call it themselves, because it is
// inlined, and a call would add a round trip through memory to their chain of dependences.
func ordinaryGivens(f, g, squares float64) (c, s, r float64) {
	r = math.Sqrt(squares)
	sign := signs[math.Float64bits(f+0)>>63] // −0 + 0 is +0
	return sign * f / r, sign * g / r, sign * r
}

var signs = [2]float64{1, -1}

// length returns √(x² + y²), which must not overflow.
func length(x, y float64) float64 {
	if squares := x*x + y*y; leastSquares < squares && squares < 0x1p1000 {
		return math.Sqrt(squares)
	}
	return math.Hypot(x, y)
}

// rotate applies turn i to rows i and i + 1 of a basis, for each i in order.
func rotate(basis matrix, turns []turn) {
	if basis.Empty() {
		return
	}
	var args kernel.Rotations
	args.ARow, args.Cols = basis.RowStride(), workspace.Whole(basis.Cols())
	for i := 0; i < len(turns); i += args.Count {
		if args.Count = len(turns) - i; args.Count*args.Cols > threshold.CallElements {
			args.Count = max(threshold.CallElements/args.Cols, 1)
		}
		args.A, args.Turns = basis.Address(i, 0), unsafe.Pointer(&turns[i])
		asm.Rotations().Call(&args)
	}
}

// rows returns the vectors from lo up to hi of a basis, perhaps in reverse order.
func rows(basis matrix, lo, hi int, reversed bool) matrix {
	if basis.Empty() {
		return basis
	}
	if basis = basis.Block(lo, 0, hi-lo, basis.Cols()); reversed {
		return basis.ReverseRows()
	}
	return basis
}

// Largest returns the largest magnitude in a diagonal and beside it.
func Largest(d, e []float64) (size float64) {
	for _, part := range [2][]float64{d, e} {
		for _, x := range part {
			if x = math.Abs(x); x > size {
				size = x
			}
		}
	}
	return size
}
