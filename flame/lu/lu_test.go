package lu_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/internal/familytest"
	"github.com/goflame/goflame/flame/lu"
	"github.com/goflame/goflame/internal/testkit"
)

// checkFactors holds the factors in a to the backward error of Gaussian
// elimination: k roundings for k pivots, and one for a reciprocal.
func checkFactors[T flame.Float](t testkit.Failer, original, a flame.Matrix[T], pivots []int) {
	t.Helper()
	m, n, k := a.Rows(), a.Cols(), len(pivots)
	l, u, permuted := familytest.Clone(a.Slice(0, m, 0, k)), familytest.Clone(a.Slice(0, k, 0, n)), familytest.Clone(original)
	for i, row := range pivots {
		if row < i || row >= m {
			t.Fatalf("%d×%d: pivot %d is %d", m, n, i, row)
		}
		for j := range n {
			x, y := permuted.At(i, j), permuted.At(row, j)
			permuted.Set(i, j, y)
			permuted.Set(row, j, x)
		}
		for j := range i {
			l.Set(j, i, 0)
			u.Set(i, j, 0)
		}
		l.Set(i, i, 1)
	}
	if largest := slices.Max(append(familytest.Float64s(l), 0)); largest > 1+testkit.Gamma[T](2) {
		t.Fatalf("%d×%d: a multiplier is %g", m, n, largest)
	}
	familytest.CheckProduct(t, l, u, permuted, k+1)
}

// dominate makes a the identity plus a matrix of norm ¼, so that its factors and
// their inverses have norms below 2, and with shuffle moves its rows about.
func dominate[T flame.Float](rnd *rand.Rand, a flame.Matrix[T], shuffle bool) {
	rows := rnd.Perm(a.Rows())
	if !shuffle {
		slices.Sort(rows)
	}
	for i, row := range rows {
		for j := range a.Cols() {
			if a.Set(row, j, a.At(row, j)/T(4*max(a.Rows(), a.Cols()))); i == j {
				a.Set(row, j, a.At(row, j)+1)
			}
		}
	}
}

type factorization[T flame.Float] func(a flame.Matrix[T], pivots []int) error

func check[T flame.Float](t testkit.Failer, rnd *rand.Rand, m, n int, pivoted bool, factor factorization[T]) {
	t.Helper()
	for _, dominant := range []bool{true, !pivoted} {
		o := testkit.NewOperand[T](rnd, m, n, testkit.RandomLayout(rnd))
		pivots, free := testkit.Guarded[int](min(m, n), true)
		a := flame.Matrix[T](o.Matrix)
		if dominant {
			dominate(rnd, a, pivoted)
		}
		original := familytest.Clone(a)
		if err := factor(a, pivots); err != nil {
			t.Fatal(err)
		}
		checkFactors(t, original, a, pivots)
		if dominant {
			want, wantPivots := familytest.Float64s(original), make([]int, len(pivots))
			gonum.Implementation{}.Dgetrf(m, n, want, max(n, 1), wantPivots)
			if !slices.Equal(pivots, wantPivots) {
				t.Fatalf("%d×%d: pivots %v, but gonum has %v", m, n, pivots, wantPivots)
			}
			// Each of the two is off by at most γ·‖L‖‖U‖ · ‖L⁻¹‖‖U⁻¹‖ · max(‖L‖, ‖U‖).
			familytest.CheckNear(t, a, want, 2*32*testkit.Gamma[T](len(pivots)+1))
		}
		free()
		o.Release(t)
	}
}

func unpivoted[T flame.Float](plan *flame.Plan) factorization[T] {
	return func(a flame.Matrix[T], pivots []int) error {
		for i := range pivots {
			pivots[i] = i
		}
		return lu.FactorUnpivotedWith(plan, a)
	}
}

func TestVariants(t *testing.T) { testkit.EachKernelSet(t, variants[float32], variants[float64]) }

func variants[T flame.Float](t *testing.T) {
	rnd := rand.New(rand.NewPCG(1, 1))
	familytest.EachPlan(t, lu.Variants(), func(t *testing.T, plan *flame.Plan) {
		for _, size := range [][2]int{{0, 0}, {0, 3}, {3, 0}, {1, 1}, {1, 5}, {5, 1}, {2, 2}, {7, 7}, {9, 20}, {35, 11}, {testkit.Fewer(37), testkit.Fewer(37)}} {
			pivotedCase[T](t, rnd, plan, size[0], size[1])
		}
	})
	familytest.EachPlan(t, lu.UnpivotedVariants(), func(t *testing.T, plan *flame.Plan) {
		for _, n := range []int{0, 1, 2, 3, 7, 16, testkit.Fewer(37)} {
			check(t, rnd, n, n, false, unpivoted[T](plan))
		}
	})
}

