package trinv_test

import (
	"fmt"
	"log"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/trinv"
)

func ExampleInvert() {
	u := []float64{
		2, 1,
		0, 4,
	}
	if err := trinv.Invert(flame.RowMajor(2, 2, u, 2).Upper()); err != nil {
		log.Fatal(err)
	}
	fmt.Println(u)
	// Output: [0.5 -0.125 0 0.25]
}
