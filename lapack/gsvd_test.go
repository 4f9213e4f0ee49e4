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
	onEachMatrix(t, false, func(t *testing.T, rnd *rand.Rand, a matrix, _ *testkit.Operand[float64]) {
		m, n := a.Rows(), a.Cols()
		p := 1 + rnd.IntN(m+n)
		b := kinds[rnd.IntN(len(kinds))].draw(rnd, p, n)
		if x, y := norm1(a), norm1(b); x > 0 && y > 0 && math.Abs(math.Log2(x)-math.Log2(y)) > 900 {
			b = scaled(random(rnd, p, n), math.Sqrt(x)) // or a cosine or sine would underflow
		}
		checkGSVD(t, rnd, a, b)
	})
	// The rows end up with a diagonal element that is tiny beside the others.
	checkGSVD(t, newRand(), byRows(3, 1, 1e-9, 1e-11, 0.1, 1e-11, 1e-10, 0, 1e-10, 1e-9), byRows(3, 0, 1e-4, 0.01, 0, 1e-12, 1e-12, 0.1, 0, 1e-11))
}

func TestDggsvd3WhereASineUnderflows(t *testing.T) {
	const none, huge = lapack.GSVDNone, 0x1p1000
	a, alpha, beta := []float64{huge}, nans(1), nans(1)
	impl.Dggsvd3(none, none, none, 1, 1, 1, a, 1, []float64{0x1p-600}, 1, alpha, beta, nil, 1, nil, 1, nil, 1, nans(2), 2, make([]int, 1))
	if a[0] != huge || alpha[0] != 1 || beta[0] != 0 {
		t.Errorf("R = %g, cosine %g, sine %g", a, alpha, beta)
	}
}

func checkGSVD(t *testing.T, rnd *rand.Rand, a, b matrix) {
	m, n, p := a.Rows(), a.Cols(), b.Rows()
	x, releaseX := guard(t, rnd, a)
	defer releaseX()
	y, releaseY := guard(t, rnd, b)
	defer releaseY()
	u, v, q := output(t, rnd, true, m, m), output(t, rnd, true, p, p), output(t, rnd, true, n, n)
	alpha, beta, alone, swaps := nans(n), nans(n), nans(n), make([]int, n)
	const none = lapack.GSVDNone
	impl.Dggsvd3(none, none, none, m, n, p, slices.Clone(x.Data), x.Stride, slices.Clone(y.Data), y.Stride, alone, beta,
		nil, 1, nil, 1, nil, 1, nans(n+1), n+1, swaps)
	k, l, ok := impl.Dggsvd3(lapack.GSVDU, lapack.GSVDV, lapack.GSVDQ, m, n, p, x.Data, x.Stride, y.Data, y.Stride, alpha, beta,
		u.Data, u.Stride, v.Data, v.Stride, q.Data, q.Stride, nans(n+1), n+1, swaps)
	if !ok || !slices.Equal(alone, alpha) {
		t.Fatalf("%d×%d: converged: %t, cosines %g, but %g without vectors", m, n, ok, alpha, alone)
	}
	// [0 R] lies in A, and the rows that A lacks in B.
	r := build(k+l, n, func(i, j int) float64 {
		switch {
		case j < n-k-l+i:
			return 0
		case i < m:
			return *x.Ptr(i, j)
		}
		return *y.Ptr(i-k, j)
	})
	cosines := build(m, k+l, func(i, j int) float64 { return when(i == j, alpha[j]) })
	sines := build(p, k+l, func(i, j int) float64 { return when(i+k == j, beta[j]) })
	checkOrthonormal(t, u.Matrix)
	checkOrthonormal(t, v.Matrix)
	checkOrthonormal(t, q.Matrix)
	checkSmall(t, "A·Q − U·C·R", distance(a, q.Matrix, product(u.Matrix, product(cosines, r))), max(m, n), norm1(a))
	checkSmall(t, "B·Q − V·S·R", distance(b, q.Matrix, product(v.Matrix, product(sines, r))), max(p, n), norm1(b))
	for i := k; i < min(m, k+l); i++ {
		alpha[i], alpha[swaps[i]] = alpha[swaps[i]], alpha[i]
	}
	if slices.Reverse(alpha); !slices.IsSorted(alpha) {
		t.Fatalf("%d×%d: the swaps %v do not sort %v", m, n, swaps, alpha)
	}
}
