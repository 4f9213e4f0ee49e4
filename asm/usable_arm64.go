//go:build !purego

package asm

import "github.com/goflame/goflame/internal/kernel"

// Go itself needs NEON on arm64, so there is nothing to detect.
func usableAssembly() []kernel.ISA {
	return []kernel.ISA{{Name: "neon", Float32: &neonF32, Float64: &neonF64}}
}
