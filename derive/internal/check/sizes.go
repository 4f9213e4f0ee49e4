package check

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/goflame/goflame/derive/internal/check/machine"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

const (
	// largest leaves room for three parts of two or more, and a short last block.
	largest = 7
	// gridPoints limits the small shapes, of which every one is tried.
	gridPoints = 64
	// scattered is how many shapes are drawn beyond those, half of them with no short side.
	scattered = 8
)

// A shape is a size for each free dimension.
type shape []int

// free returns the dimensions whose sizes do not follow from others.
func free(dims []program.Dim) []program.Dim {
	return slices.DeleteFunc(slices.Clone(dims), func(d program.Dim) bool { return d.Min != nil })
}

func (s shape) sizes(dims []program.Dim) machine.Sizes {
	sizes := machine.Sizes{}
	for i, d := range free(dims) {
		sizes[d.Name] = s[i]
	}
	sizes.Complete(dims)
	return sizes
}

func (s shape) total() (sum int) {
	for _, size := range s {
		sum += size
	}
	return sum
}

// random returns a stream that depends on nothing but the seed and the shape.
func (s shape) random(seed uint64) *rand.Rand {
	code := uint64(1)
	for _, size := range s {
		code = code*(largest+1) + uint64(size)
	}
	return rand.New(rand.NewPCG(seed, code))
}

// shapes returns those to try for a number of dimensions, smallest first.
func shapes(dims int, seed uint64) []shape {
	side := 1
	for side <= largest && math.Pow(float64(side+1), float64(dims)) <= gridPoints && (dims == 1 || side < 5) {
		side++
	}
	var list []shape
	add := func(size func() int) {
		s := make(shape, dims)
		for i := range s {
			s[i] = size()
		}
		list = append(list, s)
	}
	for code := range int(math.Pow(float64(side), float64(dims))) {
		add(func() (size int) {
			size, code = code%side, code/side
			return size
		})
	}
	for _, size := range []int{1, 2, 3, largest - 1} {
		add(func() int { return size })
	}
	random := shape{}.random(seed)
	for range scattered / 2 {
		add(func() int { return random.IntN(largest + 1) })
		add(func() int { return largest - random.IntN(4) })
	}
	slices.SortFunc(list, func(a, b shape) int { return cmp.Or(a.total()-b.total(), slices.Compare(a, b)) })
	return slices.CompactFunc(list, slices.Equal)
}

// blockings returns the ways to run a loop of the given length that differ from each other.
func blockings(length int) []machine.Blocking {
	list := []machine.Blocking{{1}}
	for _, b := range []machine.Blocking{{2}, {3}, {1, 4}} {
		if slices.Max(b) <= length {
			list = append(list, b)
		}
	}
	return list
}

// smallestFailure tries the shapes in turn. From the first that fails it goes down to one that passes if any one size is less.
func smallestFailure(list []shape, try func(shape) *Failure) *Failure {
	var passed []shape
	var search func(list []shape) *Failure
	search = func(list []shape) *Failure {
		for _, s := range list {
			if slices.ContainsFunc(passed, func(p shape) bool { return slices.Equal(p, s) }) {
				continue
			}
			if failure := try(s); failure != nil {
				return cmp.Or(search(s.smaller()), failure)
			}
			passed = append(passed, s)
		}
		return nil
	}
	return search(list)
}

// smaller returns the shapes that have less of one size.
func (s shape) smaller() (list []shape) {
	for i, size := range s {
		for less := range size {
			list = append(list, slices.Concat(s[:i], shape{less}, s[i+1:]))
		}
	}
	return list
}
