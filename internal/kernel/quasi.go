package kernel

import "unsafe"

// QuasiRow continues the solution of L·X + X·U = R, which overwrites R. L has the rows (A, B) and (C, A), or is
// the number A if XRow is 0. U is upper quasi-triangular, and its blocks of order two have equal diagonal elements too.
// The kernel goes from column J up to Cols, and stores the column at which it stops in the int at Done.
//
// It solves for two blocks of order two by a formula that can be unstable. So it stops early if the residual is over
// [QuasiTolerance] times the norms of the blocks and of their solution, or if the blocks' orders differ. The
// right-hand side of that block has then been brought up to date.
type QuasiRow struct {
	U, X, Done             unsafe.Pointer
	URow, UCol, XRow, XCol int
	J, Cols                int
	A, B, C                float64
}

// QuasiTolerance is four roundings, about what elimination with pivots leaves.
const QuasiTolerance = 0x1p-51
