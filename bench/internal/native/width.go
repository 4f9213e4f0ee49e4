//go:build peers && cgo && unix

package native

// #include "native.h"
import "C"

import (
	"slices"
	"strings"

	"golang.org/x/sys/cpu"

	"github.com/goflame/goflame/asm"
)

// A width is the vectors that native code is to use.
type width int

const (
	baseline width = iota // each library chooses for itself
	avx2
	avx512
)

// allowedWidth is the processor's widest, but stops at AVX2 where goflame does.
func allowedWidth() width {
	x86 := cpu.X86
	switch {
	case asm.Active() == "avx2":
		return avx2
	case x86.HasAVX512F && x86.HasAVX512DQ && x86.HasAVX512BW && x86.HasAVX512VL:
		return avx512
	case x86.HasAVX2 && x86.HasFMA:
		return avx2
	}
	return baseline
}

func (w width) vectors() C.enum_vectors {
	switch w {
	case avx512:
		return C.AVX512
	case avx2:
		return C.AVX2
	}
	return C.BASELINE
}

// kernelNames is a library's names for its kernels of each width. The first suits any processor that has the width.
type kernelNames map[width][]string

// override returns the kernels to use in place of those that a library chose,
// or "" if those have the right width. Libraries fall back on narrow kernels on
// a processor newer than they are, and know nothing of GOFLAME_ISA.
func (k kernelNames) override(chosen string, w width) string {
	fits := slices.ContainsFunc(k[w], func(name string) bool { return strings.EqualFold(name, chosen) })
	if fits || w == baseline {
		return ""
	}
	return k[w][0]
}
