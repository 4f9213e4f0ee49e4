package poly_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/internal/familytest"
	"github.com/goflame/goflame/flame/poly"
	"github.com/goflame/goflame/internal/testkit"
)

// exact returns the value in 400 bits, and Σ|a[i]·xⁱ|.
func exact[T flame.Float](a []T, x T) (value *big.Float, magnitude float64) {
	value = new(big.Float).SetPrec(400)
	for _, c := range slices.Backward(a) {
		value.Add(value.Mul(value, big.NewFloat(float64(x))), big.NewFloat(float64(c)))
		magnitude = magnitude*math.Abs(float64(x)) + math.Abs(float64(c))
	}
	return value, magnitude
}

func distance[T flame.Float](got T, want *big.Float) float64 {
	if math.IsNaN(float64(got)) {
		return math.Inf(1)
	}
	off, _ := new(big.Float).Sub(want, big.NewFloat(float64(got))).Float64()
	return math.Abs(off)
}

func checkValue[T flame.Float](t testkit.Failer, a []T, x, got T, roundings int) {
	t.Helper()
	want, magnitude := exact(a, x)
	if off, bound := distance(got, want), testkit.Gamma[T](roundings)*magnitude; off > bound {
		t.Fatalf("%d coefficients at %v: %v is off by %g, above its bound %g", len(a), x, got, off, bound)
	}
}

func random[T flame.Float](t *testing.T, rnd *rand.Rand, n int) []T {
	x, free := testkit.Guarded[T](n, rnd.IntN(2) == 0)
	t.Cleanup(free)
	for i := range x {
		x[i] = T(2*rnd.Float64() - 1)
	}
	return x
}

func TestEval(t *testing.T) { testkit.EachKernelSet(t, eval[float32], eval[float64]) }

func eval[T flame.Float](t *testing.T) {
	rnd := rand.New(rand.NewPCG(1, 1))
	for n := range 200 {
		a := random[T](t, rnd, n)
		for _, x := range []T{0, 1, -1.01, 0.75, 1e-9} {
			checkValue(t, a, x, poly.Eval(a, x), 2*n)
		}
	}
	// Small integers at ±1 sum exactly, so a coefficient lost between two calls of the kernel would show.
	long, sum := make([]T, 140_001), T(0)
	for i := range long {
		long[i] = T(1 + rnd.IntN(7))
		sum += long[i] * T(1-i%2*2)
	}
	if got := poly.Eval(long, -1); got != sum {
		t.Errorf("a long polynomial gives %v, not %v", got, sum)
	}
}

func TestVariants(t *testing.T) { testkit.EachKernelSet(t, variants[float32], variants[float64]) }

func variants[T flame.Float](t *testing.T) {
	rnd := rand.New(rand.NewPCG(4, 4))
	familytest.EachPlan(t, poly.Variants(), func(t *testing.T, plan *flame.Plan) {
		for _, n := range []int{0, 1, 2, 3, 7, 37, 100} {
			for _, x := range []T{1, -1.25, 0.75, 0, 1e-30} {
				a := random[T](t, rnd, n)
				switch got, err := poly.EvalWith(plan, a, x); {
				case err == nil:
					// Going up to xⁿ and down again rounds 2n times, and the sum n more.
					checkValue(t, a, x, got, 3*n+1)
				case math.Abs(float64(x)) > 0.5 || plan.Variant != 4 && (plan.Inner == nil || plan.Inner.Variant != 4):
					t.Fatalf("%d coefficients at %v: %v", n, x, err)
				}
			}
		}
	})
	if _, err := poly.EvalWith(&flame.Plan{Variant: 6}, []T{1}, 1); err == nil {
		t.Error("a variant that does not exist gives no error")
	}
}

func TestNestedPlans(t *testing.T) {
	familytest.Property(t, poly.Variants(), nested[float32], nested[float64])
}

func nested[T flame.Float](t testkit.Failer, rnd *rand.Rand, plan *flame.Plan, m, n int) {
	a, x := make([]T, m+n), T(0.75+rnd.Float64()/2)*T(1-2*rnd.IntN(2))
	for i := range a {
		a[i] = T(2*rnd.Float64() - 1)
	}
	got, err := poly.EvalWith(plan, a, x)
	if err != nil {
		t.Fatal(err)
	}
	// Each of four levels may go up to a power of x and down again.
	checkValue(t, a, x, got, (1+2*4)*len(a)+1)
}

