package emit

import (
	"fmt"
	"go/format"
	"strings"

	"github.com/goflame/goflame/derive/internal/simd"
	"github.com/goflame/goflame/derive/internal/simd/amd64"
	"github.com/goflame/goflame/derive/internal/simd/arm64"
)

type assembler interface {
	simd.Machine
	Assembly() ([]byte, error)
}

type instructionSet struct {
	name    string // as asm.Active gives it
	machine func(elemSize int) assembler
}

var instructionSets = map[string][]instructionSet{
	"amd64": {
		{"avx512", func(size int) assembler { return amd64.AVX512(size) }},
		{"avx2", func(size int) assembler { return amd64.AVX2(size) }},
	},
	"arm64":  {{"neon", func(size int) assembler { return arm64.NEON(size) }}},
	"others": nil,
}

// assembly adds the kernels of l to files, and for each architecture the
// function that chooses among them. Without a leaf it adds the same names with no content.
func assembly(files map[string][]byte, base, packageName string, l *leaf) (err error) {
	for arch, sets := range instructionSets {
		var cases, stubs strings.Builder
		for _, set := range sets {
			for _, size := range []int{4, 8} {
				file := fmt.Sprintf("%s_%s_f%d_%s.s", base, set.name, 8*size, arch)
				if files[file] = nil; l == nil {
					continue
				}
				m, name := set.machine(size), fmt.Sprintf("%s_%s_f%d", l.kernel, set.name, 8*size)
				simd.Define(m, name, "", l.args, l.Fields(), l.Write)
				if files[file], err = m.Assembly(); err != nil {
					return err
				}
				fmt.Fprintf(&cases, "case isa == %q && elemSize == %d:\n%s(args)\n", set.name, size, name)
				fmt.Fprintf(&stubs, "\n//go:noescape\nfunc %s(args *%s)\n", name, l.args)
			}
		}
		file := base + "_" + arch + ".go"
		if files[file] = nil; l == nil {
			continue
		}
		signature := fmt.Sprintf("// %s runs the kernel for the instruction set that goflame uses, and reports whether there is one.\nfunc %[1]s(args *%s, elemSize uintptr) bool", l.kernel, l.args)
		source := fmt.Sprintf("//go:build !purego\n\npackage %s\n\nimport %q\n\n%s {\nswitch isa := asm.Active(); {\n%sdefault:\nreturn false\n}\nreturn true\n}\n%s",
			packageName, asmPath, signature, &cases, &stubs)
		if sets == nil {
			source = fmt.Sprintf("//go:build purego || !(amd64 || arm64)\n\npackage %s\n\n%s { return false }\n", packageName, signature)
		}
		if files[file], err = format.Source([]byte(Header + source)); err != nil {
			return err
		}
	}
	return nil
}
