package qr

import (
	"math"

	"github.com/goflame/goflame/internal/driver/vector"
)

// Reflector overwrites x with v, such that I − τ·(1, v)·(1, v)ᵀ takes (α, x) to (β, 0).
// If x is zero, so is τ.
func Reflector(alpha float64, x vector.View[float64]) (beta, tau float64) {
	if x.N == 0 {
		return alpha, 0
	}
	below := vector.Dot(x, x)
	squares := alpha*alpha + below
	if !(0x1p-900 < below && squares < 0x1p1000) {
		return carefulReflector(alpha, x)
	}
	beta = -math.Copysign(math.Sqrt(squares), alpha)
	vector.Scal(1/(alpha-beta), x)
	return beta, (beta - alpha) / beta
}
