package trsm_test

import (
	"fmt"
	"log"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/trsm"
)

func ExampleSolveVec() {
	l := flame.RowMajor(2, 2, []float64{
		2, 0,
		1, 4,
	}, 2).Lower()
	x := []float64{6, 11}
	if err := trsm.SolveVec(l, flame.Vector(x)); err != nil {
		log.Fatal(err)
	}
	fmt.Println(x)
	// Output: [3 2]
}
