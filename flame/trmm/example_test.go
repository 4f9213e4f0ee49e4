package trmm_test

import (
	"fmt"
	"log"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/trmm"
)

// Correlate two independent samples by the Cholesky factor of their covariance.
func ExampleMultiply() {
	l := flame.RowMajor(2, 2, []float64{
		2, 0,
		1, 3,
	}, 2).Lower()
	samples := []float64{0.5, -1}
	if err := trmm.Multiply(l, flame.Vector(samples)); err != nil {
		log.Fatal(err)
	}
	fmt.Println(samples)
	// Output: [1 -2.5]
}
