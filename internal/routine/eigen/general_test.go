package eigen

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/goflame/goflame/blas"
	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/testkit"
)

func newEigenproblem(n int, left, right bool) eigenproblem {
	e := eigenproblem{re: make([]float64, n), im: make([]float64, n), work: make([]float64, 4*n)}
	if left {
		e.left = strided.Make[float64](n, n)
	}
	if right {
		e.right = strided.Make[float64](n, n)
	}
	return e
}

func solved(t *testing.T, a matrix, left, right bool) eigenproblem {
	t.Helper()
	e := newEigenproblem(a.Rows(), left, right)
	if first := General(clone(a), e.re, e.im, e.left, e.right, e.work); first != 0 {
		t.Fatalf("order %d: no convergence above row %d", a.Rows(), first)
	}
	return e
}

func checkEigenvectors(t *testing.T, a matrix) {
	t.Helper()
	e := solved(t, a, true, true)
	values := build(a.Rows(), func(i, j int) float64 {
		return when(i == j, e.re[i]) + when(j == i+1 && e.im[i] > 0 || j == i-1 && e.im[i] < 0, e.im[i])
	})
	checkEqualProducts(t, "A·V − V·Λ", a, e.right, e.right, values, norm1(a)*norm1(e.right))
	checkEqualProducts(t, "Aᵀ·U − U·Λᵀ", a.T(), e.left, e.left, values.T(), norm1(a.T())*norm1(e.left))
}

// onEachKind runs a test on small matrices of every kind, and on some that take the multishift iteration.
func onEachKind(t *testing.T, test func(t *testing.T, rnd *rand.Rand, a matrix)) {
	testkit.EachISA(t, func(t *testing.T) {
		for i, kind := range kinds {
			t.Run(kind.name, func(t *testing.T) {
				orders := []int{1, 2, 3, 4, 5, 8, 13}
				switch {
				case isLongRun():
					orders = append(orders, 6, 7, 16, 31, 64, threshold.MultishiftOrder, 200, 333)
				case testing.Short():
					if orders = []int{2, 5 + i%7}; i == 0 {
						orders = append(orders, 45) // strips of every width, and a window that moves
					}
				case asm.Active == asm.Usable[0] || i == 0:
					orders = append(orders, 31, 50+i, threshold.MultishiftOrder+i)
				}
				rnd := rand.New(rand.NewPCG(1, uint64(i)))
				for _, n := range orders {
					test(t, rnd, kind.make(rnd, n))
				}
			})
		}
	})
}

func TestEigenvectors(t *testing.T) {
	onEachKind(t, func(t *testing.T, _ *rand.Rand, a matrix) { checkEigenvectors(t, a) })
}

func sameBits(x, y []float64) bool {
	return slices.EqualFunc(x, y, func(x, y float64) bool { return math.Float64bits(x) == math.Float64bits(y) })
}

func TestValuesDoNotDependOnVectors(t *testing.T) {
	onEachKind(t, func(t *testing.T, _ *rand.Rand, a matrix) {
		if size := norm1(a); size > 0x1p900 || size < 0x1p-900 {
			return // these are scaled first
		}
		alone, with := newEigenproblem(a.Rows(), false, false), newEigenproblem(a.Rows(), false, true)
		alone.bySchurForm(a, true)
		with.bySchurForm(a, true)
		if !sameBits(alone.re, with.re) || !sameBits(alone.im, with.im) {
			t.Errorf("order %d: the eigenvalues differ", a.Rows())
		}
	})
}

func TestSameBitsOnAnyThreads(t *testing.T) {
	testkit.SkipIfShort(t)
	a := normal(rand.New(rand.NewPCG(2, 0)), 300)
	var one, five eigenproblem
	testkit.WithProcs(1, func() { one = solved(t, a, false, true) })
	testkit.WithProcs(5, func() { five = solved(t, a, false, true) })
	if !sameBits(one.re, five.re) || !sameBits(one.im, five.im) || !sameBits(one.right.Elements(), five.right.Elements()) {
		t.Error("the results differ")
	}
}

func trials(short, usual, long int) int {
	switch {
	case isLongRun():
		return long
	case testing.Short():
		return short
	}
	return usual
}

