// Package specs holds the built-in .flame files.
package specs

import (
	"embed"
	"io/fs"
	"strings"
)

const extension = ".flame"

//go:embed *.flame
var files embed.FS

// Names returns the names of the built-in specs, such as "lu", sorted.
func Names() []string {
	names, _ := fs.Glob(files, "*"+extension) // the pattern is well formed
	for i, name := range names {
		names[i] = strings.TrimSuffix(name, extension)
	}
	return names
}

// Source returns the text of a built-in spec, and whether there is one of that name.
func Source(name string) ([]byte, bool) {
	src, err := files.ReadFile(name + extension)
	return src, err == nil
}
