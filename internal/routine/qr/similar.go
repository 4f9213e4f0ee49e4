package qr

import (
	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/symm"
	"github.com/goflame/goflame/internal/driver/gemm"
	"github.com/goflame/goflame/internal/driver/move"
)

// Similar computes A := Qᵀ·A·Q in the upper triangle of the symmetric A, for the Q of a few reflectors in the columns of v.
// It takes for room a matrix three times as wide as v, and as high as v and a square together.
func Similar(v matrix, tau []float64, a, room matrix) {
	m, n := a.Rows(), len(tau)
	s, overlap, sides := room.Block(0, 0, n, n), room.Block(0, n, n, n), room.Block(n, 0, m, 3*n)
	plain, z := sides.Left(n), sides.Block(0, n, m, n)
	move.Copy(plain, v)
	setUnitLower(plain)
	move.Copy(sides.Beyond(2*n), plain)
	b := wholeBlock(plain, tau, s)

	// The result is A − V·Zᵀ − Z·Vᵀ, for X = A·V·S⁻ᵀ and Z = X − ½·V·S⁻¹·Vᵀ·X.
	_ = symm.Multiply(1, flame.Matrix[float64](a).SymmetricUpper(), flame.Matrix[float64](plain), 0, flame.Matrix[float64](z)) // the sizes agree
	b.solve(true, z.T())
	gemm.Gemm(1, plain.T(), z, 0, overlap)
	b.solve(true, overlap)
	gemm.Gemm(-0.5, plain, overlap, 1, z)
	gemm.Triangle(-1, sides.Left(2*n), sides.Beyond(n).T(), 1, a, true)
}
