package main

import (
	"bytes"
	"fmt"
	"go/format"
	"reflect"

	"github.com/goflame/goflame/derive/internal/simd"
	"github.com/goflame/goflame/derive/internal/simd/amd64"
	"github.com/goflame/goflame/derive/internal/simd/arm64"
	"github.com/goflame/goflame/derive/internal/simd/handwritten"
	"github.com/goflame/goflame/derive/internal/simd/portable"
	"github.com/goflame/goflame/internal/kernel"
)

// An isa is an instruction set and the register tiles that suit it.
type isa struct {
	name     string
	arch     string // GOARCH, for assembly
	machine  func(elemSize int) simd.Machine
	tileRows []int // rows of the tallest tile, by vectors − 1
}

var isas = []isa{
	{"avx512", "amd64", func(size int) simd.Machine { return amd64.AVX512(size) }, []int{8, 8, 8, 6}},
	{"avx2", "amd64", func(size int) simd.Machine { return amd64.AVX2(size) }, []int{8, 6}},
	{"neon", "arm64", func(size int) simd.Machine { return arm64.NEON(size) }, []int{8, 8, 6, 6}},
	// Go's compiler forms all the products of a step before it adds any, so a sum costs two registers.
	{"go", "", func(size int) simd.Machine { return portable.New(size) }, []int{4, 3, 2}},
}

// A set collects the kernels of one instruction set and precision, and the
// kernel.Set that lists them.
type set struct {
	isa
	simd.Machine
	prefix       string
	stubs, table bytes.Buffer
}

// define prints a kernel and returns its name.
func define[A kernel.Args](s *set, name, doc string, body func(*simd.Func)) string {
	args := reflect.TypeFor[A]()
	var fields []string
	for field := range args.Fields() {
		fields = append(fields, field.Name)
	}
	name = s.prefix + name
	simd.Define(s.Machine, name, doc, args.String(), fields, body)
	fmt.Fprintf(&s.stubs, "\n// %s %s\n//\n//go:noescape\nfunc %[1]s(args *%[3]s)\n", name, doc, args)
	return name
}

// single prints the kernel for a field of kernel.Set.
func single[A kernel.Args](s *set, field, doc string, body func(*simd.Func)) {
	fmt.Fprintf(&s.table, "%s: %s,\n", field, define[A](s, field, doc, body))
}

// tiles prints a kernel for every shape of tile.
func tiles[A kernel.Args](s *set, field, doc string, body func(*simd.Func, handwritten.Shape)) {
	fmt.Fprintf(&s.table, "%s: kernel.Tiles[%s]{\n", field, reflect.TypeFor[A]())
	names := map[handwritten.Shape]string{}
	for _, partial := range []bool{false, true} {
		s.table.WriteString("{\n")
		for v, tallest := range s.tileRows {
			s.table.WriteString("{")
			for r := range tallest {
				shape := handwritten.Shape{Rows: r + 1, Vectors: v + 1, Partial: partial}
				name := fmt.Sprintf("%s%dx%d", field, shape.Rows, shape.Vectors*s.Target().Lanes)
				switch target := s.Target(); {
				case target.Lanes == 1:
					shape.Partial = false
				case target.Masks > 0 && 1 < shape.Vectors && shape.Vectors < len(s.tileRows):
					// Masks are nearly free, so one form serves both. Not so for the
					// widest tile, whose masked loads are slower from main memory, nor for the
					// narrowest, whose masked stores hold up the kernel that reads them next.
					shape.Partial = true
				}
				if shape.Partial {
					name += "Masked"
				}
				if names[shape] == "" {
					names[shape] = define[A](s, name, doc, func(f *simd.Func) { body(f, shape) })
				}
				s.table.WriteString(names[shape] + ", ")
			}
			s.table.WriteString("},\n")
		}
		s.table.WriteString("},\n")
	}
	s.table.WriteString("},\n")
}

func (s *set) primitives() {
	fmt.Fprintf(&s.table, "Lanes: %d,\nVectors: %d,\nTileRows: [kernel.MaxVectors]int{", s.Target().Lanes, len(s.tileRows))
	for _, rows := range s.tileRows {
		fmt.Fprint(&s.table, rows, ",")
	}
	s.table.WriteString("},\n")
	tiles[kernel.Product](s, "Product", "is the gemm tile.", handwritten.Product)
	s.table.WriteString("Dots: [kernel.MaxRows]kernel.Func[kernel.Dots]{")
	for r := range kernel.MaxRows {
		name := define[kernel.Dots](s, fmt.Sprint("Dots", r+1), "multiplies rows by a vector.", func(f *simd.Func) { handwritten.Dots(f, r+1) })
		s.table.WriteString(name + ", ")
	}
	s.table.WriteString("},\n")
	single[kernel.Copy](s, "Pack", "copies a matrix into panels.", func(f *simd.Func) { handwritten.Pack(f, len(s.tileRows)) })
	single[kernel.Copy](s, "Transpose", "copies a matrix to its transpose.", handwritten.Transpose)
	single[kernel.Merge](s, "Merge", "updates a trapezoid.", handwritten.Merge)
	single[kernel.Swap](s, "Swap", "exchanges rows.", handwritten.Swap)
}

// kernelFiles returns the generated files of package asm.
func kernelFiles(out files) error {
	for _, isa := range isas {
		for _, bits := range []int{32, 64} {
			s := &set{isa: isa, Machine: isa.machine(bits / 8), prefix: fmt.Sprint(isa.name, "F", bits)}
			s.primitives()
			s.leaves()
			s.vectors()
			s.lapack()
			if err := s.write(out, fmt.Sprintf("asm/%s_f%d_gen", isa.name, bits)); err != nil {
				return fmt.Errorf("%s: %w", s.prefix, err)
			}
		}
	}
	return nil
}

func (s *set) write(out files, path string) (err error) {
	const kernelPath = `"` + module + `/internal/kernel"`
	table := fmt.Sprintf("\nvar %s = kernel.Set{\n%s}\n", s.prefix, &s.table)
	var source string
	switch m := s.Machine.(type) {
	case interface{ Assembly() ([]byte, error) }:
		path += "_" + s.arch
		if out[path+".s"], err = m.Assembly(); err != nil {
			return err
		}
		source = "//go:build !purego\n\npackage asm\n\nimport " + kernelPath + "\n" + table + s.stubs.String()
	case *portable.Machine:
		source = "package asm\n\nimport (\n\"math\"\n\"unsafe\"\n\n" + kernelPath + "\n)\n" + table + string(m.Source())
	}
	out[path+".go"], err = format.Source([]byte(header + source))
	return err
}
