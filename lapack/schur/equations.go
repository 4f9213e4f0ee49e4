package schur

import (
	"gonum.org/v1/gonum/mat"

	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/driver/vector"
	"github.com/goflame/goflame/internal/routine/sylvester"
)

// Sylvester stores in dst the solution X of
//
//	A·X + X·B = C,
//
// by the method of Bartels and Stewart. A is m×m, B is n×n, and C is m×n. An empty dst is resized,
// and dst may be one of the operands. Sylvester panics with [mat.ErrSquare] if A or B is not
// square, with [mat.ErrZeroLength] if one is empty, and with [mat.ErrShape] if C or dst does not fit.
//
// The solution is unique unless A and −B share an eigenvalue. If they do, or would after a change the
// size of rounding errors in their norms, the error wraps [github.com/goflame/goflame/flame.ErrSingular],
// whatever C is. It is also an error if an operand is not finite, if X overflows, or if a Schur form
// does not converge. Nothing overflows on the way to a finite X. After an error dst is as it was.
//
// The test is on norms, so it may refuse a system whose states have very different
// units, such as the position and speed of a fast oscillator. Scale the states first.
func Sylvester(dst *mat.Dense, a, b, c mat.Matrix) error {
	m, n := order(a), order(b)
	if rows, cols := c.Dims(); rows != m || cols != n {
		panic(mat.ErrShape)
	}
	requireShape(dst, m, n)
	return sylvester.Solve(view(a), view(b), view(c), func(x matrix) { move.Copy(sized(dst, m, n), x) })
}

// Lyapunov stores in dst the symmetric solution X of
//
//	A·X + X·Aᵀ = C.
//
// It is [Sylvester] with B = Aᵀ, in less time. The solution is unique unless
// two eigenvalues of A add up to zero, or one is zero.
func Lyapunov(dst *mat.SymDense, a mat.Matrix, c mat.Symmetric) error {
	n := order(a)
	if rows, cols := c.Dims(); rows != n || cols != n {
		panic(mat.ErrShape)
	}
	requireShape(dst, n, n)
	return sylvester.SolveLyapunov(view(a), view(c), func(x matrix) {
		if dst.IsEmpty() {
			dst.ReuseAsSym(n)
		}
		upper := over(n, n, dst.RawSymmetric().Data, dst.RawSymmetric().Stride)
		for i := range n {
			vector.Copy(vector.Row(upper, i).Slice(i, n), vector.Row(x, i).Slice(i, n))
		}
	})
}
