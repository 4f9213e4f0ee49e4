package lapack

import (
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/testkit"
)

const (
	eps = 0x1p-53
	// threshold is the largest scaled residual that LAPACK's own tests accept.
	threshold = 30
)

var long = os.Getenv("GOFLAME_LONG_TESTS") == "1"

// sized returns the size for a test, or the one for go test -short.
func sized(usual, short int) int {
	if testing.Short() {
		return short
	}
	return usual
}

type matrix = strided.Matrix[float64]

func newRand() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

func build(m, n int, value func(i, j int) float64) matrix {
	a := general(m, n, make([]float64, m*n), max(1, n))
	testkit.Fill(a, value)
	return a
}

func random(rnd *rand.Rand, m, n int) matrix {
	return build(m, n, func(int, int) float64 { return 2*rnd.Float64() - 1 })
}

func identity(m, n int) matrix {
	return build(m, n, func(i, j int) float64 { return when(i == j, 1) })
}

func when(holds bool, x float64) float64 {
	if holds {
		return x
	}
	return 0
}

// weighted returns a with each element multiplied by its weight.
func weighted(a matrix, weight func(i, j int) float64) matrix {
	return build(a.Rows(), a.Cols(), func(i, j int) float64 { return *a.Ptr(i, j) * weight(i, j) })
}

func scaled(a matrix, by float64) matrix { return weighted(a, func(int, int) float64 { return by }) }

// part returns the upper or lower trapezoid of a, whatever the rest holds.
func part(a matrix, upper, unit bool) matrix {
	return build(a.Rows(), a.Cols(), func(i, j int) float64 {
		if i == j && unit {
			return 1
		}
		return when(i == j || i < j == upper, *a.Ptr(i, j))
	})
}

// withCondition returns a dense matrix whose singular values fall evenly from 1 to 1/kappa on a log scale.
func withCondition(rnd *rand.Rand, m, n int, kappa float64) matrix {
	a := build(m, n, func(i, j int) float64 {
		return when(i == j, math.Pow(kappa, -float64(i)/float64(max(1, min(m, n)-1))))
	})
	for range 6 {
		a = a.T()
		v := random(rnd, a.Rows(), 1)
		w, squares := product(v.T(), a), *product(v.T(), v).Ptr(0, 0)
		testkit.Fill(a, func(i, j int) float64 { return *a.Ptr(i, j) - 2**v.Ptr(i, 0)**w.Ptr(0, j)/squares })
	}
	return a
}

// A kind is a family of test matrices.
type kind struct {
	name string
	draw func(rnd *rand.Rand, m, n int) matrix
}

func weightedKind(name string, weight func(i, j, m, n int) float64) kind {
	return kind{name, func(rnd *rand.Rand, m, n int) matrix {
		return weighted(random(rnd, m, n), func(i, j int) float64 { return weight(i, j, m, n) })
	}}
}

var zeroColumns = weightedKind("zero columns", func(_, j, _, _ int) float64 { return when(j%3 != 0, 1) })

var kinds = []kind{
	{"random", random},
	{"ill-conditioned", func(rnd *rand.Rand, m, n int) matrix { return withCondition(rnd, m, n, 0.1/eps) }},
	{"low rank", func(rnd *rand.Rand, m, n int) matrix { return product(random(rnd, m, 2), random(rnd, 2, n)) }},
	{"constant", func(_ *rand.Rand, m, n int) matrix { return build(m, n, func(int, int) float64 { return -3 }) }},
	weightedKind("zero", func(_, _, _, _ int) float64 { return 0 }),
	zeroColumns,
	weightedKind("triangular", func(i, j, _, _ int) float64 { return when(i <= j, 1) }),
	weightedKind("banded", func(i, j, _, _ int) float64 { return when(max(i-j, j-i) < 3, 1) }),
	weightedKind("graded rows", func(i, _, m, _ int) float64 { return math.Ldexp(1, 400-800*i/m) }),
	weightedKind("graded columns", func(_, j, _, n int) float64 { return math.Ldexp(1, 950-1900*j/n) }),
	weightedKind("mixed columns", func(_, j, _, _ int) float64 { return []float64{0x1p-400, 0x1p-900, 0x1p400, 0x1p900}[j%4] }),
	{"scattered", func(rnd *rand.Rand, m, n int) matrix {
		widest := 1 + rnd.IntN(400)
		return build(m, n, func(int, int) float64 { return math.Ldexp(float64(rnd.IntN(3)-1), rnd.IntN(widest)) })
	}},
	weightedKind("tiny block first", func(i, j, m, n int) float64 {
		return when(2*i < m && 2*j < n, 0x1p-420) + when(2*i >= m && 2*j >= n, 1)
	}),
	weightedKind("near overflow", func(_, _, _, _ int) float64 { return 0x1p1005 }),
	weightedKind("near underflow", func(_, _, _, _ int) float64 { return 0x1p-965 }),
}

