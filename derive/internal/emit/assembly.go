package emit

import (
	"fmt"
	"go/format"
	"strings"

	"github.com/goflame/goflame/derive/internal/simd"
	"github.com/goflame/goflame/derive/internal/simd/isa"
)

// assembly adds the kernels of the leaves to files, and for each architecture the
// functions that choose among them. Without leaves it adds the same names with no content.
func assembly(files map[string][]byte, base, packageName string, leaves []*leaf) (err error) {
	for _, build := range isa.Builds() {
		for _, set := range build.Assembly {
			for _, size := range elementSizes {
				file := fmt.Sprintf("%s_%s_f%d_%s.s", base, set.Name, 8*size, set.Arch)
				if files[file] = nil; leaves == nil {
					continue
				}
				m := set.Machine(size).(isa.Assembler)
				for _, l := range leaves {
					simd.Define(m, l.kernelFor(set.Name, size), "", l.args, l.Fields(), l.Write)
				}
				if files[file], err = m.Assembly(); err != nil {
					return err
				}
			}
		}
		file := base + "_" + build.Suffix + ".go"
		if files[file] = nil; leaves == nil {
			continue
		}
		source := fmt.Sprintf("//go:build %s\n\npackage %s\n", build.Constraint, packageName)
		if build.Assembly != nil {
			source += fmt.Sprintf("\nimport %q\n", asmPath)
		}
		for _, l := range leaves {
			source += l.chooser(build)
		}
		if files[file], err = format.Source([]byte(Header + source)); err != nil {
			return err
		}
	}
	return nil
}

var elementSizes = []int{4, 8}

func (l *leaf) kernelFor(set string, size int) string {
	return fmt.Sprintf("%s_%s_f%d", l.kernel, set, 8*size)
}

// chooser returns the function that runs the right kernel of a build, and the declarations of those.
func (l *leaf) chooser(build isa.Build) string {
	signature := fmt.Sprintf("\n// %s runs the kernel for the instruction set that goflame uses, and reports whether there is one.\nfunc %[1]s(args *%s, elemSize uintptr) bool", l.kernel, l.args)
	if build.Assembly == nil {
		return signature + " { return false }\n"
	}
	var cases, stubs strings.Builder
	for _, set := range build.Assembly {
		for _, size := range elementSizes {
			fmt.Fprintf(&cases, "case isa == %q && elemSize == %d:\n%s(args)\n", set.Name, size, l.kernelFor(set.Name, size))
			fmt.Fprintf(&stubs, "\n//go:noescape\nfunc %s(args *%s)\n", l.kernelFor(set.Name, size), l.args)
		}
	}
	return fmt.Sprintf("%s {\nswitch isa := asm.Active(); {\n%sdefault:\nreturn false\n}\nreturn true\n}\n%s", signature, &cases, &stubs)
}