func TestEvalMany(t *testing.T) { testkit.EachKernelSet(t, evalMany[float32], evalMany[float64]) }

func evalMany[T flame.Float](t *testing.T) {
	rnd := rand.New(rand.NewPCG(2, 2))
	sizes := [][2]int{{0, 5}, {1, 5}, {300, 300}, {20_000, 2}}
	for points := 0; points < 420; points += 1 + points/40*3 {
		sizes = append(sizes, [2]int{2 + points%5, points})
	}
	for _, size := range sizes {
		a, xs, dst := random[T](t, rnd, size[0]), random[T](t, rnd, size[1]), random[T](t, rnd, size[1])
		poly.EvalMany(dst, a, xs)
		for i, x := range xs {
			checkValue(t, a, x, dst[i], 2*len(a))
		}
		if poly.EvalMany(xs, a, xs); !slices.Equal(xs, dst) {
			t.Fatalf("%v: evaluating in place gives other values", size)
		}
	}
}

func TestThreadsDoNotChangeBits(t *testing.T) {
	rnd := rand.New(rand.NewPCG(3, 3))
	a, xs := random[float64](t, rnd, 40), random[float64](t, rnd, 200_003)
	want := make([]float64, len(xs))
	for i := range xs {
		poly.EvalMany(want[i:i+1], a, xs[i:i+1])
	}
	for _, procs := range []int{1, 2, 5, 64} {
		got := make([]float64, len(xs))
		if testkit.WithProcs(procs, func() { poly.EvalMany(got, a, xs) }); !slices.Equal(got, want) {
			t.Errorf("%d threads change the result", procs)
		}
	}
}

func TestExtremePoints(t *testing.T) {
	inf := math.Inf(1)
	testkit.EachISA(t, func(t *testing.T) {
		for _, c := range []struct {
			a       []float64
			x, want float64
		}{
			{[]float64{1}, inf, 1},
			{[]float64{1, 1}, inf, inf},
			{slices.Repeat([]float64{1}, 100), -inf, -inf},
			{append([]float64{1, 1}, make([]float64, 500)...), 1e200, 1e200},
			{append(make([]float64, 70), 0x1p1000), 0x1p-20, 0x1p-400},
			{append(make([]float64, 70), 0x1p-1000), 0x1p20, 0x1p400},
		} {
			many := []float64{c.x}
			poly.EvalMany(many, c.a, many)
			if got := poly.Eval(c.a, c.x); got != c.want || many[0] != c.want {
				t.Errorf("%d coefficients at %g: Eval gives %g and EvalMany %g, not %g", len(c.a), c.x, got, many[0], c.want)
			}
		}
	})
}

func TestCompensated(t *testing.T) {
	testkit.EachKernelSet(t, compensated[float32], compensated[float64])
}

func compensated[T flame.Float](t *testing.T) {
	rnd := rand.New(rand.NewPCG(5, 5))
	// (x − 1)⁷, close to whose root Horner's rule has no correct digit.
	multipleRoot, rescued := []T{-1, 7, -21, 35, -35, 21, -7, 1}, 0
	for _, a := range [][]T{multipleRoot, {3}, random[T](t, rnd, 600)} {
		xs, dst := random[T](t, rnd, 131), random[T](t, rnd, 131)
		for i := range xs {
			xs[i] = 1 + xs[i]*T(math.Pow(testkit.Gamma[T](1), 1.0/7))
		}
		poly.EvalManyCompensated(dst, a, xs)
		for i, x := range xs {
			want, magnitude := exact(a, x)
			gamma := testkit.Gamma[T](2 * len(a))
			bound := testkit.Gamma[T](1)*distance(T(0), want) + gamma*gamma*magnitude
			if off := distance(dst[i], want); off > bound || poly.EvalCompensated(a, x) != dst[i] {
				t.Fatalf("%d coefficients at %v: %v is off by %g, bound %g; singly %v", len(a), x, dst[i], off, bound, poly.EvalCompensated(a, x))
			}
			if distance(poly.Eval(a, x), want) > 100*bound {
				rescued++
			}
		}
	}
	if rescued < 100 {
		t.Errorf("only %d points are too hard for the plain rule, so the test proves little", rescued)
	}
	if inf := T(math.Inf(1)); poly.EvalCompensated([]T{1, 1}, inf) != inf || poly.EvalCompensated(nil, inf) != 0 {
		t.Error("wrong value at infinity")
	}
}
