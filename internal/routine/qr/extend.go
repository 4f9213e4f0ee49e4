package qr

import "github.com/goflame/goflame/internal/driver/gemm"

// Extend computes C := Q·(X over zeros), for the square X at the top of a tall C as wide as v. It treats all the
// reflectors as one block, so that the zeros are never read. It destroys R, and takes two more squares for room.
func Extend(v matrix, tau []float64, c, s, w matrix) {
	n := len(tau)
	setUnitLower(v)
	b := wholeBlock(v, tau, s)
	gemm.Gemm(1, v.Top(n).T(), c.Top(n), 0, w)
	b.solve(false, w)
	gemm.Gemm(-1, v.Top(n), w, 1, c.Top(n))
	gemm.Gemm(-1, v.Below(n), w, 0, c.Below(n))
}

// wholeBlock returns the block of reflectors that have their ones and zeros stored, with its triangle in s.
func wholeBlock(v matrix, tau []float64, s matrix) block {
	gemm.Triangle(1, v.T(), v, 0, s, false)
	for j, t := range tau {
		*s.Ptr(j, j) = 1 / t
	}
	return block{top: v, s: s}
}
