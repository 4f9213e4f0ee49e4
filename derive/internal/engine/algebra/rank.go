package algebra

import "slices"

// maxBottlenecks limits the combinations that are listed.
const maxBottlenecks = 8

// Bottlenecks returns sums of sizes, each of which bounds the rank of s, a matrix with
// order columns. A product has at most the rank of any size that it passes through,
// and the ranks of terms add up. The function size names the size of a dimension.
func (s Sum) Bottlenecks(order string, size func(dim string) string) [][]string {
	if len(s) == 0 {
		return nil
	}
	sums := [][]string{nil}
	for _, t := range s {
		var inner []string
		for _, f := range t.Factors {
			if _, cols := f.Dims(); size(cols) != size(order) && !slices.Contains(inner, size(cols)) {
				inner = append(inner, size(cols))
			}
		}
		var longer [][]string
		for _, sum := range sums {
			for _, through := range inner {
				longer = append(longer, append(slices.Clone(sum), through))
			}
		}
		sums = longer[:min(len(longer), maxBottlenecks)]
	}
	return sums
}
