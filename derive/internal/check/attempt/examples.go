package attempt

import (
	"cmp"
	"slices"

	"github.com/goflame/goflame/derive/internal/check"
	"github.com/goflame/goflame/derive/internal/check/machine"
	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

const (
	// Every shape is tried whose sizes are from 1 to small, and add up to at most slack more than the least.
	small = 3
	slack = 3
	// roomy leaves room for a block of two between parts of unlike sizes.
	roomy = 5
)

// examples returns some that are solved, smallest first.
func examples(f *family.Family) (list []*check.Example) {
	dims := slices.DeleteFunc(slices.Clone(f.Operation.Dims), func(d program.Dim) bool { return d.Min != nil })
	shapes := [][]int{nil}
	for range dims {
		var longer [][]int
		for _, s := range shapes {
			for size := 1; size <= small && total(s)+size-len(s)-1 <= min(slack, 2*slack-len(dims)); size++ {
				longer = append(longer, append(slices.Clone(s), size))
			}
		}
		shapes = longer
	}
	rising, falling := make([]int, len(dims)), make([]int, len(dims))
	for i := range dims {
		rising[i], falling[i] = roomy+i%2, roomy+1-i%2
	}
	shapes = append(shapes, slices.Repeat([]int{2}, len(dims)), slices.Repeat([]int{small}, len(dims)), slices.Repeat([]int{small + 1}, len(dims)), rising, falling)
	slices.SortFunc(shapes, func(a, b []int) int { return cmp.Or(total(a)-total(b), slices.Compare(a, b)) })
	for _, s := range slices.CompactFunc(shapes, slices.Equal) {
		sizes := machine.Sizes{}
		for i, d := range dims {
			sizes[d.Name] = s[i]
		}
		sizes.Complete(f.Operation.Dims)
		if x := check.NewExample(f, sizes); x != nil {
			list = append(list, x)
		}
	}
	return list
}

func total(sizes []int) (sum int) {
	for _, size := range sizes {
		sum += size
	}
	return sum
}
