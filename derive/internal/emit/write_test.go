package emit

import (
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func put(t *testing.T, dir string, files map[string]string) {
	t.Helper()
	for name, content := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

// snapshot returns the mode and content of everything under dir.
func snapshot(t *testing.T, dir string) map[string]string {
	t.Helper()
	found := map[string]string{}
	err := filepath.Walk(dir, func(path string, info fs.FileInfo, err error) error {
		if err == nil {
			content, _ := os.ReadFile(path) // a directory has none
			found[path] = fmt.Sprint(info.Mode(), " ", string(content))
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func TestFailedWriteIsUndone(t *testing.T) {
	root := t.TempDir()
	put(t, root, map[string]string{"changed.go": Header + "old", "removed.go": Header + "old"})
	if err := os.Mkdir(filepath.Join(root, "empty"), 0o700); err != nil {
		t.Fatal(err)
	}
	before, content := snapshot(t, root), []byte(Header+"new")
	// The last in order fails, since its folder does not exist.
	files := map[string][]byte{"added.go": content, "changed.go": content, "removed.go": nil, "z/last.go": content}
	for _, dir := range []string{".", "empty", "empty/new/newer", "new/" + strings.Repeat("long", 100)} {
		if err := Write(filepath.Join(root, dir), files); err == nil {
			t.Fatalf("writing to %s does not fail", dir)
		}
		if after := snapshot(t, root); !maps.Equal(after, before) {
			t.Fatalf("writing to %s leaves\n%q\nand not\n%q", dir, after, before)
		}
	}
}

func TestLinksAreLeftAlone(t *testing.T) {
	for _, target := range []string{"nowhere", "generated.go"} {
		dir := t.TempDir()
		put(t, dir, map[string]string{"generated.go": Header})
		if err := os.Symlink(target, filepath.Join(dir, "link.go")); err != nil {
			t.Skip(err)
		}
		before := snapshot(t, dir)
		if err := Write(dir, map[string][]byte{"link.go": []byte(Header + "new")}); err == nil || !strings.Contains(err.Error(), "is a link") {
			t.Errorf("replacing a link to %s gives %v", target, err)
		}
		if err := Write(dir, map[string][]byte{"link.go": nil}); err != nil {
			t.Error(err)
		}
		if !maps.Equal(snapshot(t, dir), before) {
			t.Errorf("a link to %s has changed", target)
		}
	}
}

func TestResavedFileIsReplaced(t *testing.T) {
	dir := t.TempDir()
	put(t, dir, map[string]string{"a.go": "\ufeff" + strings.ReplaceAll(Header, "\n", "\r\n")})
	if err := Write(dir, map[string][]byte{"a.go": []byte(Header + "new")}); err != nil {
		t.Fatal(err)
	}
	if content, err := os.ReadFile(filepath.Join(dir, "a.go")); string(content) != Header+"new" {
		t.Errorf("the file holds %q: %v", content, err)
	}
}
