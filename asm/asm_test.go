package asm

import (
	"flag"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/goflame/goflame/internal/kernel"
)

var wantKernels = flag.String("kernels", "", "the kernels that this processor must get")

func TestActive(t *testing.T) {
	if *wantKernels == "" {
		t.Skip("-kernels does not say what to expect")
	}
	if Active() != *wantKernels {
		t.Errorf("got %s, want %s", Active(), *wantKernels)
	}
}

func TestChoose(t *testing.T) {
	for _, c := range []struct {
		usable, limit, want string
		complains           bool
	}{
		{"avx512 avx2 go", "", "avx512", false},
		{"avx512 avx2 go", "AVX2", "avx2", false},
		{"avx512 avx2 go", "neon", "go", false},
		{"avx512 avx2 go", "go", "go", false},
		{"avx2 go", "avx512", "avx2", false},
		{"go", "avx2", "go", false},
		{"neon go", "", "neon", false},
		{"neon go", "avx2", "neon", false},
		{"neon go", "go", "go", false},
		{"avx2 go", "sse", "avx2", true},
	} {
		var usable []kernel.ISA
		for name := range strings.FieldsSeq(c.usable) {
			usable = append(usable, kernel.ISA{Name: name})
		}
		if got, err := choose(usable, c.limit); got.Name != c.want || (err != nil) != c.complains {
			t.Errorf("%+v: got %s, %v", c, got.Name, err)
		}
	}
}

// eachFile gives check a function that counts the matches of a pattern in one file of assembly.
func eachFile(t *testing.T, glob string, check func(name string, count func(pattern string) int)) {
	files, _ := filepath.Glob(glob)
	if len(files) == 0 {
		t.Fatal("no assembly found")
	}
	for _, name := range files {
		text, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		check(name, func(pattern string) int { return len(regexp.MustCompile(pattern).FindAllIndex(text, -1)) })
	}
}

func TestAssemblyKeepsTheContract(t *testing.T) {
	if testing.Short() {
		t.Skip("the text is the same on every processor")
	}
	eachFile(t, "*.s", func(name string, count func(string) int) {
		if count(`\nTEXT `) != count(`\nTEXT ·\w+\(SB\), \$128-8\n`) {
			t.Errorf("%s has a kernel that may skip the stack check", name)
		}
	})
	eachFile(t, "*_amd64.s", func(name string, count func(string) int) {
		if count(`\bBP\b`) > 0 {
			t.Errorf("%s uses the frame pointer", name)
		}
		if count(`\tRET\n`) != count(`VZEROUPPER\n\tRET\n`) {
			t.Errorf("%s returns without VZEROUPPER", name)
		}
		if strings.HasPrefix(name, "avx2") && count(`\b(Z\d+|K\d|[XY](1[6-9]|[23]\d))\b`) > 0 {
			t.Errorf("%s uses registers of AVX-512", name)
		}
	})
	eachFile(t, "*_arm64.s", func(name string, count func(string) int) {
		if count(`\b(R18\w*|R2[789]|R30|g|LR|R?SP)\b`) > 0 {
			t.Errorf("%s uses a reserved register or the stack", name)
		}
	})
}
