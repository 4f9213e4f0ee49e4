package emit

import (
	"fmt"
	"slices"

	"github.com/goflame/goflame/derive/internal/family"
)

// nameConstants names a constant for each variant: the qualifier and then the
// variant's name, as in UnpivotedCrout. If that is taken, here or in foreign,
// it is the qualifier and the number, as in UnpivotedVariant4. If that is taken
// too there is none, since any further digit would read as another variant.
func (r *routine) nameConstants(qualifier string, foreign []string) {
	var numbered []string
	for _, v := range r.family.Variants {
		numbered = append(numbered, fmt.Sprint(qualifier, "Variant", v.Number))
	}
	free := func(name string) bool { return !r.globals[name] && !slices.Contains(foreign, name) }
	r.constants = map[int]string{}
	for i, v := range r.family.Variants {
		name := exported(qualifier + upperCamel(v.Name))
		if !free(name) || slices.Contains(numbered, name) {
			name = numbered[i]
		}
		if free(name) {
			r.constants[v.Number] = r.globals.take(name)
		}
	}
}

// number returns Go for the number of v.
func (r *routine) number(v family.Variant) string {
	if name, ok := r.constants[v.Number]; ok {
		return name
	}
	return fmt.Sprint(v.Number)
}

// declareConstants prints the constants. List is the exported function that describes the variants.
func (r *routine) declareConstants(list string) {
	if len(r.constants) == 0 {
		return
	}
	r.line("\n// The numbers by which a [flame.Plan] selects an algorithm for %s.", r.family.Postcondition())
	r.line("// [%s] gives their invariants and costs.\nconst (", list)
	for _, v := range r.family.Variants {
		if name, ok := r.constants[v.Number]; ok {
			r.line("// %s maintains %v.\n%[1]s = %[3]d", name, v.Invariant, v.Number)
		}
	}
	r.line(")")
}
