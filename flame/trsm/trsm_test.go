package trsm_test

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/gonum"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/internal/familytest"
	"github.com/goflame/goflame/flame/trsm"
	"github.com/goflame/goflame/internal/testkit"
)

func checkSolve[T flame.Float](t testkit.Failer, rnd *rand.Rand, m, n int, solve func(flame.Triangular[T], flame.Matrix[T]) error) {
	t.Helper()
	tri, a := familytest.Triangle[T](rnd, m)
	b := testkit.NewOperand[T](rnd, m, n, testkit.RandomLayout(rnd))
	x := flame.Matrix[T](b.Matrix)
	original := familytest.Clone(x)
	if err := solve(tri, x); err != nil {
		t.Fatal(err)
	}
	// Substitution in any order rounds m times, and a reciprocal once more.
	familytest.CheckProduct(t, tri, x, original, m+1)

	want, uplo := familytest.Float64s(original), blas.Lower
	if tri.IsUpper() {
		uplo = blas.Upper
	}
	gonum.Implementation{}.Dtrsm(blas.Left, uplo, blas.NoTrans, blas.NonUnit, m, n, 1, familytest.Float64s(tri), max(m, 1), want, max(n, 1))
	// Each of the two is off by at most γ·‖T⁻¹‖·‖T‖·‖X‖, with ‖X‖ ≤ 2.
	familytest.CheckNear(t, x, want, 2*10*testkit.Gamma[T](m+1))
	a.Release(t)
	b.Release(t)
}

func TestVariants(t *testing.T) { testkit.EachKernelSet(t, variants[float32], variants[float64]) }

func variants[T flame.Float](t *testing.T) {
	rnd := rand.New(rand.NewPCG(1, 1))
	familytest.EachPlan(t, trsm.Variants(), func(t *testing.T, plan *flame.Plan) {
		for _, size := range [][2]int{{0, 0}, {0, 3}, {3, 0}, {1, 1}, {1, 5}, {2, 2}, {7, 1}, {7, 9}, {19, 4}, {37, 35}} {
			matrixCase[T](t, rnd, plan, size[0], size[1])
		}
	})
	familytest.EachPlan(t, trsm.VecVariants(), func(t *testing.T, plan *flame.Plan) {
		for _, m := range []int{0, 1, 2, 3, 7, 16, 41} {
			vectorCase[T](t, rnd, plan, m, 1)
		}
	})
}

func matrixCase[T flame.Float](t testkit.Failer, rnd *rand.Rand, plan *flame.Plan, m, n int) {
	checkSolve(t, rnd, m, n, func(l flame.Triangular[T], b flame.Matrix[T]) error { return trsm.SolveWith(plan, l, b) })
}

func vectorCase[T flame.Float](t testkit.Failer, rnd *rand.Rand, plan *flame.Plan, m, _ int) {
	checkSolve(t, rnd, m, 1, func(l flame.Triangular[T], b flame.Matrix[T]) error { return trsm.SolveVecWith(plan, l, b) })
}

func TestNestedPlans(t *testing.T) {
	familytest.Property(t, trsm.Variants(), matrixCase[float32], matrixCase[float64])
}

func TestNestedVectorPlans(t *testing.T) {
	familytest.Property(t, trsm.VecVariants(), vectorCase[float32], vectorCase[float64])
}

func TestDefault(t *testing.T) { testkit.EachKernelSet(t, byDefault[float32], byDefault[float64]) }

func byDefault[T flame.Float](t *testing.T) {
	rnd := rand.New(rand.NewPCG(2, 2))
	for m := range testkit.Fewer(71) {
		for _, n := range []int{1, 1, 2, m, rnd.IntN(71)} {
			checkSolve(t, rnd, m, n, trsm.Solve[T])
		}
	}
	for _, size := range testkit.UnlessShort([][2]int{{130, 67}, {301, 1}, {401, 9}}) {
		checkSolve(t, rnd, size[0], size[1], trsm.Solve[T])
	}
}

