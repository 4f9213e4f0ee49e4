package simd_test

import (
	"strings"
	"testing"

	"github.com/goflame/goflame/derive/internal/simd"
	"github.com/goflame/goflame/derive/internal/simd/amd64"
	"github.com/goflame/goflame/derive/internal/simd/arm64"
)

func TestAssemblyNamesItsArguments(t *testing.T) {
	type assembler interface {
		simd.Machine
		Assembly() ([]byte, error)
	}
	for register, m := range map[string]assembler{"(DI)": amd64.AVX2(8), "(R0)": arm64.NEON(8)} {
		body := func(f *simd.Func) { f.Advance(f.Ptr("X"), simd.Arg("N")) }
		simd.Define(m, "first", "", "kernel.Walk", []string{"X", "N"}, body)
		simd.Define(m, "second", "", "ownArgs", []string{"N", "Y", "X"}, body)
		simd.Define(m, "third", "", "kernel.Walk", []string{"X", "N"}, body)
		file, err := m.Assembly()
		if err != nil {
			t.Fatal(err)
		}
		head, code, _ := strings.Cut(string(file), "TEXT")
		for _, definition := range []string{"Walk_X 0", "Walk_N 8", "ownArgs_N 0", "ownArgs_X 16"} {
			if strings.Count(head, "\n#define "+definition+"\n") != 1 {
				t.Errorf("%s is not defined once in\n%s", definition, head)
			}
		}
		for operand, want := range map[string]int{"Walk_X": 2, "Walk_N": 2, "ownArgs_X": 1, "ownArgs_N": 1, "": 6} {
			if got := strings.Count(code, operand+register); got != want {
				t.Errorf("%s%s occurs %d times, not %d, in\n%s", operand, register, got, want, code)
			}
		}
	}
}
