//go:build !purego

package asm

import (
	"golang.org/x/sys/cpu"

	"github.com/goflame/goflame/internal/kernel"
)

func usableAssembly() (usable []kernel.ISA) {
	x := &cpu.X86
	if !x.HasAVX2 || !x.HasFMA || !x.HasBMI2 {
		return nil
	}
	if x.HasAVX512F && x.HasAVX512DQ && x.HasAVX512VL {
		usable = append(usable, kernel.ISA{Name: "avx512", Float32: &avx512F32, Float64: &avx512F64})
	}
	return append(usable, kernel.ISA{Name: "avx2", Float32: &avx2F32, Float64: &avx2F64})
}
