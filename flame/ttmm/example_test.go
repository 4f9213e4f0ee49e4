package ttmm_test

import (
	"fmt"
	"log"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/ttmm"
)

// Overwrite U with the upper triangle of U·Uᵀ.
func ExampleMultiply() {
	u := []float64{
		1, 2,
		0, 3,
	}
	if err := ttmm.Multiply(flame.RowMajor(2, 2, u, 2).Upper()); err != nil {
		log.Fatal(err)
	}
	fmt.Println(u)
	// Output: [5 6 0 9]
}
