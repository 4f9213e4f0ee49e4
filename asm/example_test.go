package asm_test

import (
	"log"

	"github.com/goflame/goflame/asm"
)

// Record the kernels next to a timing, or to a result that must be reproduced bit for bit.
func ExampleActive() {
	log.Println("goflame kernels:", asm.Active())
	// Output:
}
