package spectral

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/routine/workspace"
	"github.com/goflame/goflame/internal/testkit"
)

func build(m, n int, value func(i, j int) float64) matrix {
	a := strided.Make[float64](m, n)
	testkit.Fill(a, value)
	return a
}

func random(rnd *rand.Rand, m, n int) matrix {
	return build(m, n, func(int, int) float64 { return 2*rnd.Float64() - 1 })
}

// banded has a diagonal and the elements above it. As an upper triangle it is tridiagonal.
func banded(m, n int, d, e func(i int) float64) matrix {
	return build(m, n, func(i, j int) float64 {
		switch j {
		case i:
			return d(i)
		case i + 1:
			return e(i)
		}
		return 0
	})
}

func mirrored(upper matrix) matrix {
	return build(upper.Rows(), upper.Rows(), func(i, j int) float64 { return *upper.Ptr(min(i, j), max(i, j)) })
}

// disguised returns A times a few random reflectors on each side, which are the same if it is symmetric.
func disguised(rnd *rand.Rand, a matrix, symmetric bool) matrix {
	reflect := func(a, v matrix) {
		for j := range a.Cols() {
			dot, squares := 0.0, 0.0
			for i := range a.Rows() {
				dot, squares = dot+*v.Ptr(i, 0)**a.Ptr(i, j), squares+*v.Ptr(i, 0)**v.Ptr(i, 0)
			}
			for i := range a.Rows() {
				*a.Ptr(i, j) -= 2 * dot / squares * *v.Ptr(i, 0)
			}
		}
	}
	for range 3 {
		v := random(rnd, a.Rows(), 1)
		if reflect(a, v); !symmetric {
			v = random(rnd, a.Cols(), 1)
		}
		reflect(a.T(), v)
	}
	return a
}

// A kind makes hard matrices. For eigenvalues their upper triangle is taken.
type kind struct {
	name string
	make func(rnd *rand.Rand, m, n int) matrix
}

func weighted(name string, weight func(i, j float64) float64) kind {
	return kind{name, func(rnd *rand.Rand, m, n int) matrix {
		return build(m, n, func(i, j int) float64 {
			return (2*rnd.Float64() - 1) * weight(float64(i)/float64(m), float64(j)/float64(n))
		})
	}}
}

func bands(name string, d, e func(rnd *rand.Rand, i, n int) float64) kind {
	return kind{name, func(rnd *rand.Rand, m, n int) matrix {
		return banded(m, n, func(i int) float64 { return d(rnd, i, n) }, func(i int) float64 { return e(rnd, i, n) })
	}}
}

func always(x float64) func(*rand.Rand, int, int) float64 {
	return func(*rand.Rand, int, int) float64 { return x }
}

func wild(decades float64) func(*rand.Rand, int, int) float64 {
	return func(rnd *rand.Rand, _, _ int) float64 {
		return rnd.NormFloat64() * math.Pow(10, -decades*rnd.Float64())
	}
}

// glued is copies of Wilkinson's matrix of order 11, joined by small elements.
func glued(name string, glue float64) kind {
	return bands(name, func(_ *rand.Rand, i, _ int) float64 { return math.Abs(float64(i%11 - 5)) }, func(_ *rand.Rand, i, _ int) float64 {
		if i%11 == 10 {
			return glue
		}
		return 1
	})
}

var gallery = []kind{
	weighted("random", func(_, _ float64) float64 { return 1 }),
	weighted("zero", func(_, _ float64) float64 { return 0 }),
	weighted("huge", func(_, _ float64) float64 { return 0x1p1005 }),
	weighted("tiny", func(_, _ float64) float64 { return 0x1p-965 }),
	weighted("graded", func(i, j float64) float64 { return math.Pow(1e-10, i+j) }),
	weighted("graded upwards", func(i, j float64) float64 { return math.Pow(1e-10, 2-i-j) }),
	weighted("steeply graded", func(i, j float64) float64 { return math.Pow(1e-170, i+j) }),
	weighted("valley", func(i, j float64) float64 { return math.Pow(1e-280, 1-math.Abs(i-0.5)-math.Abs(j-0.5)) }),
	weighted("zero columns", func(_, j float64) float64 { return math.Floor(math.Mod(7*j, 2)) }),
	{"constant", func(_ *rand.Rand, m, n int) matrix { return build(m, n, func(int, int) float64 { return 0.3 }) }},
	{"rank three", func(_ *rand.Rand, m, n int) matrix {
		return build(m, n, func(i, j int) float64 { return 1 + math.Cos(float64(i-j)) })
	}},
	{"Hilbert", func(_ *rand.Rand, m, n int) matrix {
		return build(m, n, func(i, j int) float64 { return 1 / float64(i+j+1) })
	}},
	bands("identity", always(1), always(0)),
	bands("Toeplitz", always(2), always(-1)),
	bands("zero diagonal", always(0), always(1)),
	bands("one cluster", always(1), wild(1e-3)).scaledAbove(1e-14),
	bands("three clusters", func(_ *rand.Rand, i, _ int) float64 { return float64(i % 3) }, wild(8)).scaledAbove(1e-7),
	bands("Wilkinson", func(_ *rand.Rand, i, n int) float64 { return math.Abs(float64(i - n/2)) }, always(1)),
	bands("wild", wild(20), wild(20)),
	bands("very wild", wild(320), wild(320)),
	glued("glued", 1e-8),
	glued("barely glued", 1e-14),
}

