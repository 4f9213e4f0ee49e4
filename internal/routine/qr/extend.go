package qr

import "github.com/goflame/goflame/internal/driver/gemm"

// Extend computes C := Q·(X over zeros), for the square X at the top of a tall C as wide as v. It treats all the
// reflectors as one block, so that the zeros are never read. It destroys R, and takes two more squares for room.
func Extend(v matrix, tau []float64, c, s, w matrix) {
	n := len(tau)
	setUnitLower(v)
	gemm.Triangle(1, v.T(), v, 0, s, false)
	for j, t := range tau {
		*s.Ptr(j, j) = 1 / t
	}
	gemm.Gemm(1, v.Top(n).T(), c.Top(n), 0, w)
	(&block{s: s}).solve(false, w)
	gemm.Gemm(-1, v.Top(n), w, 1, c.Top(n))
	gemm.Gemm(-1, v.Below(n), w, 0, c.Below(n))
}
