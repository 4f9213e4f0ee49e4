package diagonal

import (
	"unsafe"

	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/driver/gemm"
	"github.com/goflame/goflame/internal/kernel"
)

type matrix = strided.Matrix[float64]

// Substitute overwrites a small C with the solution of L·X + X·U = C. L is lower and U is upper quasi-triangular: an
// element just beyond the diagonal that is not zero makes a block of order two, whose diagonal elements are equal.
func Substitute(l, u, c matrix) {
	var j int
	var args kernel.QuasiRow
	args.U, args.Done, args.Cols = u.Data(), unsafe.Pointer(&j), c.Cols()
	args.URow, args.UCol, args.XCol = u.RowStride(), u.ColStride(), c.ColStride()
	for i, last := 0, 0; i < c.Rows(); i = last + 1 {
		last = lastOfBlock(l, i)
		gemm.Gemm(-1, l.Block(i, 0, last+1-i, i), c.Top(i), 1, c.Block(i, 0, last+1-i, c.Cols()))
		args.X, args.XRow = c.Address(i, 0), (last-i)*c.RowStride()
		args.A, args.B, args.C = *l.Ptr(i, i), *l.Ptr(i, last), *l.Ptr(last, i)
		for args.J = 0; args.J < c.Cols(); {
			if asm.QuasiRow().Call(&args); j == c.Cols() {
				break
			}
			args.J = withPivots(l, u, c, i, last, j) + 1
		}
	}
}

// withPivots solves for the block in rows i to bottom that starts in column j, and returns its last column.
func withPivots(l, u, c matrix, i, bottom, j int) (right int) {
	right = lastOfBlock(u.T(), j)
	x := Sylvester(bottom+1-i, right+1-j, corners(l, i, bottom, i, bottom), corners(u, j, right, j, right), corners(c, i, bottom, j, right), 0)
	// Backwards, so that what is stored last is right for blocks of either order.
	*c.Ptr(bottom, right) = x.D
	*c.Ptr(bottom, j) = x.C
	*c.Ptr(i, right) = x.B
	*c.Ptr(i, j) = x.A
	return right
}

// lastOfBlock returns the last row of the diagonal block that starts in row i of a lower quasi-triangle.
func lastOfBlock(l matrix, i int) int {
	if i+1 < l.Rows() && *l.Ptr(i, i+1) != 0 {
		return i + 1
	}
	return i
}

func corners(m matrix, top, bottom, left, right int) Block {
	return Block{*m.Ptr(top, left), *m.Ptr(top, right), *m.Ptr(bottom, left), *m.Ptr(bottom, right)}
}
