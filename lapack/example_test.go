package lapack_test

import (
	"fmt"

	"gonum.org/v1/gonum/blas"

	"github.com/goflame/goflame/lapack"
)

// Fit a line to four points by least squares.
func ExampleImplementation_Dgels() {
	const points, unknowns = 4, 2
	a := []float64{ // a row is 1, x
		1, 0,
		1, 1,
		1, 2,
		1, 3,
	}
	y := []float64{1, 3, 4, 7}

	var impl lapack.Implementation
	work := []float64{0}
	impl.Dgels(blas.NoTrans, points, unknowns, 1, a, unknowns, y, 1, work, -1) // asks for the workspace
	work = make([]float64, int(work[0]))
	if impl.Dgels(blas.NoTrans, points, unknowns, 1, a, unknowns, y, 1, work, len(work)) {
		fmt.Printf("y = %.1f + %.1f·x\n", y[0], y[1])
	}
	// Output: y = 0.9 + 1.9·x
}
