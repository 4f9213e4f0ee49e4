package main

import (
	"bytes"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"slices"
	"strings"
	"testing"
)

const root = "../../.."

func TestGeneratedFilesAreFresh(t *testing.T) {
	want, err := generate()
	if err != nil {
		t.Fatal(err)
	}
	tree := os.DirFS(root)
	for name, content := range want {
		if got, err := fs.ReadFile(tree, name); err != nil || !bytes.Equal(got, content) {
			t.Errorf("%s is stale or missing: run go generate ./...", name)
		}
	}
	for _, pattern := range []string{asmDir + "*_gen*", asmDir + "*.s", "flame/*/*_gen*"} {
		names, _ := fs.Glob(tree, pattern)
		for _, name := range names {
			if want[name] == nil {
				t.Errorf("%s is not generated any more: delete it", name)
			}
		}
	}

	// Otherwise the generator would not build once its files are deleted.
	deps, err := exec.Command("go", "list", "-deps", ".").Output()
	if err != nil {
		t.Fatal(err)
	}
	for name := range want {
		if pkg := module + "/" + path.Dir(name); slices.Contains(strings.Fields(string(deps)), pkg) {
			t.Errorf("the generator imports %s, which it writes", pkg)
		}
	}
}
