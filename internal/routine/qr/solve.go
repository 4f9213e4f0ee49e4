package qr

import (
	"math"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/trsm"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/driver/vector"
	"github.com/goflame/goflame/internal/routine/norm"
)

// Solve factors the tall m×n matrix A and overwrites B, which has m rows.
//
// If transposed is false, the first n rows become the X that minimizes
// ‖A·X − B‖, and the others the residual in the basis of Q. If it is true, B
// becomes the X of least norm for which Aᵀ·X is the first n rows of B.
//
// A zero A gives a zero X. Otherwise, if R has a zero on its diagonal, Solve
// returns false and leaves B alone.
func Solve(transposed bool, a matrix, tau []float64, b matrix) bool {
	n := a.Cols()
	largest := norm.Largest(a)
	if largest == 0 {
		zero(b)
		return true
	}
	aScale := intoRange(largest)
	move.Scale(aScale, a)
	Factor(a, tau)
	square := a.Block(0, 0, n, n)
	defer scaleUpper(1/aScale, square)
	for j := range n {
		if *a.Ptr(j, j) == 0 {
			return false
		}
	}

	r, head := flame.Matrix[float64](square).Upper(), b.Block(0, 0, n, b.Cols())
	given, x := b, head
	if transposed {
		given, x = head, b
	}
	bScale := intoRange(norm.Largest(given))
	move.Scale(bScale, given)
	if transposed {
		trsm.Left(r.T(), flame.Matrix[float64](head))
		zero(b.Below(n))
		Apply(false, a, tau, b)
	} else {
		Apply(true, a, tau, b)
		trsm.Left(r, flame.Matrix[float64](head))
		move.Scale(1/bScale, b.Below(n))
	}
	move.Scale(aScale/bScale, x)
	return true
}

// intoRange returns a power of two that moves a matrix with this largest element
// well away from overflow and underflow. The quotient of any two is finite.
func intoRange(largest float64) float64 {
	switch {
	case largest < 0x1p-800:
		return 0x1p300
	case largest > 0x1p900 && largest <= math.MaxFloat64:
		return math.Ldexp(1, 900-math.Ilogb(largest)) // no further, or small elements would be lost
	}
	return 1
}

func scaleUpper(alpha float64, a matrix) {
	if alpha == 1 {
		return
	}
	for i := range a.Rows() {
		vector.Scal(alpha, vector.Row(a, i).Slice(i, a.Cols()))
	}
}
