package gemm

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/testkit"
)

func TestTriangle(t *testing.T) { testkit.EachKernelSet(t, triangles[float32], triangles[float64]) }

func triangles[T strided.Float](t *testing.T) {
	rnd := rand.New(rand.NewPCG(7, 7))
	sizes := [][2]int{{40, threshold.GemmTerms + 1}, {threshold.GemmtDownOrder + 35, 5}, {17, 2*threshold.PieceTerms + 3}}
	for n := range 71 {
		sizes = append(sizes, [2]int{n, rnd.IntN(4)}, [2]int{n, rnd.IntN(30)})
	}
	for _, size := range sizes {
		n, k, upper := size[0], size[1], rnd.IntN(2) == 0
		operand := func(rows, cols int) *testkit.Operand[T] {
			return testkit.NewOperand[T](rnd, rows, cols, testkit.RandomLayout(rnd))
		}
		a, b, c := operand(n, k), operand(k, n), operand(n, n)
		alpha, beta := []T{1, -1, 0.5, 0}[rnd.IntN(4)], []T{0, 1, -1.5}[rnd.IntN(3)]
		before := testkit.Clone(c.Matrix)
		inside := func(i, j int) bool { return i == j || i < j == upper }
		testkit.Fill(c.Matrix, func(i, j int) T {
			if inside(i, j) && beta == 0 {
				return T(math.NaN())
			}
			return *c.Ptr(i, j)
		})
		Triangle(alpha, a.Matrix, b.Matrix, beta, c.Matrix, upper)
		for i := range n {
			for j := range n {
				var want testkit.Sum
				for l := range k {
					want.AddProduct(float64(alpha**a.Ptr(i, l)), float64(*b.Ptr(l, j)))
				}
				want.AddProduct(float64(beta), float64(*before.Ptr(i, j)))
				got := *c.Ptr(i, j)
				if inside(i, j) && !(want.Distance(float64(got)) <= testkit.Gamma[T](k+2)*want.Magnitude) || !inside(i, j) && got != *before.Ptr(i, j) {
					t.Fatalf("n=%d, k=%d, upper=%v, α=%v, β=%v: C[%d,%d] = %v", n, k, upper, alpha, beta, i, j, got)
				}
			}
		}
		a.Release(t)
		b.Release(t)
		c.Release(t)
	}
}

func TestLargeTriangle(t *testing.T) {
	testkit.EachKernelSet(t, largeTriangle[float32], largeTriangle[float64])
}

// largeTriangle holds each way of cutting up a triangle to the bits of the whole product.
func largeTriangle[T strided.Float](t *testing.T) {
	defer func(size int) { SecondCache = size }(SecondCache)
	SecondCache = 128 << 10
	rnd := rand.New(rand.NewPCG(8, 8))
	const large = threshold.GemmtDownOrder + 35
	for i, size := range [][2]int{{large, 41}, {large, 7}, {37, threshold.GemmTerms + 9}, {large, 41}, {large, 7}, {3, 3}} {
		n, k := size[0], size[1]
		operand := func(rows, cols int) *testkit.Operand[T] {
			return testkit.NewOperand[T](rnd, rows, cols, testkit.RandomLayout(rnd))
		}
		a, b := operand(n, k), operand(k, n)
		// With contiguous columns the drivers see an upper triangle.
		c := testkit.NewOperand[T](rnd, n, n, testkit.Layout{ByColumns: i >= 3})
		before, whole := testkit.Clone(c.Matrix), testkit.Clone(c.Matrix)
		Uniform(nil, 0.3, a.Matrix, b.Matrix, 1, whole)
		want := testkit.Clone(whole)
		testkit.Fill(want, func(i, j int) T {
			if j > i {
				return *before.Ptr(i, j)
			}
			return *whole.Ptr(i, j)
		})
		for _, threads := range []int{1, 6} {
			move.Copy(c.Matrix, before)
			testkit.WithProcs(threads, func() {
				team := workers.Hire(threads)
				defer team.Dismiss()
				UniformTriangle(team, 0.3, a.Matrix, b.Matrix, 1, c.Matrix)
			})
			if !testkit.SameBits(testkit.Clone(c.Matrix), want) {
				t.Errorf("n=%d, k=%d, case %d differs on %d threads", n, k, i, threads)
			}
		}
		a.Release(t)
		b.Release(t)
		c.Release(t)
	}
}
