package flame_test

import (
	"fmt"

	"github.com/goflame/goflame/flame"
)

func ExampleMatrix_String() {
	fmt.Println(flame.RowMajor(2, 3, []float64{1, 2, 3, 4, 5, 6}, 3).T())
	// Output: [[1 4] [2 5] [3 6]]
}
