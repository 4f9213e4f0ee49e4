package simd

import (
	"fmt"
	"slices"
	"strings"
)

// Offsets names the fields of the kernels' arguments for one file of assembly.
// The names have the form of those in go_asm.h, such as Product_K, but that
// header has only the types of the package being assembled.
type Offsets struct {
	structs []argStruct
	current argStruct
}

type argStruct struct {
	name   string
	fields []string
}

// Begin makes argType the struct that [Offsets.Of] looks in. Its fields are one word each.
func (o *Offsets) Begin(argType string, fields []string) {
	o.current = argStruct{argType, fields}
	if !slices.ContainsFunc(o.structs, func(s argStruct) bool { return s.name == argType }) {
		o.structs = append(o.structs, o.current)
	}
}

// Of returns the macro for the offset of a field.
func (o *Offsets) Of(field string) string {
	if !slices.Contains(o.current.fields, field) {
		panic(fmt.Sprintf("simd: %s has no field %s", o.current.name, field))
	}
	return o.current.macro(field)
}

func (s argStruct) macro(field string) string {
	unqualified := s.name[strings.LastIndex(s.name, ".")+1:]
	return unqualified + "_" + field
}

// Definitions returns the macros of every struct, each struct's after a blank line.
func (o *Offsets) Definitions() string {
	var b strings.Builder
	for _, s := range o.structs {
		fmt.Fprintf(&b, "\n// The offsets of the fields of %s.\n", s.name)
		for i, field := range s.fields {
			fmt.Fprintf(&b, "#define %s %d\n", s.macro(field), 8*i)
		}
	}
	return b.String()
}
