package main

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/goflame/goflame/derive/specs"
)

// frontTest calls emitted functions as a user does, with bad input too.
const frontTest = `package user

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/goflame/goflame/asm"
	"github.com/goflame/goflame/flame"
)

func TestLeafIsUsed(t *testing.T) {
	x := []float64{4}
	done, _ := trsvLeaf(flame.RowMajor(1, 1, []float64{2}, 1).Lower(), flame.Vector(x))
	if done != (asm.Active() != "go") || done && x[0] != 2 {
		t.Errorf("on %s the leaf reports %v and leaves %v", asm.Active(), done, x)
	}
}

func TestSubProblemHasALeaf(t *testing.T) {
	a := []float64{4}
	if done, _ := spdInvPart1Leaf(flame.RowMajor(1, 1, a, 1)); done != (asm.Active() != "go") || done && a[0] != 2 {
		t.Errorf("on %s the leaf reports %v and leaves %v", asm.Active(), done, a)
	}
}

func TestLeafOfManyOperands(t *testing.T) {
	tile := func(cols int) flame.Matrix[float64] { return flame.RowMajor(8, cols, slices.Repeat([]float64{1}, 8*cols), cols) }
	y := tile(1)
	if done, _ := manyLeaf(tile(8).Lower(), 1, tile(8).Upper(), tile(1), y); done != (asm.Active() != "go") || done && y.At(5, 0) != 6-3 {
		t.Errorf("on %s the leaf reports %v and leaves %v", asm.Active(), done, y)
	}
}

// TestWaves takes more tiles than there are lanes, and cuts the last ones short.
func TestWaves(t *testing.T) {
	rnd, size := rand.New(rand.NewPCG(3, 4)), [2]int{75, 125}
	mixedTestCheck(t, mixedTestNewInstance[float64](rnd, size), nil, size[:], 0x1p-52)
	mixedTestCheck(t, mixedTestNewInstance[float32](rnd, size), nil, size[:], 0x1p-23)
	if asm.Active() == "go" {
		return
	}
	byColumns := func(m flame.Matrix[float64]) flame.Matrix[float64] {
		c := flame.RowMajor(m.Cols(), m.Rows(), make([]float64, m.Rows()*m.Cols()), m.Rows()).T()
		flame.Copy(c, m)
		return c
	}
	in := mixedTestNewInstance[float64](rnd, size).operands
	a, b, c := in[0].matrix(), in[1].matrix(), in[2].matrix()
	other := byColumns(c)
	if done, ok := mixedLeaf(a.UnitUpper(), b.Lower(), c, 3); !done || !ok {
		t.Fatalf("the leaf reports %v and %v", done, ok)
	}
	if mixedLeaf(byColumns(a).UnitUpper(), byColumns(b).Lower(), other, 3); other.String() != c.String() {
		t.Error("the result depends on the strides")
	}
	for _, j := range []int{0, 60, size[1] - 1} {
		old := b.At(j, j)
		if b.Set(j, j, 0.5); Mixed(a, b, c, 2) != ErrMixedCondition {
			t.Errorf("a zero divisor in column %d goes unnoticed", j)
		}
		b.Set(j, j, old)
	}
}

func TestSingularMatrixIsNotInverted(t *testing.T) {
	if err := Inverse(flame.RowMajor(2, 2, []float64{1, 2, 2, 4}, 2)); err != ErrInverseCondition {
		t.Error(err)
	}
}

func TestFront(t *testing.T) {
	l, x := flame.RowMajor(2, 2, []float64{2, 9, 1, 4}, 2), []float64{2, 9}
	if err := Trsv(l, x); err != nil || !slices.Equal(x, []float64{1, 2}) {
		t.Fatal(x, err)
	}
	if Trsv(l, x[:1]) == nil || Trsv(l.Slice(0, 2, 0, 1), x) == nil || TrsvWith(&flame.Plan{Variant: 3}, l, x) == nil {
		t.Error("bad arguments give no error")
	}
	if l.Set(1, 1, 0); !errors.Is(Trsv(l, x), flame.ErrSingular) || !slices.Equal(x, []float64{1, 2}) {
		t.Error("a singular matrix is not refused before anything is written")
	}
	for _, chi := range []float32{0, 1e30, 1e-20} {
		if _, err := PolyWith(&flame.Plan{Variant: PolyFallingPower, Block: 1}, []float32{1, 1}, chi); err != ErrPolyCondition {
			t.Errorf("the falling power at %g gives %v", chi, err)
		}
	}
}
`

func writeFile(t *testing.T, path, content string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
}

