package sylv_test

import (
	"fmt"
	"log"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/sylv"
)

// The steady covariance X of a stable system with white noise solves A·X + X·Aᵀ = −I.
func ExampleSolveLyapunov() {
	a := flame.RowMajor(2, 2, []float64{
		-1, 0,
		1, -1,
	}, 2).Lower()
	x := flame.RowMajor(2, 2, []float64{
		-1, 0,
		0, -1,
	}, 2).SymmetricLower()
	if err := sylv.SolveLyapunov(a, x); err != nil {
		log.Fatal(err)
	}
	fmt.Println(x.At(0, 0), x.At(0, 1), x.At(1, 1))
	// Output: 0.5 0.25 0.75
}
