package goflame_test

import (
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/goflame/goflame"
)

// One call at the start of main is all that a gonum program needs.
func ExampleUse() {
	goflame.Use()

	a := mat.NewDense(2, 2, []float64{
		2, 1,
		1, 3,
	})
	var x mat.VecDense
	if err := x.SolveVec(a, mat.NewVecDense(2, []float64{3, 5})); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f\n", x.RawVector().Data)
	// Output: [0.80 1.40]
}
