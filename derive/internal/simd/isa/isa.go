// Package isa lists the instruction sets. Everything else that names them, in
// the library and in what derive emits, is printed from this list.
package isa

import (
	"slices"

	"github.com/goflame/goflame/derive/internal/simd"
	"github.com/goflame/goflame/derive/internal/simd/amd64"
	"github.com/goflame/goflame/derive/internal/simd/arm64"
	"github.com/goflame/goflame/derive/internal/simd/portable"
)

// A Set is an instruction set, and the register tiles that suit it.
type Set struct {
	Name     string   // as GOFLAME_ISA and asm.Active have it
	Arch     string   // the GOARCH of its assembly, or "" for portable Go
	Features []string // what it needs, as variables of golang.org/x/sys/cpu
	Machine  func(elemSize int) simd.Machine
	TileRows []int // rows of the tallest tile, by vectors − 1
}

// All goes from the widest set to the narrowest.
var All = []Set{
	{
		Name: "avx512", Arch: "amd64",
		Features: []string{"X86.HasAVX2", "X86.HasFMA", "X86.HasBMI2", "X86.HasAVX512F", "X86.HasAVX512DQ", "X86.HasAVX512VL"},
		Machine:  func(size int) simd.Machine { return amd64.AVX512(size) },
		TileRows: []int{8, 8, 8, 6},
	},
	{
		Name: "avx2", Arch: "amd64",
		Features: []string{"X86.HasAVX2", "X86.HasFMA", "X86.HasBMI2"},
		Machine:  func(size int) simd.Machine { return amd64.AVX2(size) },
		TileRows: []int{8, 6},
	},
	{
		Name: "neon", Arch: "arm64", // Go itself needs NEON there, so there is nothing to detect
		Machine:  func(size int) simd.Machine { return arm64.NEON(size) },
		TileRows: []int{8, 8, 6, 6},
	},
	{
		Name:    "go",
		Machine: func(size int) simd.Machine { return portable.New(size) },
		// Go's compiler forms all the products of a step before it adds any, so a sum costs two registers.
		TileRows: []int{4, 3, 2},
	},
}

// An Assembler is the machine of a set that has an Arch.
type Assembler interface {
	simd.Machine
	Assembly() ([]byte, error)
}

// A Build is a kind of build, with the assembly that it has.
type Build struct {
	Suffix     string // of the names of its files
	Constraint string // what a //go:build line must add to the suffix
	Assembly   []Set
}

// Builds returns one build for each architecture that has assembly, and then one for all the rest.
func Builds() (builds []Build) {
	arches := ""
	for _, set := range All {
		if set.Arch == "" {
			continue
		}
		i := slices.IndexFunc(builds, func(b Build) bool { return b.Suffix == set.Arch })
		if i < 0 {
			i, builds = len(builds), append(builds, Build{Suffix: set.Arch, Constraint: "!purego"})
			arches += " || " + set.Arch
		}
		builds[i].Assembly = append(builds[i].Assembly, set)
	}
	return append(builds, Build{Suffix: "others", Constraint: "purego || !(" + arches[len(" || "):] + ")"})
}