func TestNestedPlans(t *testing.T) {
	familytest.Property(t, lu.Variants(), pivotedCase[float32], pivotedCase[float64])
}

func pivotedCase[T flame.Float](t testkit.Failer, rnd *rand.Rand, plan *flame.Plan, m, n int) {
	check(t, rnd, m, n, true, func(a flame.Matrix[T], p []int) error { return lu.FactorWith(plan, a, p) })
}

func TestNestedUnpivotedPlans(t *testing.T) {
	familytest.Property(t, lu.UnpivotedVariants(), unpivotedCase[float32], unpivotedCase[float64])
}

func unpivotedCase[T flame.Float](t testkit.Failer, rnd *rand.Rand, plan *flame.Plan, n, _ int) {
	check(t, rnd, n, n, false, unpivoted[T](plan))
}

func TestDefault(t *testing.T) { testkit.EachKernelSet(t, byDefault[float32], byDefault[float64]) }

func byDefault[T flame.Float](t *testing.T) {
	rnd := rand.New(rand.NewPCG(2, 2))
	for m := range 34 {
		for n := range 11 {
			check(t, rnd, m, n, true, lu.Factor[T])
		}
	}
	for n := range testkit.Fewer(71) {
		check(t, rnd, n, n, true, lu.Factor[T])
		check(t, rnd, n, rnd.IntN(71), true, lu.Factor[T])
		if n%5 == 0 {
			check(t, rnd, n, n, false, unpivoted[T](nil))
		}
	}
	for _, size := range testkit.UnlessShort([][2]int{{131, 131}, {700, 21}, {21, 700}, {9000, 8}, {333, 350}}) {
		check(t, rnd, size[0], size[1], true, lu.Factor[T])
	}
	if !testing.Short() {
		check(t, rnd, 333, 333, false, unpivoted[T](nil))
	}
}

func TestSpecialMatrices(t *testing.T) { testkit.EachKernelSet(t, special[float32], special[float64]) }

func filled[T flame.Float](m, n int, value func(i, j int) T) (flame.Matrix[T], []int) {
	a := flame.RowMajor(m, n, make([]T, m*n), n)
	for i := range m {
		for j := range n {
			a.Set(i, j, value(i, j))
		}
	}
	return a, make([]int, min(m, n))
}

func special[T flame.Float](t *testing.T) {
	rnd := rand.New(rand.NewPCG(3, 3))
	test := func(t *testing.T, plan *flame.Plan) {
		for _, n := range []int{3, 8, 13, 24, 45} {
			a, pivots := filled(n, n, func(int, int) T { return T(math.NaN()) })
			_ = lu.FactorWith(plan, a, pivots) // whether NaNs are singular is left open
			for i, row := range pivots {
				if row < i || row >= n {
					t.Fatalf("NaNs of order %d: pivot %d is %d", n, i, row)
				}
			}

			a, pivots = filled(n, n, func(_, j int) T { return T(j%3) * T(rnd.NormFloat64()) })
			original := familytest.Clone(a)
			if err := lu.FactorWith(plan, a, pivots); !errors.Is(err, flame.ErrSingular) {
				t.Fatalf("zero columns of order %d give %v", n, err)
			}
			checkFactors(t, original, a, pivots)

			// The largest magnitude comes first in row 1, and then again and again.
			a, pivots = filled(n, 1, func(i, _ int) T { return familytest.Subnormal[T]() * []T{1, 4, 2, -4}[i%4] })
			if err := lu.FactorWith(plan, a, pivots); err != nil || pivots[0] != 1 || a.At(1, 0) != 0.25 || a.At(2, 0) != 0.5 {
				t.Fatalf("subnormal column of %d: pivot %d, multipliers %v and %v, error %v", n, pivots[0], a.At(1, 0), a.At(2, 0), err)
			}
		}
	}
	test(t, nil)
	familytest.EachPlan(t, lu.Variants(), test)
}

func TestTall(t *testing.T) { testkit.EachKernelSet(t, tall[float32], tall[float64]) }

// The larger ones are factored in their own memory if they have no padding. One that ends with a page starts unaligned.
func tall[T flame.Float](t *testing.T) {
	rnd := rand.New(rand.NewPCG(7, 7))
	for _, size := range append([][2]int{{8195, 2}, {121, 15}, {11003, 3}}, testkit.UnlessShort([][2]int{{3680, 9}, {613, 55}})...) {
		m, n := size[0], size[1]
		for _, layout := range []testkit.Layout{{}, {AtEnd: true}, {Padding: 1}} {
			o, pivots := testkit.NewOperand[T](rnd, m, n, layout), make([]int, n)
			a := flame.Matrix[T](o.Matrix)
			original := familytest.Clone(a)
			if err := lu.Factor(a, pivots); err != nil {
				t.Fatal(err)
			}
			checkFactors(t, original, a, pivots)
			o.Release(t)
		}
	}
}

