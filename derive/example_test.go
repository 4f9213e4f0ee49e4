package derive_test

import (
	"fmt"
	"log"
	"maps"
	"os"
	"slices"

	"github.com/goflame/goflame/derive"
)

const poly = `
operation Poly
input  a: vector(n)
input  chi: scalar
output psi: scalar
post   psi = sum(i in 0..n-1: a[i] * chi^i)
`

// Horner's rule is the cheapest of five ways to evaluate a polynomial.
func Example() {
	spec, err := derive.Parse("poly.flame", []byte(poly))
	if err != nil {
		log.Fatal(err)
	}
	family, err := spec.Derive()
	if err != nil {
		log.Fatal(err)
	}
	for _, v := range family.Variants() {
		fmt.Printf("variant %d takes %s flops\n", v.Number, v.Flops)
	}

	files, err := family.Emit("poly")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(slices.Sorted(maps.Keys(files)))

	if err := family.Render(os.Stdout, derive.RenderOptions{Variant: "5", Notation: "index", Algorithm: true}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// variant 1 takes n²/2 + 3n/2 flops
	// variant 2 takes n²/2 + 3n/2 flops
	// variant 3 takes 3n flops
	// variant 4 takes 4n flops
	// variant 5 takes 2n flops
	// [poly_gen.go poly_gen_test.go]
	// Poly, variant 5, index updated at the bottom
	// ════════════════════════════════════════════
	//
	// Operands
	//   a is an input vector of size n
	//   χ is an input scalar
	//   ψ is an output scalar
	//
	// k := n
	// ψ := 0
	// while k > 0 do
	//    ψ := a[k−1] + ψ·χ
	//    k := k − 1
	// endwhile
}

func ExampleParse_error() {
	_, err := derive.Parse("typo.flame", []byte("operation Copy\ninput x: vector(n)\noutput y: vector(n)\npost y = z"))
	fmt.Println(err)
	// Output: typo.flame:4:10: z is not declared
}
