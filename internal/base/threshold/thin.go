package threshold

// These say when a thin product goes to the kernels in vectors that copy nothing, if the strides suit them.

// ThinTerms is the most terms that those add up in a call. Their symmetric operands are so small that this bounds its time.
const ThinTerms = 256

// InnerGemm takes the size of the result, and the terms of each sum.
func InnerGemm[N int](m, n, k N) bool { return m <= 16 && n <= 16 && m*n <= 16 && k >= 8 && k <= 4096 }

// ScalarGemm is like [InnerGemm] for the kernel in scalars, if the other way would transpose B.
func ScalarGemm[N int](m, n, k N) bool { return m <= 3 && k <= 3 && n >= 8 }

// InnerSyrk takes the order of the result, and the terms of each sum.
func InnerSyrk[N int](order, terms N) bool { return order <= 9 && terms >= max(8, order+2) }

// InnerComplexSyrk is like [InnerSyrk]. For rank k, the other ways are slower.
func InnerComplexSyrk[N int](order, terms N, twice bool) bool {
	return order <= 9 && terms >= 8 && (!twice || terms >= order+2)
}

// WideSymm takes the order of the symmetric factor, and the other size of the product.
func WideSymm[N int](order, cols N) bool { return order <= 4 && cols >= 4 }

// WideComplexSymm is like [WideSymm].
func WideComplexSymm[N int](order, cols N) bool {
	return cols >= 4 && (order <= 4 || order <= 8 && cols <= 12)
}

// ThinComplexGemm is like [InnerGemm], and holds if any of the next three does.
func ThinComplexGemm[N int](m, n, k N) bool {
	return min(m, n) <= 6 || min(m, n) <= 12 && k >= 32 || max(m, n) <= 32 && k <= 2
}

// InnerComplexGemm is for contiguous terms.
func InnerComplexGemm[N int](m, n, k N) bool {
	return k >= 6 && (min(m, n) <= 3 || max(m, n) <= 6) || k >= 32 && min(m, n) <= 12
}

// WideComplexGemm is for a result with m ≤ n and contiguous rows.
func WideComplexGemm[N int](m, n, k N) bool {
	return n >= 4 && (m <= 3 || max(n, k) <= 32 && (k <= 2 || m <= 6 && m*n*k <= 400))
}

// ScalarComplexGemm is for a result with m ≤ n and any strides.
func ScalarComplexGemm[N int](m, n, k N) bool {
	return n <= 2 || m == 1 && min(n, k) < 16 || m <= 6 && max(n, k) <= 100 && m*n*k <= 400 && (m*n <= 60 || k <= 2)
}

// CopiesThinOperand reports whether it pays to copy one of the two thin operands of a complex product, to suit those kernels.
func CopiesThinOperand[N int](m, n, k N) bool {
	return min(m, n) <= 4 && min(max(m, n), k) >= 16 && max(m, n, k) <= 1<<13
}
