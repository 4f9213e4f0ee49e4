package chase

import (
	"slices"

	"github.com/goflame/goflame/internal/driver/vector"
)

// Ascending sorts the values, and the rows of each basis with them.
func Ascending(values []float64, bases ...matrix) {
	if !slices.ContainsFunc(bases, func(basis matrix) bool { return !basis.Empty() }) {
		slices.Sort(values)
		return
	}
	// Selection moves each vector at most once, and leaves those of equal values in gonum's order.
	for i, least := range values {
		at := i
		for j := i + 1; j < len(values); j++ {
			if values[j] < least {
				at, least = j, values[j]
			}
		}
		if at == i {
			continue
		}
		values[i], values[at] = least, values[i]
		for _, basis := range bases {
			if !basis.Empty() {
				vector.Swap(vector.Row(basis, i), vector.Row(basis, at))
			}
		}
	}
}

// Descending is Ascending in reverse, for two bases.
func Descending(values []float64, left, right matrix) {
	slices.Reverse(values)
	Ascending(values, rows(left, 0, len(values), true), rows(right, 0, len(values), true))
	slices.Reverse(values)
}
