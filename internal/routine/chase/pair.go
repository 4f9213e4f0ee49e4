package chase

// Pair is [Tridiagonal] for the matrix with rows (a, b) and (b, d), which needs no scaling, and whose b is far from
// negligible. The first eigenvalue has the vector (c, s), and the second (−s, c).
func Pair(a, b, d float64) (first, second, c, s float64) {
	diagonal, beside, turns := [2]float64{a, d}, [1]float64{b}, [1]turn{}
	t := tridiagonal{d: diagonal[:], e: beside[:], turns: turns[:]}
	t.solvePair(0)
	return diagonal[0], diagonal[1], turns[0].c, turns[0].s
}