// shapes lie on both sides of every vector, leaf and narrow block.
func shapes() [][2]int {
	if testing.Short() {
		return [][2]int{{2, 3}, {19, 17}}
	}
	s := [][2]int{{1, 1}, {1, 5}, {6, 1}, {2, 2}, {4, 3}, {8, 8}, {9, 16}, {23, 9}, {16, 17}, {19, 40}, {37, 33}, {70, 18}}
	for n := 3; long && n < 140; n += 1 + n/3 {
		s = append(s, [2]int{n, n}, [2]int{2*n + 1, n}, [2]int{n, n + 30})
	}
	return s
}

// eachMatrix runs test on every instruction set, kind and shape.
func eachMatrix(t *testing.T, test func(t *testing.T, rnd *rand.Rand, a matrix)) {
	testkit.EachISA(t, func(t *testing.T) {
		for _, kind := range kinds {
			t.Run(kind.name, func(t *testing.T) {
				rnd := newRand()
				for _, s := range shapes() {
					test(t, rnd, kind.draw(rnd, s[0], s[1]))
				}
			})
		}
	})
}

// guard returns a row-major copy of a against an inaccessible page. The
// function that it returns checks the padding and frees the copy.
func guard(t testkit.Failer, rnd *rand.Rand, a matrix) (*testkit.Operand[float64], func()) {
	layout := testkit.RandomLayout(rnd)
	layout.ByColumns = false
	o := testkit.NewOperand[float64](rnd, a.Rows(), a.Cols(), layout)
	testkit.Fill(o.Matrix, func(i, j int) float64 { return *a.Ptr(i, j) })
	return o, func() { o.Release(t) }
}

func nans(n int) []float64 { return slices.Repeat([]float64{math.NaN()}, n) }

// workspace returns n NaNs that end at an inaccessible page.
func workspace(n int) ([]float64, func()) {
	work, free := testkit.Guarded[float64](n, true)
	copy(work, nans(n))
	return work, free
}

func product(a, b matrix) matrix {
	return build(a.Rows(), b.Cols(), func(i, j int) (sum float64) {
		for k := range a.Cols() {
			sum += *a.Ptr(i, k) * *b.Ptr(k, j)
		}
		return sum
	})
}

// distance returns |A·B − C|, element by element, from sums in doubled precision.
func distance(a, b, c matrix) matrix {
	return build(c.Rows(), c.Cols(), func(i, j int) float64 {
		var sum testkit.Sum
		for k := range a.Cols() {
			sum.AddProduct(*a.Ptr(i, k), *b.Ptr(k, j))
		}
		return sum.Distance(*c.Ptr(i, j))
	})
}

func difference(a, b matrix) matrix {
	return build(a.Rows(), a.Cols(), func(i, j int) float64 { return *a.Ptr(i, j) - *b.Ptr(i, j) })
}

// near reports whether got is want but for so many roundings.
func near(got, want float64, roundings int) bool {
	return got == want || math.IsNaN(got) && math.IsNaN(want) || math.Abs(got/want-1) <= testkit.Gamma[float64](roundings)
}

func column(a matrix, j int) matrix { return a.Block(0, j, a.Rows(), 1) }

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

// checkSmall requires ‖residual‖₁ ≤ threshold·n·ε·size.
func checkSmall(t testkit.Failer, what string, residual matrix, n int, size float64) {
	t.Helper()
	if r := norm1(residual); r != 0 && !(r/size/(float64(n)*eps) < threshold) {
		t.Fatalf("%s, %d×%d: scaled residual %g", what, residual.Rows(), residual.Cols(), r/size/(float64(n)*eps))
	}
}

// checkColumns is checkSmall for each column, against the same column of a.
func checkColumns(t testkit.Failer, what string, residual matrix, n int, a matrix) {
	t.Helper()
	for j := range a.Cols() {
		checkSmall(t, what, column(residual, j), n, norm1(column(a, j)))
	}
}
