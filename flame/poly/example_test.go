package poly_test

import (
	"fmt"

	"github.com/goflame/goflame/flame/poly"
)

func Example() {
	a := []float64{1, -3, 2} // 1 − 3x + 2x²
	fmt.Println(poly.Eval(a, 3))

	xs := []float64{0, 0.5, 1, 1.5}
	ys := make([]float64, len(xs))
	poly.EvalMany(ys, a, xs)
	fmt.Println(ys)
	// Output:
	// 10
	// [1 0 0 1]
}

// Near a multiple root, plain evaluation loses every digit.
func ExampleEvalCompensated() {
	a := []float64{-1, 3, -3, 1} // (x − 1)³
	fmt.Printf("%.6g\n", poly.EvalCompensated(a, 1+0x1p-20))
	// Output: 8.67362e-19
}
