package main

import (
	"maps"
	"os"
	"strings"
	"testing"
)

func TestEmitBesideOtherFiles(t *testing.T) {
	spec := func(name string) string {
		return "operation " + name + "\ninput L: matrix(n, n), lower\ninput b: vector(n)\noutput x: vector(n), overwrites b\npost L * x = b"
	}
	for _, c := range []struct {
		earlier       string // an operation that is there already
		file, content string // or a file that is
		op, flags     string
		refusal       string
	}{
		{earlier: "LU", op: "Lu", refusal: "holds the operation LU, and Lu would replace it"},
		{earlier: "my_op", op: "MyOp", refusal: "holds the operation my_op"},
		{earlier: "Solve", op: "SolveWith", refusal: "solve_gen.go declares SolveWith"},
		{earlier: "SolveDefault", op: "Solve", refusal: "declares solveDefault"},
		{earlier: "Solve", op: "TestSolve", refusal: "solve_gen_test.go declares TestSolve"},
		{earlier: "Solve", op: "Other", flags: "-package other", refusal: "is in package p, so package other"},
		{earlier: "Solve", op: "Solve", flags: "-package other"},
		{earlier: "Solve", op: "Other"},
		{file: "a.go", content: "package q\nfunc Solve() {}", op: "Solve", refusal: "a.go declares Solve"},
		{file: "a.go", content: "package p\nvar a, solve int", op: "Solve", refusal: "declares solve"},
		{file: "a_windows.go", content: "package p\ntype Solve int", op: "Solve", refusal: "declares Solve"},
		{file: "a.go", content: "package p\nconst flame = 1", op: "Solve", refusal: "declares flame, which hides"},
		{file: "a.go", content: "package p\nfunc max(a, b int) int", op: "Solve", refusal: "declares max, which hides"},
		{file: "a.go", content: "package p\nimport \"example.com/solve/v2\"", op: "Solve", refusal: "imports solve"},
		{file: "solve_gen_amd64.go", content: "package p\nfunc Solve()", op: "Solve", refusal: "declares Solve"},
		{file: "a.go", content: "package p", op: "Solve", flags: "-package other", refusal: "is in package p"},
		{file: "a_test.go", content: "package p_test", op: "Solve", flags: "-package other", refusal: "is in package p_test"},
		{file: "a_test.go", content: "package q_test\nfunc Solve() {}", op: "Solve"},
		{file: "a.go", content: "package p\nimport \"fmt\"\ntype T int\nfunc (T) Solve() { fmt.Println() }", op: "Solve"},
		{file: "a.go", content: "// Mine.\n\n//go:build ignore\n\npackage main\nfunc Solve() {}", op: "Solve", flags: "-package p"},
		{file: "_a.go", content: "package q\nfunc Solve() {}", op: "Solve"},
		{op: "Solve", flags: "-o documentation", refusal: "Go ignores its files; choose another name with -package"},
		{op: "Solve", flags: "-o documentation -package docs"},
	} {
		t.Chdir(t.TempDir())
		if err := os.Mkdir("p", 0o700); err != nil {
			t.Fatal(err)
		}
		if c.file != "" {
			writeFile(t, "p/"+c.file, c.content)
		}
		if c.earlier != "" {
			if status, _, stderr := invoke(spec(c.earlier), "emit -o p -"); status != 0 {
				t.Fatal(stderr)
			}
		}
		before := contents(t, "p")
		status, _, stderr := invoke(spec(c.op), "emit -o p - "+c.flags)
		if (status == 0) != (c.refusal == "") || !strings.Contains(stderr, c.refusal) {
			t.Errorf("%+v: status %d and %q", c, status, stderr)
		}
		if status != 0 && (!maps.Equal(contents(t, "p"), before) || len(contents(t, ".")) != 1) {
			t.Errorf("%+v: something was written", c)
		}
	}
}

// A user may have declared constants for the variants before derive did.
func TestConstantsGiveWayToOtherFiles(t *testing.T) {
	t.Chdir(t.TempDir())
	output(t, "emit -o p trsv")
	writeFile(t, "p/mine.go", "package p\nconst TrsvLazy = 1")
	writeFile(t, "p/outside_test.go", "package p_test\nconst TrsvEager = 2")
	output(t, "emit -o p trsv")
	code := contents(t, "p")["trsv_gen.go"]
	if strings.Contains(code, "TrsvLazy") || !strings.Contains(code, "TrsvVariant1 = 1") || !strings.Contains(code, "TrsvEager = 2") {
		t.Errorf("beside a TrsvLazy the code starts\n%.800s", code)
	}
}
