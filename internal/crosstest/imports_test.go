package crosstest

import (
	"io/fs"
	"os"
	"os/exec"
	"path"
	"slices"
	"strings"
	"testing"
)

const module, root = "github.com/goflame/goflame", "../.."

// library lists the layers of what a user's program runs, from the top. A package
// imports only from its own layer and those below.
var library = [][]string{
	{".", "blas", "lapack", "lapack/schur"},
	{"internal/routine/*"},
	{families, "flame/internal/view", "internal/quasi"},
	{"internal/plans", "internal/tiles"},
	{"flame"},
	{"internal/driver/*"},
	{"asm", "internal/asm"},
	{"internal/kernel"},
	{"internal/base/*"},
}

const families = "flame/*"

// layer returns the index in library of a folder, or −1.
func layer(dir string) int {
	return slices.IndexFunc(library, func(patterns []string) bool {
		return slices.ContainsFunc(patterns, func(pattern string) bool {
			matches, _ := path.Match(pattern, dir)
			return matches
		})
	})
}

func within(name string, roots ...string) bool {
	return slices.ContainsFunc(roots, func(root string) bool { return strings.HasPrefix(name+"/", root+"/") })
}

// folder returns where a package of this module lies.
func folder(importPath string) string { return path.Join(".", strings.TrimPrefix(importPath, module)) }

// mayImport is the rule for two folders of this module.
func mayImport(from, to string) bool {
	switch {
	case within(from, "derive"):
		return within(to, "derive", "internal/kernel")
	case within(from, "bench"):
		return within(to, "bench") || layer(to) >= 0
	case within(from, "internal/testkit", "flame/internal/familytest"):
		return within(to, "internal/testkit") || layer(to) >= 0
	}
	return layer(from) >= 0 && layer(to) >= layer(from)
}

// imports returns what the packages import, and the same for all that they
// depend on, outside the standard library. A package that uses cgo imports "C".
func imports(t *testing.T, goos, goarch string, patterns ...string) map[string][]string {
	const format = `{{if not .Standard}}{{.ImportPath}} {{join .Imports " "}}{{end}}`
	list := exec.Command("go", append([]string{"list", "-deps", "-f", format}, patterns...)...)
	list.Env = append(os.Environ(), "CGO_ENABLED=1", "GOOS="+goos, "GOARCH="+goarch)
	list.Dir, list.Stderr = root, os.Stderr
	out, err := list.Output()
	if err != nil {
		t.Fatal(err)
	}
	graph := map[string][]string{}
	for line := range strings.Lines(string(out)) {
		names := strings.Fields(line)
		graph[names[0]] = names[1:]
	}
	if len(graph[module]) == 0 {
		t.Fatalf("go list did not report %s:\n%s", module, out)
	}
	return graph
}

// eachPlatform covers the three kinds of build: with x86 kernels, with NEON, and portable.
func eachPlatform(t *testing.T, test func(t *testing.T, goos, goarch string)) {
	if testing.Short() {
		t.Skip("runs the go command")
	}
	for _, platform := range [][2]string{{"linux", "amd64"}, {"darwin", "arm64"}, {"windows", "386"}} {
		t.Run(platform[1], func(t *testing.T) { test(t, platform[0], platform[1]) })
	}
}

func TestImportsRunOneWay(t *testing.T) {
	eachPlatform(t, func(t *testing.T, goos, goarch string) {
		for from, imported := range imports(t, goos, goarch, "./...") {
			for _, to := range imported {
				if within(from, module) && within(to, module) && !mayImport(folder(from), folder(to)) {
					t.Errorf("%s imports %s, which is in a layer above it", folder(from), folder(to))
				}
				if to == "C" && !within(from, module+"/bench") {
					t.Errorf("%s uses cgo", from)
				}
			}
		}
	})
}

// A program that uses the library links nothing of the compiler, the benchmarks
// or the tests, nor of avo, plot and rapid, which those need.
func TestLibraryLinksLittle(t *testing.T) {
	public := []string{".", "./lapack/schur"}
	emitted, _ := fs.Glob(os.DirFS(root), families+"/*_gen.go")
	for _, file := range emitted {
		public = append(public, "./"+path.Dir(file))
	}
	eachPlatform(t, func(t *testing.T, goos, goarch string) {
		for name := range imports(t, goos, goarch, public...) {
			if layer(folder(name)) < 0 && !within(name, "gonum.org/v1/gonum", "golang.org/x/sys", "github.com/klauspost/cpuid/v2") {
				t.Errorf("the library links %s", name)
			}
		}
	})
}
