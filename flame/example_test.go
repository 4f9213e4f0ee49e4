package flame_test

import (
	"fmt"

	"github.com/goflame/goflame/flame"
)

// Views share their elements with a slice, and a transpose is a view too.
func ExampleGemm() {
	a := flame.RowMajor(2, 3, []float64{
		1, 2, 3,
		4, 5, 6,
	}, 3)
	c := make([]float64, 4)
	right := a.Slice(0, 2, 1, 3)
	flame.Gemm(1, right.T(), right, 0, flame.RowMajor(2, 2, c, 2))
	fmt.Println(c)
	// Output: [29 36 36 45]
}

// A blocked loop of your own: y := A·x, two columns of A at a time.
func ExampleForward() {
	a := flame.RowMajor(2, 3, []float64{
		1, 2, 3,
		4, 5, 6,
	}, 3)
	x, y := flame.Vector([]float64{1, 10, 100}), make([]float64, 2)
	for step := range flame.Forward(a.Cols(), &flame.Plan{Block: 2}) {
		A, X := a.SplitCols(step), x.SplitRows(step)
		// y := y + A1·x1
		flame.Gemm(1, A.B1(), X.B1(), 1, flame.Vector(y))
		fmt.Println(step, y)
	}
	// Output:
	// {0 2} [21 54]
	// {2 3} [321 654]
}
