package family

import (
	"fmt"
	"strings"
)

// Select returns the variant that has the given number or name, or every variant for "".
func (f *Family) Select(which string) ([]Variant, error) {
	if which == "" {
		return f.Variants, nil
	}
	var choices []string
	for i, v := range f.Variants {
		if which == fmt.Sprint(v.Number) || which == v.Name {
			return f.Variants[i : i+1], nil
		}
		choices = append(choices, v.Label())
	}
	return nil, fmt.Errorf("%s has no variant %q, only %s", f.Operation.Name, which, strings.Join(choices, ", "))
}

// Label returns the number of v, and its name too if the spec gave it one.
func (v Variant) Label() string {
	if v.Name == fmt.Sprint("variant", v.Number) {
		return fmt.Sprint(v.Number)
	}
	return fmt.Sprintf("%d (%s)", v.Number, v.Name)
}
