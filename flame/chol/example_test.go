package chol_test

import (
	"fmt"
	"log"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/chol"
)

// Solve a positive definite system of which only the lower triangle is stored.
func Example() {
	a := flame.RowMajor(2, 2, []float64{
		4, 0,
		2, 10,
	}, 2).SymmetricLower()
	if err := chol.Factor(a); err != nil {
		log.Fatal(err)
	}
	b := []float64{8, 22}
	if err := chol.Solve(a, flame.Vector(b)); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f\n", b)
	// Output: [1.0 2.0]
}
