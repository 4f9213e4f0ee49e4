package main

import (
	"errors"
	"fmt"
	"go/format"

	"github.com/goflame/goflame/derive/internal/simd/isa"
	"github.com/goflame/goflame/derive/internal/simd/portable"
)

const (
	asmDir     = "internal/asm/"
	kernelPath = `"` + module + `/internal/kernel"`
)

var precisions = []int{32, 64}

// kernelFiles adds the generated files of package asm.
func kernelFiles(out files) error {
	var sets []*set
	for _, instructions := range isa.All {
		for _, bits := range precisions {
			machine := instructions.Machine(bits / 8)
			s := &set{Set: instructions, machine: machine, Target: machine.Target(), prefix: fmt.Sprint(instructions.Name, "F", bits)}
			s.matrices()
			s.leaves()
			s.hessenberg()
			s.vectors()
			s.tiny()
			s.lapack()
			s.spectral()
			if err := s.write(out, fmt.Sprintf("%s%s_f%d_gen", asmDir, s.Name, bits)); err != nil {
				return fmt.Errorf("%s: %w", s.prefix, err)
			}
			sets = append(sets, s)
		}
	}
	err := out.addGo(asmDir+"lookup_gen.go", lookUps(sets))
	for _, build := range isa.Builds() {
		err = errors.Join(err, out.addGo(asmDir+"tables_gen_"+build.Suffix+".go", tables(build, sets)))
	}
	return err
}

func (s *set) write(out files, path string) (err error) {
	if m, ok := s.machine.(*portable.Machine); ok {
		return out.addGo(path+".go", "package asm\n\nimport (\n\"math\"\n\"unsafe\"\n\n"+kernelPath+"\n)\n"+string(m.Source()))
	}
	path += "_" + s.Arch
	if out[path+".s"], err = s.machine.(isa.Assembler).Assembly(); err != nil {
		return err
	}
	return out.addGo(path+".go", "//go:build !purego\n\npackage asm\n\nimport "+kernelPath+"\n"+s.stubs.String())
}

func (out files) addGo(path, source string) (err error) {
	out[path], err = format.Source([]byte(header + source))
	return err
}
