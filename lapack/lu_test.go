package lapack

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/blas"

	"github.com/goflame/goflame/internal/testkit"
)

func checkPivots(t testkit.Failer, m int, ipiv []int) {
	t.Helper()
	for i, row := range ipiv {
		if row < i || row >= m {
			t.Fatalf("pivot %d of %d rows is %d", i, m, row)
		}
	}
}

func checkLU(t testkit.Failer, rnd *rand.Rand, a matrix) {
	m, n := a.Rows(), a.Cols()
	k := min(m, n)
	o, release := guard(t, rnd, a)
	defer release()
	ipiv, free := testkit.Guarded[int](k, true)
	defer free()
	ok := impl.Dgetrf(m, n, o.Data, o.Stride, ipiv)
	checkPivots(t, m, ipiv)
	l, u := part(o.Block(0, 0, m, k), false, true), part(o.Block(0, 0, k, n), true, false)
	if largest := slices.Max(data(weighted(l, func(i, j int) float64 { return *l.Ptr(i, j) }))); !(largest <= 1) {
		t.Fatalf("%d×%d: a multiplier has size %g", m, n, math.Sqrt(largest))
	}
	if diagonal := build(1, k, func(_, j int) float64 { return *u.Ptr(j, j) }); ok == slices.Contains(data(diagonal), 0) {
		t.Fatalf("%d×%d: ok = %t with the diagonal %g", m, n, ok, data(diagonal))
	}
	rows := make([]int, m)
	for i := range rows {
		rows[i] = i
	}
	for i, other := range ipiv {
		rows[i], rows[other] = rows[other], rows[i]
	}
	permuted := build(m, n, func(i, j int) float64 { return *a.Ptr(rows[i], j) })
	checkColumns(t, "L·U − P·A", distance(l, u, permuted), max(m, n), a)
}

func TestDgetrf(t *testing.T) {
	eachMatrix(t, func(t *testing.T, rnd *rand.Rand, a matrix) { checkLU(t, rnd, a) })
	rnd := newRand()
	checkLU(t, rnd, random(rnd, sized(301, 50), sized(270, 40)))
}

func TestDgetrfOfSubnormals(t *testing.T) {
	testkit.EachISA(t, func(t *testing.T) {
		const tiny = 0x1p-1040
		a := []float64{4 * tiny, 2 * tiny, tiny}
		if ok := impl.Dgetrf(3, 1, a, 1, make([]int, 1)); !ok || !slices.Equal(a, []float64{4 * tiny, 0.5, 0.25}) {
			t.Errorf("got %g, %t", a, ok)
		}
	})
}

func TestDgesvAndDgetrs(t *testing.T) {
	testkit.EachISA(t, func(t *testing.T) {
		rnd := newRand()
		for _, n := range []int{1, 2, 5, 8, 17, 40, 71} {
			for _, c := range [][2]float64{{2, 1}, {1e8, 1}, {0.1 / eps, 1}, {100, 0x1p1000}, {100, 0x1p-960}} {
				checkSolves(t, rnd, scaled(withCondition(rnd, n, n, c[0]), c[1]), random(rnd, n, 1+rnd.IntN(2)*rnd.IntN(40)))
			}
		}
	})
}

func checkSolves(t *testing.T, rnd *rand.Rand, a, solution matrix) {
	n, ipiv := a.Rows(), make([]int, a.Rows())
	lu, releaseA := guard(t, rnd, a)
	defer releaseA()
	check := func(a matrix, solve func(x *testkit.Operand[float64])) {
		b := product(a, solution)
		x, release := guard(t, rnd, b)
		defer release()
		solve(x)
		checkSmall(t, "A·X − B", distance(a, x.Matrix, b), n, norm1(a)*norm1(x.Matrix))
	}
	check(a, func(x *testkit.Operand[float64]) {
		if !impl.Dgesv(n, x.Cols(), lu.Data, lu.Stride, ipiv, x.Data, x.Stride) {
			t.Fatalf("n = %d: reported singular", n)
		}
	})
	check(a.T(), func(x *testkit.Operand[float64]) {
		impl.Dgetrs(blas.Trans, n, x.Cols(), lu.Data, lu.Stride, ipiv, x.Data, x.Stride)
	})
}

func TestDgesvOfASingularMatrix(t *testing.T) {
	rnd := newRand()
	b := data(random(rnd, 20, 2))
	x := slices.Clone(b)
	if ok := impl.Dgesv(20, 2, data(zeroColumns.draw(rnd, 20, 20)), 20, make([]int, 20), x, 2); ok || !slices.Equal(x, b) {
		t.Errorf("ok = %t, or B was written", ok)
	}
}
