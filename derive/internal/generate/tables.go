package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/goflame/goflame/derive/internal/simd/isa"
)

// Each entry has a table of its own for each precision, indexed by the instruction
// set. So the linker keeps only the kernels that a program can look up.

func tableName(e entry, bits int) string { return fmt.Sprint("f", bits, e.name) }

func isaName(name string) string { return "isa" + strings.ToUpper(name) }

func (s *set) find(name string) (entry, bool) {
	if i := slices.IndexFunc(s.entries, func(e entry) bool { return e.name == name }); i >= 0 {
		return s.entries[i], true
	}
	return entry{}, false
}

// allEntries returns the entries of the portable set in float64, which has every one.
func allEntries(sets []*set) []entry { return sets[len(sets)-1].entries }

// isGeneric reports whether there is an entry in float32 too.
func isGeneric(e entry, sets []*set) bool {
	_, ok := sets[len(sets)-2].find(e.name)
	return ok
}

// lookUps prints the instruction sets, and the function that looks up each entry.
func lookUps(sets []*set) string {
	var b, fields, both, double strings.Builder
	fmt.Fprintf(&b, "package asm\n\nimport (\n\"unsafe\"\n\n%q\n%s\n)\n\nconst (\n", module+"/internal/base/strided", kernelPath)
	var names []string
	for i, instructions := range isa.All {
		fmt.Fprintf(&b, "%s ISA = %d\n", isaName(instructions.Name), i)
		names = append(names, fmt.Sprintf("%q", instructions.Name))
	}
	fmt.Fprintf(&b, ")\n\n// Names has the name of each [ISA].\nvar Names = [...]string%s\n\n// Indexing by Active%%sets spares a look-up its bounds check.\nconst sets = ISA(len(Names))\n", list(names))
	for _, e := range allEntries(sets) {
		kind, address := e.kind, ""
		if e.large {
			kind, address = "*"+kind, "&"
		}
		fmt.Fprintf(&b, "\n%s", comment(e.name+" returns "+e.doc))
		fmt.Fprintf(&fields, "%s *%s\n", e.name, e.kind)
		fmt.Fprintf(&double, "%s: &%s[Active],\n", e.name, tableName(e, 64))
		if isGeneric(e, sets) {
			fmt.Fprintf(&b, "func %s[T strided.Float]() %s {\nif unsafe.Sizeof(T(0)) == 4 {\nreturn %s%s[Active%%sets]\n}\n", e.name, kind, address, tableName(e, 32))
			fmt.Fprintf(&both, "%s: &%s[Active],\n", e.name, tableName(e, 32))
		} else {
			fmt.Fprintf(&b, "// It is for float64 only.\nfunc %s() %s {\n", e.name, kind)
		}
		fmt.Fprintf(&b, "return %s%s[Active%%sets]\n}\n", address, tableName(e, 64))
	}
	fmt.Fprintf(&b, "\n// Slots points at what the functions of the same names return.\ntype Slots struct {\n%s}\n", &fields)
	fmt.Fprintf(&b, "\n// SlotsOf lets tests watch the active kernels. It links them all.\nfunc SlotsOf[T strided.Float]() Slots {\n"+
		"if unsafe.Sizeof(T(0)) == 4 {\nreturn Slots{\n%s}\n}\nreturn Slots{\n%s}\n}\n", &both, &double)
	return b.String()
}

// comment wraps text into lines of a comment.
func comment(text string) string {
	const width = 100
	lines, line := "", "//"
	for word := range strings.FieldsSeq(text) {
		if len([]rune(line+word)) >= width {
			lines, line = lines+line+"\n", "//"
		}
		line += " " + word
	}
	return lines + line + "\n"
}

// tables prints, for one build, the detection of its instruction sets and the table of each entry.
func tables(build isa.Build, sets []*set) string {
	var b, detection strings.Builder
	imports := kernelPath
	built := append(slices.Clone(build.Assembly), isa.All[len(isa.All)-1])
	for _, instructions := range built {
		add := fmt.Sprintf("usable = append(usable, %s)\n", isaName(instructions.Name))
		if instructions.Features != nil {
			imports = "\"golang.org/x/sys/cpu\"\n\n" + kernelPath
			add = fmt.Sprintf("if cpu.%s {\n%s}\n", strings.Join(instructions.Features, " && cpu."), add)
		}
		detection.WriteString(add)
	}
	fmt.Fprintf(&b, "//go:build %s\n\npackage asm\n\nimport (\n%s\n)\n\nfunc detect() (usable []ISA) {\n%sreturn usable\n}\n", build.Constraint, imports, &detection)
	for _, bits := range precisions {
		for _, e := range allEntries(sets) {
			var rows strings.Builder
			for _, s := range sets {
				own, ok := s.find(e.name)
				if ok && 8*s.ElemSize == bits && slices.ContainsFunc(built, func(in isa.Set) bool { return in.Name == s.Name }) {
					fmt.Fprintf(&rows, "%s: %s,\n", isaName(s.Name), own.value)
				}
			}
			if rows.Len() > 0 {
				fmt.Fprintf(&b, "\nvar %s = [sets]%s{\n%s}\n", tableName(e, bits), e.kind, &rows)
			}
		}
	}
	return b.String()
}
