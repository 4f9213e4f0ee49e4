package main

import (
	"encoding/json"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/goflame/goflame/derive"
	"github.com/goflame/goflame/derive/specs"
)

// invoke runs a command line, with no quoting, and returns what it printed.
func invoke(stdin, line string) (status int, stdout, stderr string) {
	var out, errs strings.Builder
	status = run(arguments(line), strings.NewReader(stdin), &out, &errs)
	return status, out.String(), errs.String()
}

// arguments cuts a line at spaces as a shell does, with single or double quotes round an argument that has some.
func arguments(line string) (args []string) {
	for _, arg := range regexp.MustCompile(`'[^']*'|"[^"]*"|\S+`).FindAllString(line, -1) {
		if arg[0] == '\'' || arg[0] == '"' {
			arg = arg[1 : len(arg)-1]
		}
		args = append(args, arg)
	}
	return args
}

func output(t *testing.T, line string) string {
	t.Helper()
	status, stdout, stderr := invoke("", line)
	if status != 0 {
		t.Fatalf("derive %s: status %d\n%s", line, status, stderr)
	}
	return stdout
}

func TestHelpHasExamplesThatWork(t *testing.T) {
	help := output(t, "-h")
	for _, c := range commands {
		own := output(t, c.name+" -h")
		for i, example := range c.examples {
			line := c.name + " " + example
			if !strings.Contains(own, line) || i == 0 && !strings.Contains(help, line) {
				t.Errorf("the help lacks %s", line)
			}
			if line, _, _ = strings.Cut(line, ">"); c.name == "show" || c.name == "list" || c.name == "try" {
				output(t, strings.Replace(line, "my.flame", "../../specs/lu.flame", 1))
			}
		}
	}
}

func TestBuiltInsAreListed(t *testing.T) {
	var names []string
	for line := range strings.Lines(output(t, "list")) {
		names = append(names, strings.Fields(line)[0])
	}
	if !slices.Equal(names, specs.Names()) || !strings.Contains(output(t, "-h"), strings.Join(names, " ")) {
		t.Errorf("derive list names %v, want %v there and in the help", names, specs.Names())
	}
}

func TestStandardInput(t *testing.T) {
	src, _ := specs.Source("trsv")
	if _, got, _ := invoke(string(src), "show - -variant 2"); got != output(t, "show -variant eager trsv") {
		t.Errorf("standard input gave\n%s", got)
	}
	if status, _, stderr := invoke("operation X\nnonsense", "show -"); status != 1 || !strings.HasPrefix(stderr, "<stdin>:2:1: ") {
		t.Errorf("status %d, %s", status, stderr)
	}
}

func TestMistakes(t *testing.T) {
	for _, test := range []struct {
		line    string
		status  int
		message string
	}{
		{"", 2, "Usage"},
		{"prove lu", 2, `unknown command "prove"`},
		{"show", 2, "one spec, not 0"},
		{"show qr", 1, "neither a file nor a built-in"},
		{"show -variant 6 lu", 1, `no variant "6"`},
		{"show -step 9 lu", 2, `unknown step "9"`},
		{"show -format pdf lu", 2, `unknown format "pdf"`},
		{"show -notation index lu", 1, "index notation is for"},
		{"show -notation index -blocked poly", 2, "no blocked form"},
		{"show -index top poly", 2, "only index notation"},
		{"list -tag quick lu", 2, `unknown tag "quick"`},
	} {
		if status, stdout, stderr := invoke("", test.line); status != test.status || stdout != "" || !strings.Contains(stderr, test.message) {
			t.Errorf("derive %s: status %d, want %d and %q in\n%s%s", test.line, status, test.status, test.message, stdout, stderr)
		}
	}
}

func TestShowIsTheLibrarysRender(t *testing.T) {
	src, _ := specs.Source("poly")
	spec, err := derive.Parse("poly.flame", src)
	if err != nil {
		t.Fatal(err)
	}
	family, err := spec.Derive()
	if err != nil {
		t.Fatal(err)
	}
	seen := map[string]string{}
	for flags, options := range map[string]derive.RenderOptions{
		"": {}, "-variant 5": {Variant: "5"}, "-blocked": {Blocked: true}, "-step 5a": {Step: "5a"},
		"-algorithm": {Algorithm: true}, "-cost": {Cost: true}, "-format latex": {Format: "latex"},
		"-notation index": {Notation: "index"}, "-notation index -index top": {Notation: "index", Index: "top"},
	} {
		var want strings.Builder
		if err := family.Render(&want, options); err != nil {
			t.Fatal(err)
		}
		got := output(t, "show poly "+flags)
		if other, repeated := seen[got]; repeated || got != want.String() {
			t.Errorf("%q differs from %+v, or from %q not at all", flags, options, other)
		}
		seen[got] = flags
	}
}

func TestListFiltersAndExplains(t *testing.T) {
	var l struct {
		Variants []struct {
			Number int
			Tags   []string
		}
		Rejected []struct{ Sweep, Invariant, Reason string }
	}
	if err := json.Unmarshal([]byte(output(t, "list -json -rejected -tag lazy,mostly:gemm -tag reads:A22 lupiv")), &l); err != nil {
		t.Fatal(err)
	}
	if len(l.Variants) != 2 || l.Variants[0].Number != 2 || l.Variants[1].Number != 3 || !slices.Contains(l.Variants[0].Tags, "lazy") {
		t.Errorf("the variants are %+v, want 2 and 3", l.Variants)
	}
	text, pivoting := output(t, "list -rejected lupiv"), 0
	for _, r := range l.Rejected {
		if !strings.Contains(text, "-  "+r.Sweep+"\n   invariant  "+r.Invariant+"\n   why not    "+r.Reason+"\n") {
			t.Errorf("the text lacks %+v", r)
		}
		pivoting += strings.Count(r.Reason, "whole columns")
	}
	if pivoting == 0 {
		t.Errorf("no invariant was dropped for the sake of pivoting:\n%s", text)
	}
	if plain := output(t, "list -json -tag eager poly"); strings.Contains(plain, "rejected") || !strings.Contains(plain, `"variants": []`) {
		t.Errorf("with no variant left the JSON is\n%s", plain)
	}
}

func TestSubProblemsThatCallEachOther(t *testing.T) {
	const spec = "../../internal/engine/testdata/sylvester_apart.flame"
	if listed := output(t, "list "+spec); !strings.Contains(listed, "Sub-problems") || !strings.Contains(listed, " 1×1") {
		t.Errorf("no sub-problem with its shapes in\n%s", listed)
	}
}
