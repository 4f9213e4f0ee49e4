package emit

import (
	"fmt"
	"path"
	"strings"

	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// Unrolled returns a file with the loop of v, which must fold a vector into a
// number by one assignment, written out for each length below limit:
//
//	func pUnrolled(operands…) T
//
// For the other lengths that calls pLong, which the package supplies, and the unblocked loop if that reports false.
func Unrolled(f *family.Family, v family.Variant, limit int, o Options) ([]byte, error) {
	w := newLibraryFile(f, o)
	fn := w.main().function(v)
	first, ok := fn.firstStep()
	if !ok {
		return nil, fmt.Errorf("emit: %s is not one multiply-add a step", v.Name)
	}
	fn.indexed = true
	update, result := v.Unblocked[0].(program.Assign).Value, fn.results(byName, "ok")[0]
	w.line("\n// %sUnrolled is variant %d with its loop written out, for the lengths at which\n// counting would take as long as the arithmetic.", w.Prefix, v.Number)
	w.line("func %sUnrolled[T %s](%s) (%s T) {\nswitch %s {", w.Prefix, w.flame("Float"), fn.parameters(), result, fn.length())
	w.line("case 0:")
	for n := 1; n < limit; n++ {
		w.line("case %d:", n)
		for step, value := 0, first; step < n; step, value = step+1, update {
			k := step
			if fn.backward() {
				k = n - 1 - step
			}
			w.line("%s = %s", result, strings.ReplaceAll(fn.scalar(value), "[k]", fmt.Sprintf("[%d]", k)))
		}
	}
	w.line("default:\nif %s, ok := %sLong(%s); ok {\nreturn %[1]s\n}", result, w.Prefix, fn.arguments())
	w.line("%s = %s(%s)\n}\nreturn %[1]s\n}", result, w.main().variantNames[v.Number-1][1], fn.arguments())
	return w.finish(path.Base(o.Path), "")
}
