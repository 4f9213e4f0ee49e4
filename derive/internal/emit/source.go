package emit

import (
	"fmt"
	"go/ast"
	"go/types"
	"regexp"
	"slices"
	"strings"
)

// A source is a parsed Go file, for the names that it brings to its package.
type source struct {
	path string
	file *ast.File
}

func (s source) isTest() bool { return strings.HasSuffix(s.path, "_test.go") }

// packageName returns the package that s belongs to, or tests from outside.
func (s source) packageName() string {
	if s.isTest() {
		return strings.TrimSuffix(s.file.Name.Name, "_test")
	}
	return s.file.Name.Name
}

// clash returns why the emitted file s cannot be compiled beside other, or nil.
func (s source) clash(other source) error {
	if other.file.Name.Name != s.file.Name.Name {
		if other.packageName() == s.file.Name.Name {
			return nil
		}
		return fmt.Errorf("%s is in package %s, so package %s cannot go beside it", other.path, other.file.Name.Name, s.file.Name.Name)
	}
	declared, imported := s.declared(), s.imported()
	for _, name := range other.declared() {
		switch {
		case slices.Contains(declared, name):
			return fmt.Errorf("%s declares %s, as %s would; rename it or the operation, or use another directory", other.path, name, s.path)
		case slices.Contains(imported, name), types.Universe.Lookup(name) != nil && s.mentions(name):
			return fmt.Errorf("%s declares %s, which hides the one that %s needs; rename it, or use another directory", other.path, name, s.path)
		}
	}
	for _, name := range other.imported() {
		if slices.Contains(declared, name) {
			return fmt.Errorf("%s imports %s, which %s would declare; rename the import or the operation", other.path, name, s.path)
		}
	}
	return nil
}

// declared returns the names that s declares for its whole package.
func (s source) declared() []string {
	var names []string
	for _, decl := range s.file.Decls {
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			if decl.Recv == nil {
				names = append(names, decl.Name.Name)
			}
		case *ast.GenDecl:
			for _, spec := range decl.Specs {
				switch spec := spec.(type) {
				case *ast.TypeSpec:
					names = append(names, spec.Name.Name)
				case *ast.ValueSpec:
					for _, name := range spec.Names {
						names = append(names, name.Name)
					}
				}
			}
		}
	}
	return names
}

// lastElement finds the name that a package has by convention in its quoted import path.
var lastElement = regexp.MustCompile("([^/\"`]+)(?:/v[0-9]+)?.$")

func (s source) imported() []string {
	var names []string
	for _, spec := range s.file.Imports {
		if spec.Name != nil {
			names = append(names, spec.Name.Name)
		} else if match := lastElement.FindStringSubmatch(spec.Path.Value); match != nil {
			names = append(names, match[1])
		}
	}
	return names
}

func (s source) mentions(name string) bool {
	for node := range ast.Preorder(s.file) {
		if ident, ok := node.(*ast.Ident); ok && ident.Name == name {
			return true
		}
	}
	return false
}