func TestNearlyEqualPairsConverge(t *testing.T) {
	count := trials(20, 2000, 100_000)
	for i := range count {
		q := math.Pow(10, -18+14*float64(i)/float64(count))
		a := coupledPairs(4, q)
		e := solved(t, a, false, false)
		slices.Sort(e.im)
		// The matrix is normal and its norm is 1, so no eigenvalue moves by more than the backward error.
		mean := math.Sqrt(1 + q*q/4)
		for j, want := range []float64{-mean - q/2, -mean + q/2, mean - q/2, mean + q/2} {
			if math.Hypot(e.re[j], e.im[j]-want) > mostResidual*4*roundoff {
				t.Fatalf("q = %g: the eigenvalues are %v and i times %v", q, e.re, e.im)
			}
		}
		// The same stall in other guises: more pairs, a real part, and real eigenvalues.
		solved(t, coupledPairs(6+i%7, q), false, false)
		solved(t, build(4, func(i, j int) float64 { return *a.Ptr(i, j) + when(i == j, 0.7) }), false, false)
		solved(t, build(4, func(i, j int) float64 { return math.Abs(*a.Ptr(i, j)) }), false, false)
		solved(t, build(4, func(i, j int) float64 { return *a.Ptr(min(i, j), max(i, j)) * (1 - when(i == 2 && j == 1, 2)) }), false, false)
	}
}

func TestSmallGradedMatricesConverge(t *testing.T) {
	rnd := rand.New(rand.NewPCG(3, 0))
	for i := range trials(50, 20_000, 1_000_000) {
		solved(t, graded(rnd, 3+rnd.IntN(6), []float64{10, 30, 100, 500}[i%4]), false, i%3 == 0)
	}
}

// Balancing spoils the vectors of many such matrices, and of a few only just.
func TestSmallGradedMatricesKeepTheirResiduals(t *testing.T) {
	rnd := rand.New(rand.NewPCG(5, 0))
	for i := range trials(20, 40_000, 1_000_000) {
		checkEigenvectors(t, graded(rnd, 3+rnd.IntN(4), []float64{10, 30, 100, 500}[i%4]))
	}
}

func TestOrderAndSignsAreGonums(t *testing.T) {
	defer blas64.Use(blas64.Implementation())
	blas64.Use(blas.Implementation{})
	testkit.EachISA(t, testOrderAndSigns)
}

func testOrderAndSigns(t *testing.T) {
	rnd := rand.New(rand.NewPCG(4, 0))
	for i := range trials(18, 600, 50_000) {
		n := 1 + rnd.IntN(1+rnd.IntN(threshold.FamiliarOrder))
		if i%50 == 0 {
			n = threshold.FamiliarOrder
		}
		a := normal(rnd, n)
		var onlyOrder bool
		switch whole := func() float64 { return float64(1 + rnd.IntN(4)) }; i % 9 {
		case 1:
			a = graded(rnd, n, 4)
		case 2:
			a = build(n, func(i, j int) float64 { return *a.Ptr(i, j) + *a.Ptr(j, i) })
		case 3:
			a = build(n, func(i, j int) float64 { return when(i == j || i%5 != 1 && j%7 != 2, *a.Ptr(i, j)) })
		case 4:
			a = build(n, func(i, j int) float64 { return when(i == 0, *a.Ptr(i, j)) + when(i == j+1, 1) })
		case 5:
			a = build(n, func(i, j int) float64 { return when(j <= i+2 && i <= j+2, *a.Ptr(i, j)) })
		case 6:
			// The largest element of a vector may be imaginary, and then the sign of its real part is a rounding error.
			a, onlyOrder = build(n, func(i, j int) float64 { return when(i == j+1 || j == i+1, *a.Ptr(i, j)) }), true
		case 7: // two real shifts are equally near
			main, beside := whole(), whole()
			a = build(n, func(i, j int) float64 { return when(i == j, main) - when(i == j+1 || j == i+1, beside) })
		case 8: // two elements of a complex vector are equally large
			beside := whole() + 1
			n, a = 2, build(2, func(i, j int) float64 { return when(i == j, whole()) + float64(i-j)*beside })
		}
		got, want := newEigenproblem(n, true, true), newEigenproblem(n, true, true)
		got.bySchurForm(a, true) // gonum has no second try
		gonum.Implementation{}.Dgeev(lapack.LeftEVCompute, lapack.RightEVCompute, n, a.Elements(), n, want.re, want.im,
			want.left.Elements(), n, want.right.Elements(), n, want.work, len(want.work))
		alike := func(x, y []float64) bool {
			return slices.EqualFunc(x, y, func(x, y float64) bool { return math.Abs(x-y) < 1e-6 })
		}
		if !alike(got.re, want.re) || !alike(got.im, want.im) {
			t.Errorf("trial %d, of order %d: the order differs", i, n)
		} else if !onlyOrder && !(alike(got.left.Elements(), want.left.Elements()) && alike(got.right.Elements(), want.right.Elements())) {
			t.Errorf("trial %d, of order %d: the signs differ", i, n)
		}
	}
}
