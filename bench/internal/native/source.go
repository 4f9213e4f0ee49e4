// Package native runs the operations on OpenBLAS, BLIS, MKL and plain C, and
// measures the processor's peak. It loads the libraries at run time, so it
// builds without them. All but Source needs cgo and the build tag peers.
package native

import (
	"fmt"
	"slices"
	"strings"
)

// A Source says where a library is.
type Source struct{ Name, Path string }

// usual has every library under the name that the system's loader knows, in the
// order of loading. MKL is last: it makes its symbols global, and a library
// loaded later would call those in place of its own.
var usual = []Source{{"openblas", "libopenblas.so.0"}, {"blis", "libblis.so.4"}, {"mkl", "libmkl_rt.so"}}

func index(sources []Source, name string) int {
	return slices.IndexFunc(sources, func(s Source) bool { return s.Name == name })
}

// AppendSources adds a list of the form NAME=PATH,NAME=PATH to sources.
func AppendSources(sources []Source, list string) ([]Source, error) {
	for item := range strings.SplitSeq(list, ",") {
		name, path, _ := strings.Cut(item, "=")
		name = strings.ToLower(name)
		switch {
		case index(usual, name) < 0:
			var known []string
			for _, s := range usual {
				known = append(known, s.Name)
			}
			return nil, fmt.Errorf("%q is not one of %s", name, strings.Join(known, ", "))
		case path == "":
			return nil, fmt.Errorf("%s needs the path of its shared library: %[1]s=PATH", name)
		case index(sources, name) >= 0:
			return nil, fmt.Errorf("%s is named twice", name)
		}
		sources = append(sources, Source{name, path})
	}
	slices.SortFunc(sources, func(a, b Source) int { return index(usual, a.Name) - index(usual, b.Name) })
	return sources, nil
}
