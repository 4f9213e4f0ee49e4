package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

const module = "github.com/goflame/goflame"

// TestTutorial types the tutorial's commands into an empty directory. In what
// they print, … stands for part of a line, or on a line of its own for any lines.
func TestTutorial(t *testing.T) {
	root, err := filepath.Abs("../../..")
	if err != nil {
		t.Fatal(err)
	}
	tutorial, err := os.ReadFile(filepath.Join(root, "docs", "tutorial.md"))
	if err != nil {
		t.Fatal(err)
	}
	t.Chdir(t.TempDir())
	benchmarked := false
	for _, block := range strings.Split(string(tutorial), "```console")[1:] {
		transcript, _, _ := strings.Cut(block, "```")
		for _, exchange := range strings.Split(transcript, "\n$ ")[1:] {
			line, want, _ := strings.Cut(exchange, "\n")
			if got := typeIn(t, root, line, want); !matches(got, want) {
				t.Fatalf("%s printed\n%s\nbut the tutorial has\n%s", line, got, want)
			}
			benchmarked = benchmarked || strings.Contains(line, "-bench")
		}
	}
	if !benchmarked {
		t.Error("the tutorial never comes to a benchmark")
	}
}

func matches(got, want string) bool {
	var pattern strings.Builder
	for line := range strings.Lines(strings.TrimSpace(want) + "\n") {
		if strings.TrimSpace(line) == "…" {
			pattern.WriteString(`(.*\n)*`)
		} else {
			pattern.WriteString(strings.ReplaceAll(regexp.QuoteMeta(line), "…", ".*"))
		}
	}
	return regexp.MustCompile("^" + pattern.String() + "$").MatchString(strings.TrimSpace(got) + "\n")
}

// typeIn runs a command line. This checkout stands in for the published module,
// and cat creates the file that it shows.
func typeIn(t *testing.T, root, line, shown string) string {
	write := func(name, text string) {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	switch program, args, _ := strings.Cut(line, " "); {
	case program == "cat":
		write(args, shown)
		return shown
	case program == "derive":
		args, file, redirected := strings.Cut(args, " > ")
		status, printed, complaint := invoke("", args)
		// Only a verdict on a wrong attempt may fail, and it says so itself.
		if (status != 0) != strings.Contains(printed, "\nwrong ") {
			t.Fatalf("%s: status %d\n%s", line, status, complaint)
		}
		if redirected {
			write(file, printed)
			return ""
		}
		return printed
	case line == "go get "+module:
		sums, err := os.ReadFile(filepath.Join(root, "go.sum"))
		if err != nil {
			t.Fatal(err)
		}
		write("go.sum", string(sums))
		return goCommand(t, "mod", "edit", "-require", module+"@v0.0.0", "-replace", module+"="+root)
	case program == "go":
		return goCommand(t, strings.Fields(args)...)
	}
	t.Fatalf("cannot run %s", line)
	return ""
}

func goCommand(t *testing.T, args ...string) string {
	cmd := exec.CommandContext(t.Context(), "go", args...)
	cmd.Env = append(os.Environ(), "GOFLAGS=-mod=mod -benchtime=1x", "GOPROXY=off", "GOWORK=off")
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("go %s: %v\n%s", strings.Join(args, " "), err, out)
	}
	return string(out)
}
