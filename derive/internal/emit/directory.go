package emit

import (
	"fmt"
	"go/build"
	"go/parser"
	"go/token"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/goflame/goflame/derive/internal/family"
)

// CheckPackageName returns an error unless a package can have that name.
func CheckPackageName(name string) error {
	if !token.IsIdentifier(name) || name == "_" {
		return fmt.Errorf("%q cannot name a package", name)
	}
	if name == ignoredPackage {
		return fmt.Errorf("%q cannot name a package, because Go ignores its files", name)
	}
	return nil
}

const ignoredPackage = "documentation"

// PackageName returns the package of the Go files in dir. If it has none, the
// name is made from that of dir, or failing that from fallback.
func PackageName(dir, fallback string) string {
	if sources := goFiles(dir); len(sources) > 0 {
		return sources[0].packageName()
	}
	absolute, _ := filepath.Abs(dir)
	for _, candidate := range []string{filepath.Base(absolute), fallback} {
		name := strings.Map(func(r rune) rune {
			if !unicode.IsLetter(r) && !unicode.IsDigit(r) {
				return -1
			}
			return unicode.ToLower(r)
		}, candidate)
		if token.IsIdentifier(name) && name != "main" && name != "init" {
			return name
		}
	}
	return "derived"
}

// originFormat follows the header in the main file of a [Package]. It tells
// apart operations whose files have the same names, such as LU and Lu.
const originFormat = "// Derived from the operation %s.\n\n"

var originPattern = regexp.MustCompile(`(?m)^// Derived from the operation (\S+)\.\r?$`)

// CheckDirectory returns an error if the files of a [Package] would replace
// those of another operation in dir, or not compile with the Go files that stay.
func CheckDirectory(dir string, files map[string][]byte) error {
	var emitted []source
	replaced := map[string]bool{}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		path := filepath.Join(dir, name)
		old, _ := readGenerated(path) // a file that cannot be read fails in Write
		replaced[path] = files[name] != nil || old != nil
		if old != nil {
			was, is := originPattern.FindSubmatch(old.content), originPattern.FindSubmatch(files[name])
			if was != nil && is != nil && !slices.Equal(was[1], is[1]) {
				return fmt.Errorf("%s holds the operation %s, and %s would replace it; rename one, or delete the files of %[2]s", path, was[1], is[1])
			}
		}
		if files[name] != nil && strings.HasSuffix(name, ".go") {
			file, err := parser.ParseFile(token.NewFileSet(), name, files[name], parser.SkipObjectResolution)
			if err != nil {
				return err
			}
			emitted = append(emitted, source{name, file})
		}
	}
	for _, other := range goFiles(dir) {
		if replaced[other.path] {
			continue
		}
		for _, own := range emitted {
			if err := own.clash(other); err != nil {
				return err
			}
		}
	}
	return nil
}

// ForeignNames returns what the Go files of the named package in dir declare and
// import, leaving out the files that an earlier [Package] of f put there.
func ForeignNames(dir, packageName string, f *family.Family) []string {
	_, entry := newPackageFile(f)
	var names []string
	for _, s := range goFiles(dir) {
		generated, _ := readGenerated(s.path) // nil for a user's file
		own := generated != nil && strings.HasPrefix(filepath.Base(s.path), fileBase(entry))
		if !own && s.file.Name.Name == packageName {
			names = slices.Concat(names, s.declared(), s.imported())
		}
	}
	return names
}

// goFiles returns the files of the package in dir, its tests last.
func goFiles(dir string) []source {
	var code, tests []source
	entries, _ := os.ReadDir(dir) // a directory that cannot be read fails in Write
	for _, entry := range entries {
		if !strings.HasSuffix(entry.Name(), ".go") || !isBuilt(dir, entry.Name()) {
			continue
		}
		path := filepath.Join(dir, entry.Name())
		// A file that is being edited still counts, as far as it parses.
		file, _ := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
		if file == nil || file.Name.Name == "" || file.Name.Name == ignoredPackage {
			continue
		}
		if s := (source{path, file}); s.isTest() {
			tests = append(tests, s)
		} else {
			code = append(code, s)
		}
	}
	return append(code, tests...)
}

// isBuilt reports whether go build takes a file, here or on a common platform.
func isBuilt(dir, name string) bool {
	context := build.Default
	for _, context.GOOS = range []string{build.Default.GOOS, "linux", "darwin", "windows"} {
		for _, context.GOARCH = range []string{build.Default.GOARCH, "amd64", "arm64", "386"} {
			if matches, _ := context.MatchFile(dir, name); matches {
				return true
			}
		}
	}
	return false
}
