package lu_test

import (
	"fmt"
	"log"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/lu"
)

// Factor once, and then solve for any right-hand sides.
func Example() {
	a := flame.RowMajor(3, 3, []float64{
		0, 2, 1,
		1, 1, 1,
		4, 2, 0,
	}, 3)
	pivots := make([]int, 3)
	if err := lu.Factor(a, pivots); err != nil {
		log.Fatal(err)
	}
	b := []float64{7, 6, 8}
	if err := lu.Solve(a, pivots, flame.Vector(b)); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f\n", b)
	// Output: [1.0 2.0 3.0]
}

// Run Crout's variant in blocks of two columns, and finish each block by the
// same variant unblocked. A nil Inner would leave the blocks to the default.
func ExampleFactorWith() {
	plan := &flame.Plan{Variant: lu.Crout, Block: 2, Inner: &flame.Plan{Variant: lu.Crout, Block: 1}}

	a := []float64{
		0, 2, 1,
		1, 1, 1,
		4, 2, 0,
	}
	pivots := make([]int, 3)
	if err := lu.FactorWith(plan, flame.RowMajor(3, 3, a, 3), pivots); err != nil {
		log.Fatal(err)
	}
	fmt.Println(pivots, a)
	// Output: [2 2 2] [4 2 0 0 2 1 0.25 0.25 0.75]
}
