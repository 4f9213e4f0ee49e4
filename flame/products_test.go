package flame_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/internal/familytest"
	"github.com/goflame/goflame/internal/testkit"
)

func eachKernelSet(t *testing.T, single, double func(*rapid.T)) {
	testkit.EachKernelSet(t, func(t *testing.T) { testkit.Check(t, single) }, func(t *testing.T) { testkit.Check(t, double) })
}

// An operand is a guarded view of any structure, with NaNs wherever it stores nothing.
type operand[T flame.Float] struct {
	flame.Structured[T]
	storage flame.Matrix[T]
	stored  func(i, j int) bool
	memory  *testkit.Operand[T]
}

var structures = []string{"general", "lower", "upper", "unit lower", "unit upper", "symmetric lower", "symmetric upper", "diagonal"}

func drawOperand[T flame.Float](t *rapid.T, rnd *rand.Rand, rows, cols int) operand[T] {
	structure := "general"
	if rows == cols {
		structure = rapid.Permutation(structures).Draw(t, "structures")[0]
	}
	return newOperand[T](rnd, structure, rows, cols)
}

func newOperand[T flame.Float](rnd *rand.Rand, structure string, rows, cols int) operand[T] {
	m, memory := familytest.General[T](rnd, rows, cols)
	o := operand[T]{m, m, func(_, _ int) bool { return true }, memory}
	switch structure {
	case "lower":
		o.Structured, o.stored = m.Lower(), func(i, j int) bool { return i >= j }
	case "upper":
		o.Structured, o.stored = m.Upper(), func(i, j int) bool { return i <= j }
	case "unit lower":
		o.Structured, o.stored = m.UnitLower(), func(i, j int) bool { return i > j }
	case "unit upper":
		o.Structured, o.stored = m.UnitUpper(), func(i, j int) bool { return i < j }
	case "symmetric lower":
		o.Structured, o.stored = m.SymmetricLower(), func(i, j int) bool { return i >= j }
	case "symmetric upper":
		o.Structured, o.stored = m.SymmetricUpper(), func(i, j int) bool { return i <= j }
	case "diagonal":
		o.Structured, o.stored = m.Diagonal(), func(i, j int) bool { return i == j }
	}
	o.spoil(false)
	return o
}

// spoil puts NaNs in the elements that are stored, or in those that are not.
func (o operand[T]) spoil(stored bool) {
	for i := range o.Rows() {
		for j := range o.Cols() {
			if o.stored(i, j) == stored {
				o.storage.Set(i, j, T(math.NaN()))
			}
		}
	}
}

// checkUpdate holds update to C := α·A·B + β·C in the stored elements of C, and nothing in the others.
// What a zero α or β multiplies is NaN when update runs.
func checkUpdate[T flame.Float](t testkit.Failer, rnd *rand.Rand, a, b, c operand[T], update func(alpha, beta T)) {
	alpha, beta := []T{-0.5, -0.5, 1, 2, 0}[rnd.IntN(5)], []T{1.5, 0, 1}[rnd.IntN(3)]
	left, right, old := familytest.Float64s[T](a), familytest.Float64s[T](b), familytest.Float64s[T](c)
	if alpha == 0 {
		a.spoil(true)
		b.spoil(true)
	}
	if beta == 0 {
		c.spoil(true)
	}
	update(alpha, beta)
	n, k := c.Cols(), a.Cols()
	for place := range old {
		i, j := place/n, place%n
		got := float64(c.storage.At(i, j))
		if !c.stored(i, j) {
			if !math.IsNaN(got) {
				t.Fatalf("element (%d, %d) is not stored, but was written", i, j)
			}
			continue
		}
		var sum testkit.Sum
		sum.AddProduct(float64(beta), old[place])
		for l := range k {
			sum.AddProduct(float64(alpha)*left[i*k+l], right[l*n+j])
		}
		if off, bound := sum.Distance(got), testkit.Gamma[T](k+2)*sum.Magnitude; !(off <= bound) {
			t.Fatalf("element (%d, %d) is off by %g, above its bound %g", i, j, off, bound)
		}
	}
	a.memory.Release(t)
	b.memory.Release(t)
	c.memory.Release(t)
}

