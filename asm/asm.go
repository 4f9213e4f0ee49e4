// Package asm tells which of goflame's emitted kernels are in use. They are
// chosen at start-up by what the processor and the operating system allow.
//
// The environment variable GOFLAME_ISA caps the choice. Its values, from widest
// to narrowest, are avx512, avx2, neon and go; the widest usable set that is no
// wider is chosen, so it never selects what the processor lacks. Any other
// value is reported on standard error and ignored. The build tag purego leaves
// out all assembly.
package asm

import "github.com/goflame/goflame/internal/asm"

// Active names the kernels in use: "avx512", "avx2", "neon" or "go".
func Active() string { return asm.Active.String() }
