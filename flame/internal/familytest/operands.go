package familytest

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/internal/testkit"
)

// General returns a guarded matrix in a random layout.
func General[T flame.Float](rnd *rand.Rand, rows, cols int) (flame.Matrix[T], *testkit.Operand[T]) {
	o := testkit.NewOperand[T](rnd, rows, cols, testkit.RandomLayout(rnd))
	return flame.Matrix[T](o.Matrix), o
}

// Triangle returns a guarded triangle of any kind, with NaNs wherever it must
// not be read. In the 1- and ∞-norms, ‖T‖ ≤ 2.5 and ‖T⁻¹‖ ≤ 2.
func Triangle[T flame.Float](rnd *rand.Rand, n int) (flame.Triangular[T], *testkit.Operand[T]) {
	return triangle[T](rnd, n, rnd.IntN(2) == 0)
}

// Symmetric returns a guarded positive definite matrix with either triangle stored, and NaNs in the other.
func Symmetric[T flame.Float](rnd *rand.Rand, n int) (flame.Symmetric[T], *testkit.Operand[T]) {
	t, o := triangle[T](rnd, n, false)
	if t.IsUpper() {
		return t.Storage().SymmetricUpper(), o
	}
	return t.Storage().SymmetricLower(), o
}

func triangle[T flame.Float](rnd *rand.Rand, n int, unit bool) (flame.Triangular[T], *testkit.Operand[T]) {
	a, o := General[T](rnd, n, n)
	upper := rnd.IntN(2) == 0
	testkit.Fill(o.Matrix, func(i, j int) T {
		switch {
		case i == j && !unit:
			return T(1 + rnd.Float64())
		case i == j || i < j != upper:
			return T(math.NaN())
		}
		return *o.Ptr(i, j) / T(2*n)
	})
	return map[[2]bool]flame.Triangular[T]{
		{false, false}: a.Lower(), {false, true}: a.UnitLower(), {true, false}: a.Upper(), {true, true}: a.UnitUpper(),
	}[[2]bool{upper, unit}], o
}

// CheckUnstored fails if what tri does not store has lost its NaNs.
func CheckUnstored[T flame.Float](t testkit.Failer, tri flame.Triangular[T]) {
	t.Helper()
	for i := range tri.Rows() {
		for j := range tri.Cols() {
			if stored := i == j && !tri.IsUnit() || i != j && i < j == tri.IsUpper(); !stored && !math.IsNaN(float64(tri.Storage().At(i, j))) {
				t.Fatalf("order %d: element (%d, %d) is not stored, but was written", tri.Rows(), i, j)
			}
		}
	}
}

// Full returns a row-major copy of m with every element written out.
func Full[T flame.Float](m Dense[T]) flame.Matrix[T] {
	return Build(m.Rows(), m.Cols(), m.At)
}

// Build returns a row-major matrix of the given elements.
func Build[T flame.Float](rows, cols int, value func(i, j int) T) flame.Matrix[T] {
	m := flame.RowMajor(rows, cols, make([]T, rows*cols), cols)
	for i := range rows {
		for j := range cols {
			m.Set(i, j, value(i, j))
		}
	}
	return m
}

// Identity returns a multiple of the identity matrix.
func Identity[T flame.Float](n int, times T) flame.Matrix[T] {
	m := flame.RowMajor(n, n, make([]T, n*n), n)
	for i := range n {
		m.Set(i, i, times)
	}
	return m
}

// Beside returns (A B), and Above its counterpart. With them a sum of products is one product.
func Beside[T flame.Float](a, b Dense[T]) flame.Matrix[T] {
	return Build(a.Rows(), a.Cols()+b.Cols(), func(i, j int) T {
		if j < a.Cols() {
			return a.At(i, j)
		}
		return b.At(i, j-a.Cols())
	})
}

// Above returns A stacked on B.
func Above[T flame.Float](a, b Dense[T]) flame.Matrix[T] {
	return Beside[T](Full(a).T(), Full(b).T()).T()
}

// A Case checks one call of a family, by plan, on operands with sizes m and n.
type Case func(t testkit.Failer, rnd *rand.Rand, plan *flame.Plan, m, n int)

// Run tries both precisions on every instruction set: each variant on a few
// small sizes, and the default on many, up to the largest, past its leaves.
// Then it runs [Property].
func Run(t *testing.T, variants []flame.Variant, largest int, single, double Case) {
	run := func(check Case) func(*testing.T) {
		return func(t *testing.T) {
			rnd := rand.New(rand.NewPCG(1, 1))
			EachPlan(t, variants, func(t *testing.T, plan *flame.Plan) {
				for _, size := range [][2]int{{0, 2}, {3, 0}, {1, 1}, {2, 5}, {7, 7}, {19, 10}} {
					check(t, rnd, plan, size[0], size[1])
				}
			})
			for m := 0; m < 70; m += 1 + m/20 {
				check(t, rnd, nil, m, m%5)
				check(t, rnd, nil, m, rnd.IntN(45))
				if testing.Short() {
					m += m / 4
				}
			}
			if !testing.Short() {
				check(t, rnd, nil, largest, 35)
			}
		}
	}
	testkit.EachKernelSet(t, run(single), run(double))
	t.Run("property", func(t *testing.T) { Property(t, variants, single, double) })
}
