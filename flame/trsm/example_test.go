package trsm_test

import (
	"fmt"
	"log"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/trsm"
)

// Solve L·X = B, and then X·L = B by transposing both.
func ExampleSolve() {
	l := flame.RowMajor(2, 2, []float64{
		2, 0,
		1, 4,
	}, 2).Lower()

	b := []float64{2, 4, 13, 18}
	if err := trsm.Solve(l, flame.RowMajor(2, 2, b, 2)); err != nil {
		log.Fatal(err)
	}
	fmt.Println(b)

	b = []float64{4, 8, 10, 16}
	if err := trsm.Solve(l.T(), flame.RowMajor(2, 2, b, 2).T()); err != nil {
		log.Fatal(err)
	}
	fmt.Println(b)
	// Output:
	// [1 2 3 4]
	// [1 2 3 4]
}
