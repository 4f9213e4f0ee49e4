package lapack

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/lapack"

	"github.com/goflame/goflame/internal/testkit"
)

func TestDggsvd3(t *testing.T) {
	onEachMatrix(t, false, func(t *testing.T, rnd *rand.Rand, a matrix, o *testkit.Operand[float64]) {
		m, n := a.Rows(), a.Cols()
		p := 1 + rnd.IntN(m+n)
		b := kinds[rnd.IntN(len(kinds))].draw(rnd, p, n)
		if x, y := norm1(a), norm1(b); x > 0 && y > 0 && math.Abs(math.Log2(x)-math.Log2(y)) > 900 {
			b = scaled(random(rnd, p, n), math.Sqrt(x)) // or a cosine or sine would underflow
		}
		bData, alpha, beta, work, swaps := data(b), zeros(n), zeros(n), nans(n+1), make([]int, n)
		uData, u := zeroMatrix(m, m)
		vData, v := zeroMatrix(p, p)
		qData, q := zeroMatrix(n, n)
		k, l, ok := impl.Dggsvd3(lapack.GSVDU, lapack.GSVDV, lapack.GSVDQ, m, n, p, o.Data, o.Stride, bData, n, alpha, beta,
			uData, m, vData, p, qData, n, work, len(work), swaps)
		if !ok {
			t.Fatalf("%d×%d: no convergence", m, n)
		}
		// [0 R] lies in A, and the rows that A lacks in B.
		r := build(k+l, n, func(i, j int) float64 {
			switch {
			case j < n-k-l+i:
				return 0
			case i < m:
				return *o.Ptr(i, j)
			}
			return bData[(i-k)*n+j]
		})
		cosines := build(m, k+l, func(i, j int) float64 { return when(i == j, alpha[j]) })
		sines := build(p, k+l, func(i, j int) float64 { return when(i+k == j, beta[j]) })
		checkOrthonormal(t, u)
		checkOrthonormal(t, v)
		checkOrthonormal(t, q)
		checkSmall(t, "A·Q − U·C·R", distance(a, q, product(u, product(cosines, r))), max(m, n), norm1(a))
		checkSmall(t, "B·Q − V·S·R", distance(b, q, product(v, product(sines, r))), max(p, n), norm1(b))
		for i := k; i < min(m, k+l); i++ {
			alpha[i], alpha[swaps[i]] = alpha[swaps[i]], alpha[i]
		}
		if slices.Reverse(alpha); !slices.IsSorted(alpha) {
			t.Fatalf("%d×%d: the swaps %v do not sort %v", m, n, swaps, alpha)
		}
	})
}
