package symm_test

import (
	"fmt"
	"log"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/symm"
)

// Only the upper triangle of A is read.
func ExampleMultiply() {
	a := flame.RowMajor(2, 2, []float64{
		1, 2,
		0, 3,
	}, 2).SymmetricUpper()
	y := make([]float64, 2)
	if err := symm.Multiply(1, a, flame.Vector([]float64{10, 1}), 0, flame.Vector(y)); err != nil {
		log.Fatal(err)
	}
	fmt.Println(y)
	// Output: [12 23]
}