// Each way that a vector can run beside the triangle's rows and columns has its own kernel or direction.
func TestVectorLayouts(t *testing.T) {
	testkit.EachKernelSet(t, vectorLayouts[float32], vectorLayouts[float64])
}

func vectorLayouts[T flame.Float](t *testing.T) {
	rnd := rand.New(rand.NewPCG(3, 3))
	for _, m := range append([]int{9, 16, 21, 43}, testkit.UnlessShort([]int{127, 390})...) {
		for layout := range 8 {
			tri, a := familytest.Triangle[T](rnd, m)
			for tri.IsUpper() != (layout&1 == 0) || a.RowMajor() != (layout&2 == 0) {
				a.Release(t)
				tri, a = familytest.Triangle[T](rnd, m)
			}
			b := testkit.NewOperand[T](rnd, m, 1, testkit.Layout{Padding: layout & 4, AtEnd: m%2 == 0})
			x := flame.Matrix[T](b.Matrix)
			original := familytest.Clone(x)
			trsm.Left(tri, x)
			familytest.CheckProduct(t, tri, x, original, m+1)
			a.Release(t)
			b.Release(t)
		}
	}
}

func TestSubnormalDiagonal(t *testing.T) {
	testkit.EachKernelSet(t, subnormal[float32], subnormal[float64])
}

func subnormal[T flame.Float](t *testing.T) {
	for _, size := range [][2]int{{1, 1}, {5, 1}, {40, 1}, {5, 5}, {40, 40}} {
		m, n := size[0], size[1]
		a, b := flame.RowMajor(m, m, make([]T, m*m), m), flame.RowMajor(m, n, make([]T, m*n), n)
		identity := make([]float64, m*n)
		for i := range m {
			a.Set(i, i, familytest.Subnormal[T]())
		}
		for i := range n {
			b.Set(i, i, familytest.Subnormal[T]())
			identity[i*n+i] = 1
		}
		trsm.Left(a.Upper(), b)
		familytest.CheckNear(t, b, identity, 0)
	}
}

func TestThreadsDoNotChangeBits(t *testing.T) {
	testkit.SkipIfShort(t)
	rnd := rand.New(rand.NewPCG(3, 3))
	for range 4 {
		tri, a := familytest.Triangle[float64](rnd, 450)
		b := testkit.NewOperand[float64](rnd, 450, 333, testkit.Layout{})
		want := familytest.Clone(flame.Matrix[float64](b.Matrix))
		testkit.WithProcs(1, func() { trsm.Left(tri, want) })
		for _, procs := range []int{2, 5, 64} {
			got := familytest.Clone(flame.Matrix[float64](b.Matrix))
			testkit.WithProcs(procs, func() { trsm.Left(tri, got) })
			if !familytest.SameBits(got, want) {
				t.Errorf("%d threads change the result", procs)
			}
		}
		a.Release(t)
		b.Release(t)
	}
}

func TestErrorsLeaveBAlone(t *testing.T) {
	regular := flame.RowMajor(2, 2, []float64{1, 0, 2, 3}, 2).Lower()
	data := []float64{1, 2, 3, 4}
	b := flame.RowMajor(2, 2, data, 2)
	singular := trsm.Solve(flame.RowMajor(2, 2, []float64{2, 0, 2, 0}, 2).Lower(), b)
	if !errors.Is(singular, flame.ErrSingular) {
		t.Errorf("a zero diagonal gives %v", singular)
	}
	for name, err := range map[string]error{
		"sizes":   trsm.Solve(regular, b.Slice(0, 1, 0, 2)),
		"variant": trsm.SolveWith(&flame.Plan{Variant: 99}, regular, b),
		"block":   trsm.SolveWith(&flame.Plan{Variant: 1, Block: -1}, regular, b),
		"vector":  trsm.SolveVec(regular, b),
	} {
		if err == nil {
			t.Errorf("bad %s: no error", name)
		}
	}
	if !slices.Equal(data, []float64{1, 2, 3, 4}) {
		t.Errorf("B became %v", data)
	}
}
