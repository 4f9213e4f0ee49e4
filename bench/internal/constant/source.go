package constant

import (
	"fmt"
	"go/ast"
	"go/format"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"slices"
	"strconv"
)

// A Source is the place where a checkout gives a constant its value.
type Source struct {
	Path  string
	Value int
	// The text of the file around that number.
	before, after []byte
}

// Find returns the source of the named constant in the checkout at root.
func Find(root, name string) (*Source, error) {
	dir := filepath.Join(root, "internal", "base", "threshold")
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) != ".go" {
			continue
		}
		if s, err := findIn(filepath.Join(dir, entry.Name()), name); s != nil || err != nil {
			return s, err
		}
	}
	return nil, fmt.Errorf("%s has no constant %s", dir, name)
}

func findIn(path, name string) (*Source, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	file, err := parser.ParseFile(token.NewFileSet(), path, text, parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	for node := range ast.Preorder(file) {
		spec, ok := node.(*ast.ValueSpec)
		if !ok {
			continue
		}
		if i := slices.IndexFunc(spec.Names, func(id *ast.Ident) bool { return id.Name == name }); 0 <= i && i < len(spec.Values) {
			start, end := spec.Values[i].Pos()-file.FileStart, spec.Values[i].End()-file.FileStart
			value, err := strconv.Atoi(string(text[start:end]))
			if err != nil {
				return nil, fmt.Errorf("%s: %s is not a plain number", path, name)
			}
			return &Source{path, value, text[:start], text[end:]}, nil
		}
	}
	return nil, nil
}

// With returns the text of the file with another value.
func (s *Source) With(value int) []byte {
	text := slices.Concat(s.before, []byte(strconv.Itoa(value)), s.after)
	if aligned, err := format.Source(text); err == nil { // comments after the number may have to move
		return aligned
	}
	return text
}
