package chol_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/chol"
	"github.com/goflame/goflame/flame/internal/familytest"
	"github.com/goflame/goflame/internal/plans"
	"github.com/goflame/goflame/internal/testkit"
)

func TestFactor(t *testing.T) {
	familytest.Run(t, chol.Variants(), familytest.TiledOrder, check[float32], check[float64])
}

func check[T flame.Float](t testkit.Failer, rnd *rand.Rand, plan *flame.Plan, n, _ int) {
	a, o := familytest.Symmetric[T](rnd, n)
	original := familytest.Full[T](a)
	if err := chol.FactorWith(plan, a); err != nil {
		t.Fatal(err)
	}
	l := a.Stored()
	if l.IsUpper() {
		l = l.T()
	}
	// The square root and a reciprocal each round once more than the sum.
	familytest.CheckProduct(t, l, l.T(), original, n+2)
	familytest.CheckUnstored(t, l)
	o.Release(t)
}

func TestEveryOrderOfTheKernels(t *testing.T) {
	testkit.EachKernelSet(t, everyOrder[float32], everyOrder[float64])
}

// The orders end a block and a tile at every place, and the last takes two calls. Layouts are drawn at random.
func everyOrder[T flame.Float](t *testing.T) {
	defer func(rules []plans.Rule) { plans.Active().Rules[plans.Cholesky] = rules }(plans.Active().Rules[plans.Cholesky])
	plans.Active().Rules[plans.Cholesky] = []plans.Rule{plans.NewRule(plans.Unbounded, plans.Direct, chol.Bordered, 16)}
	rnd := rand.New(rand.NewPCG(3, 3))
	for n := 17; n <= 49; n++ {
		check[T](t, rnd, nil, n, 0)
		check[T](t, rnd, nil, n, 0)
	}
	check[T](t, rnd, nil, 67, 0)
}

func TestStopsAtTheFirstBadPivot(t *testing.T) {
	testkit.EachKernelSet(t, badPivot[float32], badPivot[float64])
}

func badPivot[T flame.Float](t *testing.T) {
	test := func(t *testing.T, plan *flame.Plan) {
		for _, bad := range []T{0, -3, T(math.NaN()), T(math.Inf(-1))} {
			for _, at := range []int{0, 5, 8, 20} {
				a := familytest.Identity[T](21, 4)
				a.Set(at, at, bad)
				err := chol.FactorWith(plan, a.SymmetricUpper())
				if left := a.At(at, at); !errors.Is(err, chol.ErrNotPositiveDefinite) || left > 0 || at > 0 && a.At(at-1, at-1) != 2 {
					t.Fatalf("pivot %v at %d: error %v, and %v is left there", bad, at, err, left)
				}
			}
		}
	}
	test(t, nil)
	familytest.EachPlan(t, chol.Variants(), test)
}

func TestThreadsDoNotChangeBits(t *testing.T) {
	for _, bad := range []int{-1, 0, 300} {
		familytest.SameOnAnyThreads(t, func(a flame.Matrix[float64]) {
			if bad >= 0 {
				a.Set(bad, bad, -1)
			}
			if err := chol.Factor(a.SymmetricLower()); (err != nil) != (bad >= 0) || bad >= 0 && a.At(bad, bad) > 0 {
				t.Errorf("with a bad pivot at %d, the error is %v", bad, err)
			}
		})
	}
}

func TestSolveAndInvert(t *testing.T) {
	const n = 45
	rnd := rand.New(rand.NewPCG(2, 2))
	for range 4 {
		a, o := familytest.Symmetric[float64](rnd, n)
		x := familytest.Full[float64](a)
		original := familytest.Full[float64](a)
		if err := errors.Join(chol.Factor(a), chol.Solve(a, x), chol.Invert(a)); err != nil {
			t.Fatal(err)
		}
		// Each of three stages changes A by γ·‖L‖², with ‖L‖² ≤ 5, and κ(A) ≤ 5 carries that into a product with A.
		identity, bound := familytest.Float64s(familytest.Identity(n, 1.0)), 3*5*5*testkit.Gamma[float64](n+2)
		familytest.CheckNear(t, x, identity, bound)
		flame.Gemm(1, familytest.Full[float64](a), original, 0, x)
		familytest.CheckNear(t, x, identity, bound)
		o.Release(t)
	}
}
