package asm

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/goflame/goflame/internal/kernel"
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

func TestAssemblyKeepsTheContract(t *testing.T) {
	files, _ := filepath.Glob("*_amd64.s")
	if len(files) == 0 {
		t.Fatal("no assembly found")
	}
	for _, name := range files {
		text, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		count := func(pattern string) int { return len(regexp.MustCompile(pattern).FindAllIndex(text, -1)) }
		if count(`\bBP\b`) > 0 {
			t.Errorf("%s uses the frame pointer", name)
		}
		if count(`\tRET\n`) != count(`VZEROUPPER\n\tRET\n`) {
			t.Errorf("%s returns without VZEROUPPER", name)
		}
		if strings.HasPrefix(name, "avx2") && count(`\b(Z\d+|K\d|[XY](1[6-9]|[23]\d))\b`) > 0 {
			t.Errorf("%s uses registers of AVX-512", name)
		}
	}
}
