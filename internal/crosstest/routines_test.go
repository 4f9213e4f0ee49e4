package crosstest

import (
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"os"
	"path"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/lapack"
)

// uses maps each function and method of a package to what it mentions: names, and
// the members of the algorithm families by the family's directory.
type uses map[string][]string

func readUses(t *testing.T, dir string) (all uses, methods []string) {
	all = uses{}
	names, _ := filepath.Glob(filepath.Join(dir, "*.go"))
	for _, name := range slices.DeleteFunc(names, func(name string) bool { return strings.HasSuffix(name, "_test.go") }) {
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, 0)
		if err != nil {
			t.Fatal(err)
		}
		families := map[string]string{}
		for _, spec := range file.Imports {
			if _, family, ok := strings.Cut(strings.Trim(spec.Path.Value, `"`), "/goflame/flame/"); ok {
				families[family] = path.Join("flame", family)
			}
		}
		for _, declaration := range file.Decls {
			f, ok := declaration.(*ast.FuncDecl)
			if !ok {
				continue
			}
			if f.Recv != nil && f.Name.IsExported() {
				methods = append(methods, f.Name.Name)
			}
			ast.Inspect(f.Body, func(node ast.Node) bool {
				if id, ok := node.(*ast.Ident); ok {
					all[f.Name.Name] = append(all[f.Name.Name], id.Name, families[id.Name])
				}
				return true
			})
		}
	}
	return all, methods
}

// reach adds name to reached, with all that it leads to in its package.
func (u uses) reach(name string, reached map[string]bool) {
	if !reached[name] {
		reached[name] = true
		for _, next := range u[name] {
			u.reach(next, reached)
		}
	}
}

// origins returns the origin of every routine, as the table should state it.
func origins(t *testing.T) map[string]string {
	origins := map[string]string{}
	for method := range reflect.TypeFor[lapack.Float64]().Methods() {
		origins[method.Name] = "gonum's"
	}
	for _, dir := range []string{"blas", "lapack"} {
		all, methods := readUses(t, dir)
		for _, method := range methods {
			reached := map[string]bool{}
			all.reach(method, reached)
			families := slices.DeleteFunc(slices.Sorted(maps.Keys(reached)), func(name string) bool { return !strings.HasPrefix(name, "flame/") })
			switch {
			case len(families) > 0:
				origins[method] = "derived: `" + strings.Join(families, "`, `") + "`"
			case slices.Contains(all[method], "fallback"):
				origins[method] = "gonum's, guarded"
			default:
				origins[method] = "by hand"
			}
		}
	}
	for method := range reflect.TypeOf(ourBLAS).Methods() {
		if origins[method.Name] == "" {
			origins[method.Name] = "gonum's"
		}
	}
	return origins
}

func TestTableOfRoutines(t *testing.T) {
	t.Chdir(root)
	text, err := os.ReadFile("docs/routines.md")
	if err != nil {
		t.Fatal(err)
	}
	_, table, _ := strings.Cut(string(text), "| Routines | Origin |")
	table, _, _ = strings.Cut(table, "\n\n")
	unlisted := origins(t)
	for _, row := range strings.Split(table, "\n")[2:] {
		cells := strings.Split(row, "|")
		for _, match := range regexp.MustCompile("`(\\w*)(?:\\[(\\w+)\\])?(\\w*)`").FindAllStringSubmatch(cells[1], -1) {
			letters := strings.Split(match[2], "")
			if len(letters) == 0 {
				letters = []string{""}
			}
			for _, letter := range letters {
				name, stated := match[1]+letter+match[3], strings.TrimSpace(cells[2])
				if want, ok := unlisted[name]; !ok {
					t.Errorf("%s is no routine, or is listed twice", name)
				} else if stated != want {
					t.Errorf("%s is listed as %q, but is %q", name, stated, want)
				}
				delete(unlisted, name)
			}
		}
	}
	for name, origin := range unlisted {
		t.Errorf("%s is missing: it is %q", name, origin)
	}
}
