package norm

import "math"

// IsFinite reports whether a norm is neither infinite nor NaN.
func IsFinite(size float64) bool { return size <= math.MaxFloat64 }

// SafeScale returns the power of two nearest to 1 that takes a size to between 2^±limit, or thereabouts.
func SafeScale(size float64, limit int) float64 {
	if size == 0 || 0x1p-8 <= size && size <= 0x1p8 && limit >= 8 {
		return 1
	}
	exponent := math.Ilogb(size)
	return math.Ldexp(1, min(max(exponent, -limit), limit)-exponent)
}
