package gemm

import (
	"fmt"
	"math"
	"math/rand/v2"
	"sync"
	"testing"

	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/kernel"
	"github.com/goflame/goflame/internal/testkit"
)

// checkProduct holds one product against the oracle, with random layouts,
// directions and factors unless plain is set.
func checkProduct[T strided.Float](t *testing.T, rnd *rand.Rand, m, n, k int, plain bool) {
	t.Helper()
	var operands []*testkit.Operand[T]
	operand := func(rows, cols int) strided.Matrix[T] {
		layout := testkit.RandomLayout(rnd)
		layout.ByColumns = layout.ByColumns && !plain
		o := testkit.NewOperand[T](rnd, rows, cols, layout)
		operands = append(operands, o)
		view := o.Matrix
		if !plain && !view.Empty() && rnd.IntN(5) == 0 {
			view = view.ReverseRows()
		}
		if !plain && !view.Empty() && rnd.IntN(5) == 0 {
			view = view.ReverseCols()
		}
		return view
	}
	a, b, c := operand(m, k), operand(k, n), operand(m, n)
	alpha, beta := []T{1, -1, 0.75}[rnd.IntN(3)], []T{0, 1, -1.5}[rnd.IntN(3)]
	before := testkit.Clone(c)
	if beta == 0 {
		testkit.Fill(c, func(_, _ int) T { return T(math.NaN()) })
	}
	Gemm(alpha, a, b, beta, c)

	// Large products are sampled, edges included, but every element must have been written.
	every := 1 + m*n*k/testkit.Fewer(testkit.Fewer(400_000))
	for i := range m {
		for j := range n {
			got := float64(*c.Ptr(i, j))
			if !math.IsNaN(got) && rnd.IntN(every) > 0 && (i < m-1 || j < n-1) {
				continue
			}
			var want testkit.Sum
			for p := range k {
				x, y := float64(*a.Ptr(i, p)), float64(*b.Ptr(p, j))
				want.AddProduct(x*float64(alpha), y)
				want.AddProduct(math.FMA(x, float64(alpha), -float64(x*float64(alpha))), y)
			}
			want.AddProduct(float64(beta), float64(*before.Ptr(i, j)))
			if !(want.Distance(got) <= testkit.Gamma[T](k+2)*want.Magnitude) {
				t.Fatalf("%d×%d×%d, α=%v, β=%v, strides %s %s %s: C[%d,%d] = %v is off by %g",
					m, n, k, alpha, beta, strides(a), strides(b), strides(c), i, j, got, want.Distance(got))
			}
		}
	}
	for _, o := range operands {
		o.Release(t)
	}
}

func strides[T strided.Float](m strided.Matrix[T]) string {
	return fmt.Sprintf("(%d,%d)", m.RowStride(), m.ColStride())
}

func TestEveryTile(t *testing.T) { testkit.EachKernelSet(t, everyTile[float32], everyTile[float64]) }

func everyTile[T strided.Float](t *testing.T) {
	rnd := rand.New(rand.NewPCG(1, 1))
	for m := 1; m <= 2*kernel.MaxRows+1; m++ {
		for n := 1; n <= asm.Width[T]()+17; n++ {
			checkProduct[T](t, rnd, m, n, 1+rnd.IntN(20), true)
		}
	}
}

func TestShapes(t *testing.T) { testkit.EachKernelSet(t, shapes[float32], shapes[float64]) }

func shapes[T strided.Float](t *testing.T) {
	rnd := rand.New(rand.NewPCG(2, 2))
	for range testkit.Fewer(testkit.Fewer(600)) {
		checkProduct[T](t, rnd, rnd.IntN(1<<rnd.IntN(8)+1), rnd.IntN(1<<rnd.IntN(8)+1), rnd.IntN(1<<rnd.IntN(8)+1), false)
	}
	// A small cache brings every kind of blocking within reach of small operands.
	defer func(size int) { SecondCache = size }(SecondCache)
	SecondCache = 64 << 10
	for _, s := range [][3]int{{131, 197, 530}, {13, 411, 300}, {301, 7, 1100}, {500, 210, 20}, {70, 1, 5000}, {1, 700, 300}, {3, 3, 9000}, {9000, 1, 17}, {21, 13, 3100}, {19, 45, 2100}} {
		for i := range testkit.Fewer(4) {
			checkProduct[T](t, rnd, s[0], s[1], s[2], i == 0)
		}
	}
}

func TestZeroAlphaReadsNeitherFactor(t *testing.T) {
	nan := strided.Over([]float64{math.NaN()}, 1, 1, 1, 1)
	c := []float64{3}
	if Gemm(0, nan, nan, 2, strided.Over(c, 1, 1, 1, 1)); c[0] != 6 {
		t.Errorf("got %v, want 6", c[0])
	}
}

func TestSameBitsForAnyThreadCount(t *testing.T) {
	testkit.SkipIfShort(t)
	testkit.EachISA(t, func(t *testing.T) {
		rnd := rand.New(rand.NewPCG(3, 3))
		for _, s := range [][3]int{{150, 161, 140}, {257, 290, 600}, {20, 900, 300}, {1200, 1, 300}, {1000, 9, 700}, {30, 40, 5000}} {
			a := testkit.NewOperand[float64](rnd, s[0], s[2], testkit.RandomLayout(rnd))
			b := testkit.NewOperand[float64](rnd, s[2], s[1], testkit.RandomLayout(rnd))
			c := testkit.NewOperand[float64](rnd, s[0], s[1], testkit.Layout{})
			product := func() strided.Matrix[float64] {
				result := testkit.Clone(c.Matrix)
				Gemm(0.3, a.Matrix, b.Matrix, 0.7, result)
				return result
			}
			var want strided.Matrix[float64]
			testkit.WithProcs(1, func() { want = product() })
			for _, procs := range []int{2, 5, 64} {
				testkit.WithProcs(procs, func() {
					var callers sync.WaitGroup
					for range 3 {
						callers.Go(func() {
							if !testkit.SameBits(product(), want) {
								t.Errorf("%v differs with GOMAXPROCS=%d", s, procs)
							}
						})
					}
					callers.Wait()
				})
			}
			a.Release(t)
			b.Release(t)
			c.Release(t)
		}
	})
}
