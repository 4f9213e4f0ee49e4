package lapack

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/blas"

	"github.com/goflame/goflame/internal/testkit"
)

// A difficulty is a condition number, a scale, and a grading: the number of
// binary orders of magnitude by which the columns differ in size.
type difficulty struct {
	kappa, scale float64
	grading      int
}

// LAPACK's largest condition number is 0.1/2ε.
var difficulties = []difficulty{{2, 1, 0}, {3e7, 1, 0}, {0.05 / eps, 1, 0}, {100, 1, 200}, {100, 0x1p960, 0}, {100, 0x1p-960, 0}}

// root returns the difficulty of B, where BᵀB has this one.
func (d difficulty) root() difficulty {
	return difficulty{math.Sqrt(d.kappa), math.Sqrt(d.scale), d.grading / 2}
}

func (d difficulty) draw(rnd *rand.Rand, n int) matrix {
	return weighted(withCondition(rnd, n, n, d.kappa), func(_, j int) float64 { return math.Ldexp(d.scale, d.grading*j/n) })
}

func (d difficulty) drawDefinite(rnd *rand.Rand, n int) matrix {
	b := d.root().draw(rnd, n)
	return product(b.T(), b)
}

// eachDifficulty runs test on every instruction set, at orders on both sides of every leaf.
func eachDifficulty(t *testing.T, test func(t *testing.T, rnd *rand.Rand, d difficulty, n int)) {
	orders := append([]int{3, 18}, testkit.UnlessShort([]int{1, 2, 8, 9, 16, 37, 70})...)
	if long {
		orders = append(orders, 130, 201, 330)
	}
	testkit.EachISA(t, func(t *testing.T) {
		rnd := newRand()
		for _, d := range difficulties {
			for _, n := range orders {
				test(t, rnd, d, n)
			}
		}
	})
}

// A half is a triangle as a routine is given it, with NaNs in all that it must leave alone.
type half struct {
	*testkit.Operand[float64]
	upper, unit bool
}

func (h half) stores(i, j int) bool { return i == j && !h.unit || i != j && i < j == h.upper }

func (h half) uplo() blas.Uplo {
	if h.upper {
		return blas.Upper
	}
	return blas.Lower
}

func (h half) diag() blas.Diag {
	if h.unit {
		return blas.Unit
	}
	return blas.NonUnit
}

func (h half) triangular() matrix { return part(h.Matrix, h.upper, h.unit) }

// lower returns the triangle or its transpose.
func (h half) lower() matrix {
	if h.upper {
		return h.triangular().T()
	}
	return h.triangular()
}

func (h half) symmetric() matrix {
	l := h.lower()
	return build(l.Rows(), l.Rows(), func(i, j int) float64 { return *l.Ptr(max(i, j), min(i, j)) })
}

// guardHalf is guard for one triangle of a.
func guardHalf(t testkit.Failer, rnd *rand.Rand, a matrix, upper, unit bool) (half, func()) {
	o, release := guard(t, rnd, a)
	h := half{o, upper, unit}
	eachUnstored := func(visit func(x *float64)) {
		for k := range a.Rows() * a.Rows() {
			if i, j := k/a.Rows(), k%a.Rows(); !h.stores(i, j) {
				visit(h.Ptr(i, j))
			}
		}
	}
	eachUnstored(func(x *float64) { *x = math.NaN() })
	return h, func() {
		eachUnstored(func(x *float64) {
			if !math.IsNaN(*x) {
				t.Fatalf("order %d: wrote outside the triangle", a.Rows())
			}
		})
		release()
	}
}

// checkSolution holds solve, which overwrites B, to a small residual of A·X = B.
func checkSolution(t testkit.Failer, rnd *rand.Rand, a matrix, solve func(x *testkit.Operand[float64])) {
	t.Helper()
	b := product(a, random(rnd, a.Rows(), 1+rnd.IntN(2)*rnd.IntN(40)))
	x, release := guard(t, rnd, b)
	defer release()
	solve(x)
	checkSmall(t, "A·X − B", distance(a, x.Matrix, b), a.Rows(), norm1(a)*norm1(x.Matrix))
}

func checkInverses(t testkit.Failer, what string, left, right matrix) {
	t.Helper()
	n := left.Rows()
	checkSmall(t, what, distance(left, right, identity(n, n)), n, norm1(left)*norm1(right))
}

// checkCholesky measures element (i, j) against √(aᵢᵢ·aⱼⱼ), so that small ones count too.
func checkCholesky(t testkit.Failer, l, a matrix) {
	t.Helper()
	weight := func(i, j int) float64 { return 1 / (math.Sqrt(*a.Ptr(i, i)) * math.Sqrt(*a.Ptr(j, j))) }
	checkSmall(t, "L·Lᵀ − A", weighted(distance(l, l.T(), a), weight), a.Rows(), norm1(weighted(a, weight)))
}

func TestDpotrfDpotrsAndDpotri(t *testing.T) {
	eachDifficulty(t, func(t *testing.T, rnd *rand.Rand, d difficulty, n int) {
		checkDefinite(t, rnd, d, n)
	})
}

func checkDefinite(t testkit.Failer, rnd *rand.Rand, d difficulty, n int) {
	a := d.drawDefinite(rnd, n)
	for _, upper := range []bool{false, true} {
		h, release := guardHalf(t, rnd, a, upper, false)
		if !impl.Dpotrf(h.uplo(), n, h.Data, h.Stride) {
			t.Fatalf("%v, n = %d: not positive definite", d, n)
		}
		checkCholesky(t, h.lower(), a)
		checkSolution(t, rnd, a, func(x *testkit.Operand[float64]) {
			impl.Dpotrs(h.uplo(), n, x.Cols(), h.Data, h.Stride, x.Data, x.Stride)
		})
		if !impl.Dpotri(h.uplo(), n, h.Data, h.Stride) {
			t.Fatalf("%v, n = %d: singular", d, n)
		}
		checkInverses(t, "A·A⁻¹ − I", a, h.symmetric())
		release()
	}
}

func TestDpotrfStopsAtTheFirstBadRow(t *testing.T) {
	testkit.EachISA(t, func(t *testing.T) {
		rnd := newRand()
		for n := 2; n < sized(50, 20); n++ {
			for _, bad := range []float64{0, math.NaN(), math.Inf(1), math.Inf(-1)} {
				a, row := difficulties[0].drawDefinite(rnd, n), 1+rnd.IntN(n-1)
				spoiled := []int{rnd.IntN(row)}
				for j := 0; j <= row && bad == 0; j++ {
					spoiled = append(spoiled, j)
				}
				for _, j := range spoiled {
					*a.Ptr(row, j), *a.Ptr(j, row) = bad, bad
				}
				h, release := guardHalf(t, rnd, a, rnd.IntN(2) == 0, false)
				if ok := impl.Dpotrf(h.uplo(), n, h.Data, h.Stride); ok || *h.Ptr(row, row) > 0 {
					t.Fatalf("n = %d, %g in row %d: ok = %t, and the pivot is %g", n, bad, row, ok, *h.Ptr(row, row))
				}
				checkCholesky(t, h.lower().Block(0, 0, row, row), a.Block(0, 0, row, row))
				release()
			}
		}
	})
}
