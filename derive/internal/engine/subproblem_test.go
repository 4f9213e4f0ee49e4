package engine

import (
	"slices"
	"strings"
	"testing"

	"github.com/goflame/goflame/derive/internal/engine/algebra"
	"github.com/goflame/goflame/derive/internal/engine/pme"
	"github.com/goflame/goflame/derive/internal/spec"
)

// TestLimitsOnSubproblems starts one short of each limit, with a problem whose helper needs another.
func TestLimitsOnSubproblems(t *testing.T) {
	problem := func(src string) *algebra.Problem {
		s, err := spec.Parse("", []byte("operation Op\n"+src))
		if err != nil {
			t.Fatal(err)
		}
		p, err := pme.Normalize(s)
		if err != nil {
			t.Fatal(err)
		}
		return p
	}
	unrelated := &derivation{problem: problem("input a: vector(n)\noutput x: vector(n)\npost x = a")}
	const lyapunov = "input A: matrix(n, n), lower\ninput C: matrix(n, n), symmetric\noutput X: matrix(n, n), symmetric, overwrites C\npost A * X + X * A' = C"
	for _, c := range []struct{ earlier, depth int }{{23, 1}, {0, 5}} {
		l := &library{known: slices.Repeat([]*derivation{unrelated}, c.earlier), budget: routeBudget}
		if err := l.derive(problem(lyapunov), c.depth).err; err == nil || !strings.Contains(err.Error(), "ever more sub-problems") {
			t.Errorf("%+v gives %v", c, err)
		}
		helpers, deepest := len(l.known)-1, l.known[len(l.known)-1].depth
		if helpers != 24 && deepest != 6 {
			t.Errorf("%+v stops at %d helpers, nested %d deep", c, helpers, deepest)
		}
	}
}