func TestSpecialTallMatrices(t *testing.T) {
	testkit.EachKernelSet(t, specialTall[float32], specialTall[float64])
}

// Small powers of two keep the arithmetic exact, and make many ties.
func specialTall[T flame.Float](t *testing.T) {
	const m, n = 11003, 3
	rnd := rand.New(rand.NewPCG(9, 9))
	for _, scales := range [][n]T{{1, 1, 1}, {0, 1, 1}, {familytest.Subnormal[T](), 0, 1}, {1, T(math.NaN()), 1}, {T(math.Inf(1)), 1, 1}} {
		a, pivots := filled(m, n, func(i, j int) T {
			if i < m/2 || (i+j)%2 == 0 { // neighbouring columns share no row
				return 0
			}
			return scales[j] * []T{2, -2, 1, -1}[rnd.IntN(4-j)]
		})
		checkAgainstPlainLoop(t, a, pivots)
	}
}

// checkAgainstPlainLoop is for a matrix on which the arithmetic is exact.
func checkAgainstPlainLoop[T flame.Float](t *testing.T, a flame.Matrix[T], pivots []int) {
	t.Helper()
	want, wantPivots := familytest.Clone(a), slices.Clone(pivots)
	err, wantErr := lu.Factor(a, pivots), lu.FactorWith(&flame.Plan{Variant: lu.RightLooking, Block: 1}, want, wantPivots)
	if err != wantErr || !slices.Equal(pivots, wantPivots) {
		t.Fatalf("%d×%d: pivots %v and error %v, want %v and %v", a.Rows(), a.Cols(), pivots, err, wantPivots, wantErr)
	}
	same := func(x, y float64) bool { return x == y || math.IsNaN(x) && math.IsNaN(y) }
	if !slices.EqualFunc(familytest.Float64s(a), familytest.Float64s(want), same) {
		t.Fatalf("%d×%d: the factors differ", a.Rows(), a.Cols())
	}
}

// With one element in each row, there are ties among rows that earlier swaps have moved, and zero pivots.
func TestTiesAfterSwaps(t *testing.T) {
	testkit.EachKernelSet(t, tiesAfterSwaps[float32], tiesAfterSwaps[float64])
}

func tiesAfterSwaps[T flame.Float](t *testing.T) {
	rnd := rand.New(rand.NewPCG(10, 10))
	for m := 2; m < 34; m++ {
		for _, n := range []int{m/3 + 1, m, m + 2} {
			a, pivots := filled(m, n, func(int, int) T { return 0 })
			for i := range m {
				a.Set(i, rnd.IntN(min(n, m/2+1)), []T{1, -1}[rnd.IntN(2)])
			}
			checkAgainstPlainLoop(t, a, pivots)
		}
	}
}

func TestThreadsDoNotChangeBits(t *testing.T) {
	testkit.SkipIfShort(t)
	rnd := rand.New(rand.NewPCG(4, 4))
	for _, size := range [][2]int{{777, 777}, {1500, 610}, {610, 1100}, {4001, 67}} {
		original, wantPivots := filled(size[0], size[1], func(int, int) float64 { return rnd.NormFloat64() })
		want := familytest.Clone(original)
		for _, procs := range []int{1, 2, 5, 64} {
			got, pivots := familytest.Clone(original), slices.Clone(wantPivots)
			testkit.WithProcs(procs, func() {
				if err := lu.Factor(got, pivots); err != nil {
					t.Fatal(err)
				}
			})
			if procs == 1 {
				want, wantPivots = got, pivots
			} else if !familytest.SameBits(got, want) || !slices.Equal(pivots, wantPivots) {
				t.Errorf("%v: %d threads change the result", size, procs)
			}
		}
	}
}

func TestThreadsDoNotChangeUnpivotedBits(t *testing.T) {
	familytest.SameOnAnyThreads(t, func(a flame.Matrix[float64]) {
		if err := lu.FactorUnpivoted(a); err != nil {
			t.Error(err)
		}
	})
}

func TestSolve(t *testing.T) {
	const n, columns = 50, 3
	rnd := rand.New(rand.NewPCG(5, 5))
	a, pivots := filled(n, n, func(int, int) float64 { return 2*rnd.Float64() - 1 })
	dominate(rnd, a, true)
	x, _ := filled(n, columns, func(int, int) float64 { return 2*rnd.Float64() - 1 })
	b := familytest.Clone(x)
	flame.Gemm(1, a, x, 0, b)
	if err := errors.Join(lu.Factor(a, pivots), lu.Solve(a, pivots, b)); err != nil {
		t.Fatal(err)
	}
	// The product, the factors and two solves each change A by γ·‖L‖‖U‖, and ‖A⁻¹‖ < 2.
	familytest.CheckNear(t, b, familytest.Float64s(x), 4*4*2*testkit.Gamma[float64](n+1))
}

