package asm

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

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
		var usable []ISA
		for name := range strings.FieldsSeq(c.usable) {
			usable = append(usable, ISA(slices.Index(Names[:], name)))
		}
		if got, known := choose(usable, c.limit); got.String() != c.want || known == c.complains {
			t.Errorf("%+v: got %s, %v", c, got, known)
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
