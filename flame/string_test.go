package flame_test

import (
	"fmt"

	"github.com/goflame/goflame/flame"
)

func ExampleMatrix_String() {
	fmt.Println(flame.RowMajor(2, 3, []float64{1, 2, 3, 4, 5, 6}, 3).T())
	// Output: [[1 4] [2 5] [3 6]]
}

func ExampleTriangular_String() {
	a := flame.RowMajor(2, 2, []float64{1, 2, 3, 4}, 2)
	fmt.Println(a.Upper(), a.UnitLower(), a.SymmetricLower(), a.Diagonal())
	// Output: [[1 2] [0 4]] [[1 0] [3 1]] [[1 3] [3 4]] [[1 0] [0 4]]
}
