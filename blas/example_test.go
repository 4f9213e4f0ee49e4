package blas_test

import (
	"fmt"

	gonumblas "gonum.org/v1/gonum/blas"

	"github.com/goflame/goflame/blas"
)

// The routines can be called directly, without registering them with gonum.
func ExampleImplementation() {
	var impl blas.Implementation
	a := []float64{
		1, 2, 3,
		4, 5, 6,
	}

	// The 2×2 matrix A·Aᵀ.
	c := make([]float64, 4)
	impl.Dgemm(gonumblas.NoTrans, gonumblas.Trans, 2, 2, 3, 1, a, 3, a, 3, 0, c, 2)
	fmt.Println(c)

	// A column is a vector whose increment is the row stride.
	fmt.Println(impl.Ddot(2, a, 3, a[2:], 3))
	// Output:
	// [14 32 32 77]
	// 27
}
