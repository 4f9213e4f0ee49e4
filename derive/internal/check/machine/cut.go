package machine

import (
	"math"

	"github.com/goflame/goflame/derive/internal/ir/program"
)

// Sizes gives the size of each dimension of an operation.
type Sizes map[string]int

// Of returns the size of dim.
func (s Sizes) Of(dim string) int {
	if dim == program.One {
		return 1
	}
	size, ok := s[dim]
	if !ok {
		Failf("there is no dimension %s", dim)
	}
	return size
}

// Complete sets each dimension that is the minimum of two others.
func (s Sizes) Complete(dims []program.Dim) {
	for _, d := range dims {
		if d.Min != nil {
			s[d.Name] = min(s.Of(d.Min[0]), s.Of(d.Min[1]))
		}
	}
}

// A Cut is where a loop stands.
type Cut struct {
	Sizes  Sizes
	Sweeps []program.Sweep
	// Passed is how much of each swept dimension is behind, and Block the size of part 1.
	Passed, Block int
}

// Shortest returns the size of the smallest swept dimension, at which the loop ends.
func (c Cut) Shortest() int {
	shortest := math.MaxInt
	for _, s := range c.Sweeps {
		shortest = min(shortest, c.Sizes.Of(s.Dim))
	}
	return shortest
}

// Range returns the first index in a span of dim, and how many there are.
func (c Cut) Range(dim string, span program.Span) (first, count int) {
	size := c.Sizes.Of(dim)
	if span == program.Whole {
		return 0, size
	}
	for _, s := range c.Sweeps {
		if s.Dim != dim {
			continue
		}
		start := c.Passed
		if s.Backward {
			start = size - c.Passed - c.Block
		}
		edges := [...]int{0, start, start + c.Block, size}
		from, to := span.Parts()
		return edges[from], edges[to] - edges[from]
	}
	Failf("the dimension %s is cut, but not swept", dim)
	return 0, 0
}
