package vector

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/testkit"
)

// Package blas tests every operation through its routines. Here are the views
// that those never pass: empty, reversed, by columns, and strided both ways.

func TestProductsOnAnyView(t *testing.T) {
	testkit.EachKernelSet(t, productsOnAnyView[float32], productsOnAnyView[float64])
}

func productsOnAnyView[T strided.Float](t *testing.T) {
	rnd := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		m, n := rnd.IntN(1+rnd.IntN(80)), rnd.IntN(1+rnd.IntN(80))
		if rnd.IntN(25) == 0 {
			m, n = m+180, n+190
		}
		whole := testkit.NewOperand[T](rnd, m, n, testkit.RandomLayout(rnd))
		a := whole.Matrix
		if !a.Empty() && rnd.IntN(3) == 0 {
			a = a.ReverseRows()
		}
		if !a.Empty() && rnd.IntN(3) == 0 {
			a = a.ReverseCols()
		}
		row, column := testkit.NewOperand[T](rnd, 1, n, testkit.RandomLayout(rnd)), testkit.NewOperand[T](rnd, m, 1, testkit.RandomLayout(rnd))
		x, y := Row(row.Matrix, 0), Column(column.Matrix, 0)
		oldA, oldY := testkit.Clone(a), testkit.Clone(column.Matrix)

		Gemv(2, a, x, 0.5, y)
		for i := range m {
			var sum testkit.Sum
			sum.AddProduct(0.5, float64(*oldY.Ptr(i, 0)))
			for j := range n {
				sum.AddProduct(2*float64(*a.Ptr(i, j)), float64(*x.Ptr(j)))
			}
			if !(sum.Distance(float64(*y.Ptr(i))) <= testkit.Gamma[T](n+2)*sum.Magnitude) {
				t.Fatalf("Gemv, %d×%d with strides %d and %d: element %d is wrong", m, n, a.RowStride(), a.ColStride(), i)
			}
		}

		Ger(2, y, x, a)
		for i := range m {
			for j := range n {
				old, product := float64(*oldA.Ptr(i, j)), 2*float64(*y.Ptr(i))*float64(*x.Ptr(j))
				if !(math.Abs(old+product-float64(*a.Ptr(i, j))) <= testkit.Gamma[T](4)*(math.Abs(old)+math.Abs(product))) {
					t.Fatalf("Ger, %d×%d with strides %d and %d: element (%d, %d) is wrong", m, n, a.RowStride(), a.ColStride(), i, j)
				}
			}
		}
		whole.Release(t)
		row.Release(t)
		column.Release(t)
	}
}

func TestShortVectors(t *testing.T) {
	x, y := []float64{1, -2, 3}, []float64{4, 5, 6}
	Axpy(2, Of(x), Of(y))
	Swap(Of(x), Of(y))
	Scal(2, Of(y).Slice(1, 3))
	Rotate(Of(x), Of(y), 0, 1, -1, 0)
	if [3]float64(x) != [3]float64{1, -4, 6} || [3]float64(y) != [3]float64{-6, -1, -12} {
		t.Errorf("got %v and %v", x, y)
	}
	if dot, sum := Dot(Of(x), Of(y)), Asum(Of(x)); dot != -74 || sum != 11 {
		t.Errorf("got the product %v and the sum %v", dot, sum)
	}
}
