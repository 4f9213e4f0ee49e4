package basecase

import (
	"math/rand/v2"
	"testing"

	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/kernel"
	"github.com/goflame/goflame/internal/testkit"
)

func TestEveryTile(t *testing.T) { testkit.EachKernelSet(t, everyTile[float32], everyTile[float64]) }

func everyTile[T strided.Float](t *testing.T) {
	rnd, lanes := rand.New(rand.NewPCG(1, 1)), asm.Lanes[T]()
	for m := 1; m <= 2*kernel.MaxRows+1; m++ {
		for whole := lanes; whole <= 2*asm.Width[T](); whole += lanes {
			for _, n := range []int{whole, whole - rnd.IntN(lanes)/2 - min(lanes-1, 1)} {
				checkTile[T](t, rnd, m, n, true)
				checkTile[T](t, rnd, m, n, false)
			}
		}
	}
}

func checkTile[T strided.Float](t *testing.T, rnd *rand.Rand, m, n int, solving bool) {
	l, b := testkit.NewOperand[T](rnd, m, m, testkit.RandomLayout(rnd)), testkit.NewOperand[T](rnd, m, n, testkit.Layout{AtEnd: true})
	defer l.Release(t)
	defer b.Release(t)
	factor, product := testkit.Clone(b.Matrix), b.Matrix
	if Apply(solving, l.Matrix, b.Matrix, false); solving {
		factor, product = product, factor
	}
	for i := range m {
		for j := range n {
			var sum testkit.Sum
			for k := range i + 1 {
				sum.AddProduct(float64(*l.Ptr(i, k)), float64(*factor.Ptr(k, j)))
			}
			if off := sum.Distance(float64(*product.Ptr(i, j))); !(off <= testkit.Gamma[T](m+2)*sum.Magnitude) {
				t.Fatalf("%d×%d, solving %v: element (%d, %d) is off by %g", m, n, solving, i, j, off)
			}
		}
	}
}

func TestColumnsDoNotDependOnTheirNumber(t *testing.T) {
	testkit.EachISA(t, func(t *testing.T) {
		rnd := rand.New(rand.NewPCG(2, 2))
		l, b := testkit.NewOperand[float64](rnd, 19, 19, testkit.Layout{}), testkit.NewOperand[float64](rnd, 19, 32, testkit.Layout{})
		defer l.Release(t)
		defer b.Release(t)
		*l.Ptr(9, 9) = 0x1p600 // so that a solve takes some rows singly
		for _, solving := range []bool{true, false} {
			want := testkit.Clone(b.Matrix)
			ApplyWith(nil, solving, l.Matrix, want, false)
			for cols := 1; cols < want.Cols(); cols += 3 {
				got := testkit.Clone(b.Left(cols))
				if ApplyWith(nil, solving, l.Matrix, got, false); !testkit.SameBits(got, want.Left(cols)) {
					t.Errorf("solving %v: %d columns alone get other bits", solving, cols)
				}
			}
		}
	})
}

func TestAlignedTriangleIsCopied(t *testing.T) {
	testkit.EachISA(t, func(t *testing.T) {
		const m, stride = 101, 512
		rnd, cols := rand.New(rand.NewPCG(4, 4)), 16*asm.Width[float64]()
		if !threshold.CopiesTriangle(m, 16, 8*stride) {
			t.Fatal("these sizes do not lead to the copy")
		}
		l, b := testkit.NewOperand[float64](rnd, m, m, testkit.Layout{ByColumns: true, Padding: stride - m}), testkit.NewOperand[float64](rnd, m, cols, testkit.Layout{})
		defer l.Release(t)
		defer b.Release(t)
		for _, unit := range []bool{false, true} {
			got, want := testkit.Clone(b.Matrix), testkit.Clone(b.Matrix)
			ApplyWith(nil, true, testkit.Clone(l.Matrix), want, unit)
			if ApplyWith(nil, true, l.Matrix, got, unit); !testkit.SameBits(got, want) {
				t.Errorf("unit %v: the stride changes the bits", unit)
			}
		}
	})
}