func TestApplyPivotsGivesTheProductOfTheFactors(t *testing.T) {
	const m, n = 40, 9
	o := testkit.NewOperand[float64](rand.New(rand.NewPCG(8, 8)), m, n, testkit.Layout{})
	defer o.Release(t)
	a, pivots := flame.Matrix[float64](o.Matrix), make([]int, n)
	permuted := familytest.Clone(a)
	if err := errors.Join(lu.Factor(a, pivots), lu.ApplyPivots(pivots, permuted)); err != nil {
		t.Fatal(err)
	}
	u := flame.RowMajor(n, n, make([]float64, n*n), n)
	for i := range n {
		for j := i; j < n; j++ {
			u.Set(i, j, a.At(i, j))
			a.Set(i, j, 0)
		}
		a.Set(i, i, 1)
	}
	familytest.CheckProduct(t, a, u, permuted, n+1)

	for _, bad := range [][]int{{1, 2}, {1, -1}, {1, 1, 1}} {
		x := []float64{1, 2}
		if err := lu.ApplyPivots(bad, flame.Vector(x)); err == nil || x[0] != 1 {
			t.Errorf("pivots %v: error %v, and the vector is %v", bad, err, x)
		}
	}
}

func TestErrorsWriteNothing(t *testing.T) {
	data := []float64{1, 2, 3, 4}
	a, zero := flame.RowMajor(2, 2, data, 2), flame.RowMajor(2, 2, make([]float64, 4), 2)
	endless := &flame.Plan{Variant: 1, Block: 4}
	endless.Inner = endless
	for name, err := range map[string]error{
		"pivot count":  lu.Factor(a, make([]int, 3)),
		"variant":      lu.FactorWith(&flame.Plan{Variant: 0}, a, make([]int, 2)),
		"endless plan": lu.FactorWith(endless, a, make([]int, 2)),
		"rectangle":    lu.FactorUnpivoted(a.Slice(0, 2, 0, 1)),
		"pivot":        lu.Solve(familytest.Clone(a), []int{1, 2}, a),
		"factor":       lu.Solve(zero, []int{1, 1}, a),
	} {
		if err == nil {
			t.Errorf("bad %s: no error", name)
		}
	}
	if !slices.Equal(data, []float64{1, 2, 3, 4}) {
		t.Errorf("the operand became %v", data)
	}
}

// Some kernels guess the pivot from its leading bits.
func TestPivotsThatDifferInTheLastBit(t *testing.T) {
	testkit.EachKernelSet(t, nearTies(math.Nextafter32(1, 2)), nearTies(math.Nextafter(1, 2)))
}

func nearTies[T flame.Float](larger T) func(*testing.T) {
	return func(t *testing.T) {
		for m := 2; m < 28; m++ {
			for want := range m {
				column, pivots := slices.Repeat([]T{1}, m), []int{0}
				column[want] = -larger
				if err := lu.Factor(flame.RowMajor(m, 1, column, 1), pivots); err != nil || pivots[0] != want || column[0] != -larger {
					t.Fatalf("%d rows: chose %d, not %d, with error %v", m, pivots[0], want, err)
				}
			}
		}
	}
}

func TestExactMatrices(t *testing.T) { testkit.EachKernelSet(t, exact[float32], exact[float64]) }

func exact[T flame.Float](t *testing.T) {
	rnd := rand.New(rand.NewPCG(6, 6))
	for n := 2; n <= 24; n++ {
		// Every column has its largest magnitude in all the rows from the diagonal on, so no row may move.
		a, pivots := filled(n, n, func(i, j int) T { return []T{0, 1, -1}[min(max(i-j+1, 0), 2)] })
		if err := lu.Factor(a, pivots); err != nil || !slices.IsSorted(pivots) || pivots[0] != 0 || len(slices.Compact(pivots)) != n {
			t.Errorf("ties of order %d give the pivots %v and error %v", n, pivots, err)
		}

		a, pivots = filled(n, n, func(int, int) T { return T(rnd.NormFloat64()) })
		for j := range n {
			a.Set(n-1, j, a.At(0, j))
		}
		if err := lu.Factor(a, pivots); !errors.Is(err, flame.ErrSingular) {
			t.Errorf("two equal rows of order %d give %v", n, err)
		}
	}
}
