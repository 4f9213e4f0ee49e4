package crosstest

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/goflame/goflame/internal/testkit"
)

// link builds a program of testdata, and returns its path.
func link(t *testing.T, name string, flags ...string) string {
	program := filepath.Join(t.TempDir(), name)
	build := exec.Command("go", append(append([]string{"build", "-o", program}, flags...), "./testdata/"+name)...)
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return program
}

func TestEvalAddsLittleToAProgram(t *testing.T) {
	testkit.SkipIfShort(t)
	size := func(name string) int64 {
		info, err := os.Stat(link(t, name, "-ldflags=-s -w"))
		if err != nil {
			t.Fatal(err)
		}
		return info.Size()
	}
	if added := size("eval") - size("plain"); added >= 400_000 {
		t.Errorf("poly.Eval adds %d bytes", added)
	}
}

func TestOnlyReachableKernelsAreLinked(t *testing.T) {
	testkit.SkipIfShort(t)
	symbols, err := exec.Command("go", "tool", "nm", link(t, "eval")).Output()
	if err != nil {
		t.Fatal(err)
	}
	for kernel, want := range map[string]bool{"goF64HornerBlocks": true, "goF32HornerBlocks": false, "goF64Product": false, "goF64Dot": false} {
		if got := strings.Contains(string(symbols), "asm."+kernel); got != want {
			t.Errorf("%s is linked: %v", kernel, got)
		}
	}
}
