package constant

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const root = "../../.."

func TestEveryConstantIsInTheSourceAndMayBeTuned(t *testing.T) {
	for _, c := range All {
		s, err := Find(root, c.Name)
		if err != nil {
			t.Error(err)
			continue
		}
		// These files bound the kernels' calls, and cut the sums that threads share.
		if file := filepath.Base(s.Path); file == "calls.go" || file == "threads.go" || strings.HasPrefix(c.Name, "Call") {
			t.Errorf("%s of %s must not be tuned", c.Name, file)
		}
		if len(c.Values) < 2 || !slices.IsSorted(c.Values) || len(c.probes) == 0 {
			t.Errorf("%s has the values %v, and %d probes", c.Name, c.Values, len(c.probes))
		}
		if text, _ := os.ReadFile(s.Path); string(s.With(s.Value)) != string(text) {
			t.Errorf("%s with its own value is\n%s", c.Name, s.With(s.Value))
		}
	}
}

// checkout returns a root whose package threshold is the given text.
func checkout(t *testing.T, text string) string {
	root := t.TempDir()
	dir := filepath.Join(root, "internal", "base", "threshold")
	if err := os.MkdirAll(dir, 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(filepath.Join(dir, "blocks.go"), []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return root
}

func TestWithChangesOneNumber(t *testing.T) {
	const text = "package threshold\n\n// B is not 8.\nconst (\n\tA, B = 8, 8 // rows\n\tC    = A    // too\n)\n"
	root := checkout(t, text)
	s, err := Find(root, "B")
	if err != nil || s.Value != 8 {
		t.Fatalf("got %v, %v", s, err)
	}
	if got, want := string(s.With(128)), strings.NewReplacer("8, 8", "8, 128", "A    //", "A      //").Replace(text); got != want {
		t.Errorf("got\n%s", got)
	}
	for name, want := range map[string]string{"C": "C is not a plain number", "D": "has no constant D"} {
		if _, err := Find(root, name); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

// The true value is built from the cache. A faulty one shows that the overlay is what gets compiled.
func TestBuildCompilesTheOtherText(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the go command")
	}
	root, err := filepath.Abs(root)
	if err != nil {
		t.Fatal(err)
	}
	c := Named("SmallTriangleNorm")
	s, err := Find(root, c.Name)
	if err != nil {
		t.Fatal(err)
	}
	program, err := s.Build(root, t.TempDir(), s.Value)
	if err != nil {
		t.Fatal(err)
	}
	got, err := program.Measure(c, "go", 0)
	if want := c.Measure(0); err != nil || !got.Agrees(want) || len(got.Answers) != 4 {
		t.Errorf("the probe gives %v, %v; want the answers %v", got, err, want.Answers)
	}
	s.before = append(slices.Clip(s.before), "undeclared + "...)
	if _, err := s.Build(root, t.TempDir(), s.Value); err == nil || !strings.Contains(err.Error(), "undefined: undeclared") {
		t.Errorf("with a faulty overlay: %v", err)
	}
}
