// Package asm holds goflame's emitted kernels, and chooses among them at
// start-up by what the processor and the operating system allow.
//
// The environment variable GOFLAME_ISA caps the choice. Its values, from widest
// to narrowest, are avx512, avx2, neon and go; the widest usable set that is no
// wider is chosen, so it never selects what the processor lacks. Any other
// value is reported on standard error and ignored. The build tag purego leaves
// out all assembly.
package asm

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/klauspost/cpuid/v2"

	"github.com/goflame/goflame/internal/kernel"
)

// Active names the kernels in use: "avx512", "avx2", "neon" or "go".
func Active() string { return kernel.Active.Name }

func init() {
	kernel.Usable = append(usableAssembly(), kernel.ISA{Name: "go", Float32: &goF32, Float64: &goF64})
	for i, isa := range kernel.Usable {
		kernel.Usable[i].Rank = slices.Index(kernel.WidestFirst, isa.Name)
	}
	var err error
	if kernel.Active, err = choose(kernel.Usable, os.Getenv("GOFLAME_ISA")); err != nil {
		fmt.Fprintln(os.Stderr, err)
	}
	// cpuid gives −1 or 0 for what it cannot find out.
	kernel.L2 = cmp.Or(max(cpuid.CPU.Cache.L2, 0), 512<<10)
}

// choose returns the first of usable that is no wider than limit. It returns
// the first of all, and an error, if it does not know limit.
func choose(usable []kernel.ISA, limit string) (kernel.ISA, error) {
	if limit == "" {
		return usable[0], nil
	}
	widest := slices.Index(kernel.WidestFirst, strings.ToLower(limit))
	if widest < 0 {
		return usable[0], fmt.Errorf("goflame: ignoring GOFLAME_ISA=%s: it must be one of %s", limit, strings.Join(kernel.WidestFirst, ", "))
	}
	return usable[slices.IndexFunc(usable, func(isa kernel.ISA) bool {
		return slices.Contains(kernel.WidestFirst[widest:], isa.Name)
	})], nil
}