// drawSizes makes sizes equal often, since only a square has structure.
// Now and then that size is past the one at which a structure is cut in two.
func drawSizes(t *rapid.T) (m, n, k int) {
	common := rapid.IntRange(0, 30).Draw(t, "common size")
	if !testing.Short() && common%10 == 9 {
		common += 56
	}
	size := rapid.OneOf(rapid.Just(common), rapid.Just(common), rapid.IntRange(0, 40))
	return size.Draw(t, "m"), size.Draw(t, "n"), size.Draw(t, "k")
}

func TestMulAdd(t *testing.T) { eachKernelSet(t, mulAdd[float32], mulAdd[float64]) }

func mulAdd[T flame.Float](t *rapid.T) {
	rnd := testkit.DrawRand(t)
	m, n, k := drawSizes(t)
	checkMulAdd(t, rnd, drawOperand[T](t, rnd, m, k), drawOperand[T](t, rnd, k, n), drawOperand[T](t, rnd, m, n))
}

func checkMulAdd[T flame.Float](t testkit.Failer, rnd *rand.Rand, a, b, c operand[T]) {
	checkUpdate(t, rnd, a, b, c, func(alpha, beta T) { flame.MulAdd(alpha, a.Structured, b.Structured, beta, c.Structured) })
}

func TestEveryCombinationOfStructures(t *testing.T) {
	rnd, kinds := rand.New(rand.NewPCG(1, 1)), len(structures)
	for _, n := range append([]int{3}, testkit.UnlessShort([]int{1, 66})...) {
		for i := range kinds * kinds * kinds {
			square := func(kind int) operand[float64] { return newOperand[float64](rnd, structures[kind%kinds], n, n) }
			checkMulAdd(t, rnd, square(i), square(i/kinds), square(i/kinds/kinds))
		}
	}
}

func TestGemmAndGemmt(t *testing.T) { eachKernelSet(t, gemm[float32], gemm[float64]) }

func gemm[T flame.Float](t *rapid.T) {
	rnd, structure := testkit.DrawRand(t), rapid.SampledFrom(structures[:3]).Draw(t, "structure")
	m, n, k := drawSizes(t)
	if structure != "general" {
		n = m
	}
	a, b, c := newOperand[T](rnd, "general", m, k), newOperand[T](rnd, "general", k, n), newOperand[T](rnd, structure, m, n)
	checkUpdate(t, rnd, a, b, c, func(alpha, beta T) {
		if triangle, ok := c.Structured.(flame.Triangular[T]); ok {
			flame.Gemmt(alpha, a.storage, b.storage, beta, triangle)
		} else {
			flame.Gemm(alpha, a.storage, b.storage, beta, c.storage)
		}
	})
}

func TestAdd(t *testing.T) { eachKernelSet(t, add[float32], add[float64]) }

func add[T flame.Float](t *rapid.T) {
	identity := func(rnd *rand.Rand, rows, cols int) operand[T] {
		o := newOperand[T](rnd, "general", rows, cols)
		testkit.Fill(o.memory.Matrix, func(i, j int) T {
			if i == j {
				return 1
			}
			return 0
		})
		return o
	}
	rnd := testkit.DrawRand(t)
	m, n, _ := drawSizes(t)
	a, c := drawOperand[T](t, rnd, m, n), drawOperand[T](t, rnd, m, n)
	checkUpdate(t, rnd, a, identity(rnd, n, n), c, func(alpha, beta T) { flame.Add(alpha, a.Structured, beta, c.Structured) })
	c = drawOperand[T](t, rnd, m, n)
	checkUpdate(t, rnd, identity(rnd, m, n), identity(rnd, n, n), c, func(alpha, beta T) { flame.AddIdentity(alpha, beta, c.Structured) })
}
