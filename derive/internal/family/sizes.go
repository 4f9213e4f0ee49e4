package family

import (
	"slices"
	"strings"
)

// A SizeCondition is a side condition on the sizes that the spec declares: that the
// Terms add up to at least the Limit, or if Unequal is set to anything but the Limit.
// Each is the name of a size or an integer.
type SizeCondition struct {
	Terms   []string
	Limit   string
	Unequal bool
}

func (c SizeCondition) String() string {
	relation := " ≥ "
	if c.Unequal {
		relation = " ≠ "
	}
	return strings.Join(c.Terms, " + ") + relation + c.Limit
}

// Require adds those of the conditions that f does not have yet.
func (f *Family) Require(conditions ...SizeCondition) {
	for _, c := range conditions {
		if !slices.ContainsFunc(f.SizeConditions, func(d SizeCondition) bool { return c.String() == d.String() }) {
			f.SizeConditions = append(f.SizeConditions, c)
		}
	}
}