// TestEmittedPackageInAnotherModule puts several operations in one package, and vets, tests and benchmarks it.
func TestEmittedPackageInAnotherModule(t *testing.T) {
	root, err := filepath.Abs("../../..")
	if err != nil {
		t.Fatal(err)
	}
	others := filepath.Join(root, "derive", "internal", "engine", "testdata")
	names := []string{"trsv", "poly", "spdinv", "triangles", filepath.Join(others, "forms", "value_and_slope.flame"), filepath.Join(others, "composed", "inverse.flame"),
		filepath.Join(others, "forms", "arnoldi.flame"),
		filepath.Join(others, "range.flame"), filepath.Join(others, "ldl.flame"), filepath.Join(others, "mean.flame"), filepath.Join(others, "upper_transposed_right.flame")}
	if os.Getenv("GOFLAME_LONG_TESTS") == "1" {
		names, _ = filepath.Glob(filepath.Join(others, "*.flame"))
		composed, _ := filepath.Glob(filepath.Join(others, "*", "*.flame"))
		names = slices.Concat(names, composed, specs.Names())
	}
	t.Chdir(t.TempDir())
	goCommand(t, "mod", "init", "example.com/user")
	typeIn(t, root, "go get "+module, "")
	writeFile(t, "doc.go", "package user\n")
	writeFile(t, "front_test.go", frontTest)
	writeFile(t, "foreign.flame", "operation Échelle\ninput Ж: matrix(数, 数), diagonal\ninput 向量: vector(数)\noutput β₁: vector(数), overwrites 向量\npost β₁ = Ж·向量\nname 1 первый")
	writeFile(t, "many.flame", "operation Many\ninput L: matrix(n, n), lower\ninput a: scalar\ninput U: matrix(n, n), upper\ninput x: vector(n)\noutput y: vector(n)\npost y = L*x - a*U*x")
	writeFile(t, "mixed.flame", "operation Mixed\ninput A: matrix(m, m), upper, unit\ninput B: matrix(n, n), lower\ninput C: matrix(m, n)\ninput s: scalar\noutput X: matrix(m, n), overwrites C\npost A*X - s*X*B' = C")
	for _, name := range append(names, "foreign.flame", "many.flame", "mixed.flame") {
		var out, errs strings.Builder
		if run([]string{"emit", "-asm", "-o", ".", name}, nil, &out, &errs) != 0 {
			t.Fatal(errs.String())
		}
		if name == "poly" && !strings.Contains(out.String(), "fits a register tile") {
			t.Errorf("a spec with no leaf gives %q", &out)
		}
	}
	out := goCommand(t, "test", "-vet=all", "-bench", ".")
	if !strings.Contains(out, "BenchmarkTrsv/variant=eager") || !strings.Contains(out, "GFLOP/s") {
		t.Errorf("no benchmark in\n%s", out)
	}
	t.Setenv("GOFLAME_RACE", "24")
	goCommand(t, "test", "-vet=all", "-run", "TestSpdInv$")
	const winners = "spdinv_gen_winners.go"
	if got := contents(t, ".")[winners]; !strings.Contains(got, "spdInvPlans[0][0].Variant = ") {
		t.Errorf("the race leaves %q", got)
	}
	if os.Getenv("GOFLAME_LONG_TESTS") == "1" {
		goCommand(t, "test", "-vet=all") // with that file, and a race for every operation
	}
	if output(t, "emit -asm -o . spdinv"); contents(t, ".")[winners] != "" {
		t.Error("emitting again keeps the winners")
	}
}

func contents(t *testing.T, dir string) map[string]string {
	t.Helper()
	entries, err := os.ReadDir(dir)
	if err != nil {
		t.Fatal(err)
	}
	files := map[string]string{}
	for _, entry := range entries {
		content, _ := os.ReadFile(filepath.Join(dir, entry.Name())) // a directory has none
		files[entry.Name()] = string(content)
	}
	return files
}

func TestEmitReplacesOnlyItsOwnFiles(t *testing.T) {
	t.Chdir(t.TempDir())
	output(t, "emit -o my-lu lu")
	first := contents(t, "my-lu")
	if len(first) != 2 || !strings.Contains(first["lu_gen.go"], "\npackage mylu\n") {
		t.Fatalf("emitted %.300q", first)
	}
	if output(t, "emit -asm -o my-lu lu"); contents(t, "my-lu")["lu_gen_avx2_f64_amd64.s"] == "" {
		t.Error("-asm writes no assembly")
	}
	stale := first["lu_gen.go"] + "// stale\n"
	writeFile(t, "my-lu/lu_gen.go", stale)
	if output(t, "emit -o my-lu lu"); !maps.Equal(contents(t, "my-lu"), first) {
		t.Error("emitting again gives other files")
	}
	writeFile(t, "my-lu/lu_gen.go", stale)
	fails := func(stdin, line, want string) {
		t.Helper()
		before := contents(t, "my-lu")
		if status, _, stderr := invoke(stdin, line); status == 0 || !strings.Contains(stderr, want) {
			t.Errorf("derive %s: status %d and %q, not %q", line, status, stderr, want)
		}
		if !maps.Equal(contents(t, "my-lu"), before) {
			t.Errorf("derive %s changed the directory", line)
		}
	}
	fails("", "emit lu", "emit needs -o")
	fails("", "emit -o my-lu -package func lu", "cannot name a package")
	fails("", "emit -o my-lu/lu_gen.go lu", "lu_gen.go")
	fails("operation LU\ninput A: matrix(n, n)\noutput X: matrix(n, n)\npost X*X = A", "emit -o my-lu -", "<stdin>:4:6: cannot derive LU")
	writeFile(t, "my-lu/lu_gen_test.go", "package mylu // mine\n")
	fails("", "emit -o my-lu lu", "lu_gen_test.go was not generated")
}
