package main

import (
	"bytes"
	"fmt"
	"reflect"
	"strings"

	"github.com/goflame/goflame/derive/internal/simd"
	"github.com/goflame/goflame/derive/internal/simd/handwritten"
	"github.com/goflame/goflame/derive/internal/simd/isa"
	"github.com/goflame/goflame/internal/kernel"
)

// A set collects the kernels of one instruction set and precision.
type set struct {
	isa.Set
	machine simd.Machine
	simd.Target
	prefix  string
	stubs   bytes.Buffer
	entries []entry
}

// An entry is what a function of package asm returns for one set.
type entry struct {
	name, doc   string
	kind, value string // a Go type, and an expression of it
	large       bool   // it is returned by address
}

func funcType[A kernel.Args]() string { return fmt.Sprintf("kernel.Func[%s]", reflect.TypeFor[A]()) }

// define prints a kernel and returns its name.
func define[A kernel.Args](s *set, name, doc string, body func(*simd.Func)) string {
	args := reflect.TypeFor[A]()
	var fields []string
	for field := range args.Fields() {
		fields = append(fields, field.Name)
	}
	name = s.prefix + name
	simd.Define(s.machine, name, doc, args.String(), fields, body)
	fmt.Fprintf(&s.stubs, "\n//go:noescape\nfunc %s(args *%s)\n", name, args)
	return name
}

// number adds a size that goes with the kernels.
func (s *set) number(name, doc string, value int) {
	s.entries = append(s.entries, entry{name: name, doc: doc, kind: "int", value: fmt.Sprint(value)})
}

// single adds one kernel. Its doc says what it does, as in "swaps two vectors."
func single[A kernel.Args](s *set, name, doc string, body func(*simd.Func)) {
	alias[A](s, name, doc, define[A](s, name, doc, body))
}

// alias adds a kernel that has been defined.
func alias[A kernel.Args](s *set, name, doc, defined string) {
	s.entries = append(s.entries, entry{name: name, doc: "the kernel that " + doc, kind: funcType[A](), value: defined})
}

// several adds an array or slice of kernels that have been defined.
func (s *set) several(name, doc, kind string, elements []string) {
	s.entries = append(s.entries, entry{name, doc, kind, list(elements), !strings.HasPrefix(kind, "[]")})
}

func list(elements []string) string { return "{" + strings.Join(elements, ", ") + "}" }

// tiles adds a kernel for every shape of register tile.
func tiles[A kernel.Args](s *set, name, doc string, body func(*simd.Func, handwritten.Shape)) {
	var value strings.Builder
	args := reflect.TypeFor[A]()
	rows := strings.Fields(strings.Trim(fmt.Sprint(s.TileRows), "[]"))
	fmt.Fprintf(&value, "{\nLanes: %d, Vectors: %d, Rows: [kernel.MaxVectors]int%s,\n", s.Lanes, len(s.TileRows), list(rows))
	fmt.Fprintf(&value, "ByShape: [2][kernel.MaxVectors][kernel.MaxRows]%s{\n", funcType[A]())
	defined := map[handwritten.Shape]string{}
	for _, partial := range []bool{false, true} {
		value.WriteString("{\n")
		for v, tallest := range s.TileRows {
			var byRows []string
			for r := range tallest {
				shape := s.served(handwritten.Shape{Rows: r + 1, Vectors: v + 1, Partial: partial})
				if defined[shape] == "" {
					name := fmt.Sprintf("%s%dx%d%s", name, shape.Rows, shape.Vectors*s.Lanes, maskSuffix(shape))
					defined[shape] = define[A](s, name, doc, func(f *simd.Func) { body(f, shape) })
				}
				byRows = append(byRows, defined[shape])
			}
			value.WriteString(list(byRows) + ",\n")
		}
		value.WriteString("},\n")
	}
	s.entries = append(s.entries, entry{name, "for each shape of tile a kernel that " + doc, fmt.Sprintf("kernel.Tiles[%s]", args), value.String() + "},\n}", true})
}

// served returns the shape of the kernel that serves a tile.
func (s *set) served(shape handwritten.Shape) handwritten.Shape {
	switch {
	case s.Lanes == 1:
		shape.Partial = false
	case s.Masks > 0 && 1 < shape.Vectors && shape.Vectors < len(s.TileRows):
		// Masks are nearly free, so one form serves both. Not so for the
		// widest tile, whose masked loads are slower from main memory, nor for the
		// narrowest, whose masked stores hold up the kernel that reads them next.
		shape.Partial = true
	}
	return shape
}

func maskSuffix(shape handwritten.Shape) string {
	if shape.Partial {
		return "Masked"
	}
	return ""
}
