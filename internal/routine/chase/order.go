package chase

import (
	"slices"

	"github.com/goflame/goflame/internal/driver/vector"
)

// Ascending sorts the values, and the rows of a basis with them.
func Ascending(values []float64, basis matrix) { arrange(values, false, &basis, &matrix{}) }

// Descending is Ascending in reverse, for two bases.
func Descending(values []float64, left, right matrix) {
	slices.Reverse(values)
	arrange(values, true, &left, &right)
	slices.Reverse(values)
}

// arrange makes the values ascend. Their vectors are the rows of two bases, perhaps from the last up.
func arrange(values []float64, reversed bool, left, right *matrix) {
	if left.Empty() && right.Empty() {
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
		if values[i], values[at] = least, values[i]; reversed {
			i, at = len(values)-1-i, len(values)-1-at
		}
		for _, basis := range [...]*matrix{left, right} {
			if !basis.Empty() {
				vector.Swap(vector.Row(*basis, i), vector.Row(*basis, at))
			}
		}
	}
}
