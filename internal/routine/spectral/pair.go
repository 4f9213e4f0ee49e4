package spectral

import "github.com/goflame/goflame/internal/routine/chase"

// symmetricPair is [Symmetric] for the usual matrix of order two, which needs no room. It reports whether A is one.
func symmetricPair(a matrix, upper, vectors bool, values []float64) (done bool) {
	top, beside, bottom := *a.Ptr(0, 0), a.Ptr(1, 0), *a.Ptr(1, 1)
	if upper {
		beside = a.Ptr(0, 1)
	}
	square := *beside * *beside
	if squares := top*top + square + bottom*bottom; !isOrdinary(squares) || square < 0x1p-90*squares {
		return false
	}
	first, second, c, s := chase.Pair(top, *beside, bottom)
	left, right := 0, 1
	if second < first {
		left, right = 1, 0
	}
	if values[left], values[right] = first, second; vectors {
		*a.Ptr(0, left), *a.Ptr(1, left), *a.Ptr(0, right), *a.Ptr(1, right) = c, s, -s, c
	}
	return true
}
