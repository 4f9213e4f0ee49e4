package emit

import (
	"fmt"
	"go/format"
	"strings"

	"github.com/goflame/goflame/derive/internal/simd"
	"github.com/goflame/goflame/derive/internal/simd/isa"
)

// assembly adds the kernels of l to files, and for each architecture the
// function that chooses among them. Without a leaf it adds the same names with no content.
func assembly(files map[string][]byte, base, packageName string, l *leaf) (err error) {
	for _, build := range isa.Builds() {
		var cases, stubs strings.Builder
		for _, set := range build.Assembly {
			for _, size := range []int{4, 8} {
				file := fmt.Sprintf("%s_%s_f%d_%s.s", base, set.Name, 8*size, set.Arch)
				if files[file] = nil; l == nil {
					continue
				}
				m, name := set.Machine(size).(isa.Assembler), fmt.Sprintf("%s_%s_f%d", l.kernel, set.Name, 8*size)
				simd.Define(m, name, "", l.args, l.Fields(), l.Write)
				if files[file], err = m.Assembly(); err != nil {
					return err
				}
				fmt.Fprintf(&cases, "case isa == %q && elemSize == %d:\n%s(args)\n", set.Name, size, name)
				fmt.Fprintf(&stubs, "\n//go:noescape\nfunc %s(args *%s)\n", name, l.args)
			}
		}
		file := base + "_" + build.Suffix + ".go"
		if files[file] = nil; l == nil {
			continue
		}
		signature := fmt.Sprintf("// %s runs the kernel for the instruction set that goflame uses, and reports whether there is one.\nfunc %[1]s(args *%s, elemSize uintptr) bool", l.kernel, l.args)
		source := fmt.Sprintf("//go:build %s\n\npackage %s\n\nimport %q\n\n%s {\nswitch isa := asm.Active(); {\n%sdefault:\nreturn false\n}\nreturn true\n}\n%s",
			build.Constraint, packageName, asmPath, signature, &cases, &stubs)
		if build.Assembly == nil {
			source = fmt.Sprintf("//go:build %s\n\npackage %s\n\n%s { return false }\n", build.Constraint, packageName, signature)
		}
		if files[file], err = format.Source([]byte(Header + source)); err != nil {
			return err
		}
	}
	return nil
}
