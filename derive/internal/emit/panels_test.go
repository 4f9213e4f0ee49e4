package emit

import (
	"regexp"
	"strings"
	"testing"

	"github.com/goflame/goflame/derive/internal/engine"
	"github.com/goflame/goflame/derive/internal/family"
)

const pivoted = `operation Op
input  A: matrix(m, n)
output P: matrix(m, m), permutation
output L: matrix(m, min(m, n)), lower, unit, overwrites A
output U: matrix(min(m, n), n), upper, overwrites A
post   P * A = L * U
`

func derived(t *testing.T, src string) *family.Family {
	t.Helper()
	f, err := engine.Derive("", []byte(src))
	if err != nil {
		t.Fatal(err)
	}
	return f
}

// wantLines checks that code has each line, however gofmt has aligned it.
func wantLines(t *testing.T, code []byte, lines ...string) {
	t.Helper()
	has := map[string]bool{}
	for line := range strings.Lines(string(code)) {
		has[strings.Join(strings.Fields(line), " ")] = true
	}
	for _, line := range lines {
		if !has[line] {
			t.Errorf("the code lacks the line %q", line)
		}
	}
}

func TestPanelsAreNamed(t *testing.T) {
	f, options := derived(t, pivoted), Options{Path: "p", Prefix: "op"}
	loops, err := Library(f, options)
	if err != nil {
		t.Fatal(err)
	}
	wantLines(t, loops,
		"AB1 := A.Block(flame.Part12, flame.Part1) // A(1:2,1)",
		"ACol1 := A.Block(flame.Part012, flame.Part1) // A(:,1)",
		"flame.Gemm(-1, AB0, A.B01(), 1, AB1)")
	pieces, err := InTiles(f, f.Variants[3], options, "p/tiles")
	if err != nil {
		t.Fatal(err)
	}
	wantLines(t, pieces,
		"AB2 := A.Block(flame.Part12, flame.Part2) // A(1:2,2)",
		"opTile(s, AB1, P.B1())",
		"s.Permute(P.B1(), AB2)")
	binding := regexp.MustCompile(`^\s*\w+ := \w+\.Block\(`)
	for line := range strings.Lines(string(loops) + string(pieces)) {
		if strings.Contains(line, ".Block(") && !binding.MatchString(line) {
			t.Errorf("a panel has no name in %s", line)
		}
	}
}

func TestPanelNameYieldsToAnOperand(t *testing.T) {
	code, err := Library(derived(t, strings.ReplaceAll(pivoted, "P", "AB1")), Options{Path: "p", Prefix: "op"})
	if err != nil {
		t.Fatal(err)
	}
	wantLines(t, code, "op(AB1Panel, AB1.B1(), plan.Inner)")
}
