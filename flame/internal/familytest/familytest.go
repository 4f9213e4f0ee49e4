// Package familytest is what the tests of the family packages share.
package familytest

import (
	"fmt"
	"testing"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/testkit"
)

// EachPlan runs test for every variant: unblocked, with small blocks, with a
// block larger than any operand, and fully recursive. Small blocks are finished
// by the next variant, unblocked, and the others by the default.
func EachPlan(t *testing.T, variants []flame.Variant, test func(t *testing.T, plan *flame.Plan)) {
	if len(variants) == 0 {
		t.Fatal("the family has no variants")
	}
	for i, v := range variants {
		next := &flame.Plan{Variant: variants[(i+1)%len(variants)].Number, Block: 1}
		recursive := &flame.Plan{Variant: v.Number, Block: flame.Halve}
		recursive.Inner = recursive
		for _, plan := range []*flame.Plan{
			{Variant: v.Number, Block: 1},
			{Variant: v.Number, Block: 2},
			{Variant: v.Number, Block: 3, Inner: next},
			{Variant: v.Number, Block: 16},
			{Variant: v.Number, Block: 1000},
			recursive,
		} {
			t.Run(fmt.Sprintf("variant=%d/block=%d", v.Number, plan.Block), func(t *testing.T) { test(t, plan) })
		}
	}
}

// Dense is anything with elements, such as a matrix or a triangle.
type Dense[T flame.Float] interface {
	Rows() int
	Cols() int
	At(i, j int) T
}

// CheckProduct fails unless |C − A·B| ≤ γ·|A|·|B| in every element, for the γ of so many roundings.
func CheckProduct[T flame.Float](t testkit.Failer, a, b, c Dense[T], roundings int) {
	t.Helper()
	left, right := Float64s(a), Float64s(b)
	for i := range c.Rows() {
		for j := range c.Cols() {
			var sum testkit.Sum
			for k := range a.Cols() {
				if x, y := left[i*a.Cols()+k], right[k*b.Cols()+j]; x != 0 && y != 0 {
					sum.AddProduct(x, y)
				}
			}
			if off, bound := sum.Distance(float64(c.At(i, j))), testkit.Gamma[T](roundings)*sum.Magnitude; !(off <= bound) {
				t.Fatalf("%d×%d×%d: residual (%d, %d) is %g, above its bound %g", c.Rows(), c.Cols(), a.Cols(), i, j, off, bound)
			}
		}
	}
}

// Float64s returns the elements of m, row by row.
func Float64s[T flame.Float](m Dense[T]) []float64 {
	data := make([]float64, 0, m.Rows()*m.Cols())
	for i := range m.Rows() {
		for j := range m.Cols() {
			data = append(data, float64(m.At(i, j)))
		}
	}
	return data
}

// CheckNear fails unless every element of got is within bound of want, which is row-major.
func CheckNear[T flame.Float](t testkit.Failer, got Dense[T], want []float64, bound float64) {
	t.Helper()
	for i, x := range Float64s(got) {
		if off := max(x-want[i], want[i]-x); !(off <= bound) {
			t.Fatalf("%d×%d: element %d is %g, not within %g of %g", got.Rows(), got.Cols(), i, x, bound, want[i])
		}
	}
}

// Clone returns a row-major copy of m.
func Clone[T flame.Float](m flame.Matrix[T]) flame.Matrix[T] {
	return flame.Matrix[T](testkit.Clone(strided.Matrix[T](m)))
}

// SameBits reports whether two matrices of one shape are identical.
func SameBits[T flame.Float](a, b flame.Matrix[T]) bool {
	return testkit.SameBits(strided.Matrix[T](a), strided.Matrix[T](b))
}

// Subnormal returns a number whose reciprocal overflows.
func Subnormal[T flame.Float]() T {
	tiny := 0x1p-1040
	if strided.Size[T]() == 4 {
		tiny = 0x1p-140
	}
	return T(tiny)
}