// diagonals are large condensed matrices. The vectors of the smooth ones are spread out, so that little deflates.
var diagonals = []struct {
	name string
	d, e func(rnd *rand.Rand, i, n int) float64
}{
	{"Toeplitz", always(2), always(-1)},
	{"huge", always(0x1p399), always(0x1p398)},
	{"tiny", always(0x1p-399), always(0x1p-398)},
	{"zero", always(0), always(0)},
	{"zero diagonal", always(0), always(1)},
	{"one cluster", always(1), always(1e-11)},
	{"two clusters", func(_ *rand.Rand, i, _ int) float64 { return float64(i % 2) }, always(1e-3)},
	{"graded", falling(1e-12), falling(1e-12)},
	{"rank-deficient", falling(1e-40), falling(1e-40)},
	{"Hermite", always(0), func(_ *rand.Rand, i, _ int) float64 { return math.Sqrt(float64(i + 1)) }},
	{"glued", always(2), func(_ *rand.Rand, i, _ int) float64 { return max(float64(min(i%150, 1)), 1e-8) }},
	{"wild", wild(20), wild(20)},
}

func falling(to float64) func(*rand.Rand, int, int) float64 {
	return func(_ *rand.Rand, i, n int) float64 { return math.Pow(to, float64(i)/float64(n)) }
}

// scaledAbove scales what lies off the diagonal.
func (k kind) scaledAbove(by float64) kind {
	return kind{k.name, func(rnd *rand.Rand, m, n int) matrix {
		a := k.make(rnd, m, n)
		for i := range min(m, n-1) {
			*a.Ptr(i, i+1) *= by
		}
		return a
	}}
}

func norm1(a matrix) (norm float64) {
	for j := range a.Cols() {
		sum := 0.0
		for i := range a.Rows() {
			sum += math.Abs(*a.Ptr(i, j))
		}
		norm = max(norm, sum)
	}
	return norm
}

// limit is LAPACK's threshold, in units of n·ε·‖A‖.
const limit = 30

func checkSmall(t testkit.Failer, what string, err float64, n int, size float64) {
	t.Helper()
	if !(err/0x1p-53/float64(n)/limit <= size) {
		t.Fatalf("order %d: %s is %.3g·n·ε·‖A‖", n, what, err/size/0x1p-53/float64(n))
	}
}

// residual returns ‖X·diag(values)·Yᵀ − A‖₁. The rounding in it is far below the limit.
func residual(x matrix, values []float64, y, a matrix) float64 {
	x, y = testkit.Clone(x), testkit.Clone(y)
	return norm1(build(a.Rows(), a.Cols(), func(i, j int) (sum float64) {
		xi, yj := workspace.Row(x, i), workspace.Row(y, j)
		for k, value := range values {
			sum += xi[k] * value * yj[k]
		}
		return sum - *a.Ptr(i, j)
	}))
}

func checkOrthonormal(t testkit.Failer, q matrix) {
	t.Helper()
	if !q.Empty() {
		identity := banded(q.Cols(), q.Cols(), func(int) float64 { return 1 }, func(int) float64 { return 0 })
		checkSmall(t, "QᵀQ − I", residual(q.T(), slices.Repeat([]float64{1}, q.Rows()), q.T(), identity), q.Rows(), 1)
	}
}

func checkSameValues(t testkit.Failer, x, y []float64, a matrix) {
	t.Helper()
	size := norm1(a)
	for i := range x {
		checkSmall(t, "the change in a value", math.Abs(x[i]-y[i]), max(a.Rows(), a.Cols()), size)
	}
}

func nans(n int) []float64 { return slices.Repeat([]float64{math.NaN()}, n) }

// guarded returns a copy of a between inaccessible pages.
func guarded(rnd *rand.Rand, a matrix) *testkit.Operand[float64] {
	o := testkit.NewOperand[float64](rnd, a.Rows(), a.Cols(), testkit.Layout{Padding: rnd.IntN(3), AtEnd: rnd.IntN(2) == 0})
	testkit.Fill(o.Matrix, func(i, j int) float64 { return *a.Ptr(i, j) })
	return o
}
