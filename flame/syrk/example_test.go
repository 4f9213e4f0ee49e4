package syrk_test

import (
	"fmt"
	"log"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/syrk"
)

// The covariance Xᵀ·X/(n − 1) of three centred observations, in the upper triangle.
func ExampleUpdate() {
	x := flame.RowMajor(3, 2, []float64{
		-1, -2,
		0, -1,
		1, 3,
	}, 2)
	covariance := make([]float64, 4)
	if err := syrk.Update(0.5, x.T(), 0, flame.RowMajor(2, 2, covariance, 2).SymmetricUpper()); err != nil {
		log.Fatal(err)
	}
	fmt.Println(covariance)
	// Output: [1 2.5 0 7]
}
