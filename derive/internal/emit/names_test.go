package emit

import (
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/goflame/goflame/derive/internal/engine"
)

// compiledImports reads what emitted code imports from the build cache, with one run of the go command.
func compiledImports(t *testing.T, fset *token.FileSet) types.Importer {
	list := exec.CommandContext(t.Context(), "go", "list", "-deps", "-export", "-f", "{{.ImportPath}}={{.Export}}", trsmPath, trmmPath, asmPath, "testing", "math/rand/v2")
	list.Stderr = os.Stderr
	out, err := list.Output()
	if err != nil {
		t.Fatal(err)
	}
	exports := map[string]string{}
	for line := range strings.Lines(string(out)) {
		path, file, _ := strings.Cut(strings.TrimSpace(line), "=")
		exports[path] = file
	}
	return importer.ForCompiler(fset, "gc", func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) })
}

func TestAwkwardSpecsCompile(t *testing.T) {
	solve := func(op, l, b, n string) string {
		return fmt.Sprintf("operation %s\ninput %s: matrix(%[4]s, %[4]s), lower\ninput %[3]s: vector(%[4]s)\noutput x: vector(%[4]s), overwrites %[3]s\npost %[2]s * x = %[3]s", op, l, b, n)
	}
	sum := func(scalar, rest string) string {
		return fmt.Sprintf("operation Op\ninput a: vector(n)\ninput %s: scalar\noutput s: scalar\npost s = sum(i in 0..n-1: i * a[i] * %[1]s^i%s)", scalar, rest)
	}
	sources := []string{
		solve("Op", "aFLOPS", "PREFIXValue", "SIZES"),
		solve("Résoudre", "Ж", "é", "ñ"),
		solve("求解", "矩阵", "β₁", "数"),
		strings.ReplaceAll(pivoted, "P", "AB1"),
		solve("Test", "L", "b", "n") + "\nname 1 test",
		solve("Op", "OpLazy", "opVariant2", "n") + "\nname 1 lazy",
		solve("求解", "L", "b", "n") + "\nname 1 懒",
		sum("x", strings.Repeat(" * 2", 100)), // printing an operand twice would take 2¹⁰⁰ steps
	}
	for op := range strings.FieldsSeq("CountFLOPS ENTRYPOINT VARIANTS PREFIXValue FLOPS SIZES BENCHSIZE NAME") {
		sources = append(sources, solve(op, "L", "b", "n"))
	}
	for name := range strings.FieldsSeq("op opPlans opPartPlans opDefault opPart opPower opVariant1 opTestValue OpWith") {
		sources = append(sources, sum(name, ""))
	}
	fset := token.NewFileSet()
	config := types.Config{Importer: compiledImports(t, fset)}
	for _, src := range sources {
		f, err := engine.Derive("", []byte(src))
		if err != nil {
			t.Fatal(err)
		}
		files, err := Package(f, PackageOptions{Name: "p"})
		if err != nil {
			t.Fatal(err)
		}
		var parsed []*ast.File
		for name, content := range files {
			if content == nil {
				continue
			}
			file, err := parser.ParseFile(fset, name, content, parser.SkipObjectResolution)
			if err != nil {
				t.Fatal(err)
			}
			parsed = append(parsed, file)
		}
		if _, err := config.Check("p", fset, parsed, nil); err != nil {
			t.Errorf("%s\ngives %v", src, err)
		}
	}
}
