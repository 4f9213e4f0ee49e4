package check

import (
	"errors"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/goflame/goflame/derive/internal/engine"
	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/specs"
)

// The heap stays tiny while much is allocated, so at the usual pace the collector would hardly ever rest.
func TestMain(m *testing.M) {
	debug.SetGCPercent(1000)
	m.Run()
}

// derived returns the family of a built-in, or of a spec whose lines are joined by semicolons.
func derived(t *testing.T, source string) *family.Family {
	t.Helper()
	src, ok := specs.Source(source)
	if !ok {
		src = []byte("operation Op\n" + strings.ReplaceAll(source, ";", "\n"))
	}
	f, err := engine.Derive("test.flame", src)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

// failureOf returns what the check finds wrong with f, or nil.
func failureOf(t *testing.T, f *family.Family) *Failure {
	t.Helper()
	_, err := Family(f, Options{})
	failure, ok := errors.AsType[*Failure](err)
	if err != nil && !ok {
		t.Fatal(err)
	}
	return failure
}

func requirePass(t *testing.T, f *family.Family) {
	t.Helper()
	tallies, err := Family(f, Options{})
	if err != nil {
		t.Fatal(err)
	}
	variants := slices.Clone(f.Variants)
	for _, h := range f.Helpers {
		variants = append(variants, h.Variants...)
	}
	if len(tallies) != len(variants) {
		t.Fatalf("%d tallies for %d variants", len(tallies), len(variants))
	}
	for i, tally := range tallies {
		if tally.Variant != variants[i].Label() || tally.Runs < 20 || tally.Claims < tally.Runs {
			t.Errorf("too little evidence for variant %d: %+v", variants[i].Number, tally)
		}
	}
}

func TestBuiltInsPass(t *testing.T) {
	for _, name := range specs.Names() {
		t.Run(name, func(t *testing.T) { requirePass(t, derived(t, name)) })
	}
}

// No input of these can be fitted to outputs that were drawn.
func TestSolutionsThatCannotBePlanted(t *testing.T) {
	for name, source := range map[string]string{
		"irrational": "input B: matrix(m, n); output R: matrix(n, n), upper; post R' * R = B' * B",
		"fractions":  "input L: matrix(n, n), lower; output X: matrix(n, n), upper; post L' * X = I",
		"untied":     "input A: matrix(n, n), nonsingular; input b: vector(n); output x: vector(n); post x = A * b",
		"poles":      "input a: vector(n); input x: scalar; output s: scalar; post s = sum(i in 0..n-1: inv(x - a[i]))",
	} {
		t.Run(name, func(t *testing.T) { requirePass(t, derived(t, source)) })
	}
}

func TestShapesCoverTheEdges(t *testing.T) {
	for dims := 1; dims <= 6; dims++ {
		list := shapes(dims, 0)
		for code := range 1 << dims {
			want := make(shape, dims)
			for i := range want {
				want[i] = code >> i & 1
			}
			if !slices.ContainsFunc(list, func(s shape) bool { return slices.Equal(s, want) }) {
				t.Errorf("the shape %v is never tried", want)
			}
		}
		if !slices.ContainsFunc(list, func(s shape) bool { return slices.Min(s) >= 6 }) {
			t.Errorf("no shape of %d dimensions has three parts of size 2", dims)
		}
	}
}

// The check may read what the engine wrote down, but may not have it work anything out.
func TestSharesNoAlgebraWithTheEngine(t *testing.T) {
	plainData := []string{"cost", "family", "formula", "program", "spec"}
	computing := []string{"Count", "CountBlocked", "Eval", "Substitute", "SumBelow", "ChooseDefaults", "Parse"}
	files := 0
	err := filepath.WalkDir(".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, 0)
		if err != nil {
			return err
		}
		files++
		for _, spec := range file.Imports {
			imported := strings.Trim(spec.Path.Value, `"`)
			if strings.Contains(imported, ".") && !strings.Contains(imported+"/", "/check/") && !slices.Contains(plainData, path.Base(imported)) {
				t.Errorf("%s imports %s", name, imported)
			}
		}
		for node := range ast.Preorder(file) {
			if s, ok := node.(*ast.SelectorExpr); ok && slices.Contains(computing, s.Sel.Name) {
				t.Errorf("%s uses %s", name, s.Sel.Name)
			}
		}
		return nil
	})
	if err != nil || files == 0 {
		t.Fatalf("read %d files: %v", files, err)
	}
}
