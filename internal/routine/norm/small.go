package norm

import (
	"math"

	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
)

// These take row-major data as it is, because a small norm is done before a [Matrix] has been set up.

// IsSmall reports whether they are the way for a general matrix. A stride that no view can hold is left to be refused.
func IsSmall(rows, cols, stride int) bool {
	return max(rows, cols) <= threshold.SmallNorm && stride <= strided.Limit
}

// IsSmallTriangle is [IsSmall] for a triangular or symmetric matrix.
func IsSmallTriangle(rows, cols, stride int) bool {
	return max(rows, cols) <= threshold.SmallTriangleNorm && stride <= strided.Limit
}

// SmallSum returns the largest sum of the magnitudes in a row, or else in a column, of the
// elements (i, j) with from ≤ j − i < to. With unit, the diagonal adds its ones.
func SmallSum(ofRows bool, rows, cols int, a []float64, stride, from, to int, unit bool) float64 {
	lineStep, step := stride, 1
	if !ofRows {
		rows, cols, lineStep, step, from, to = cols, rows, 1, stride, 1-to, 1-from
	}
	var most greatest
	for i := range rows {
		sum := 0.0
		if unit && i < cols {
			sum = 1
		}
		first := max(0, i+from)
		for at, n := i*lineStep+first*step, min(cols, i+to)-first; n > 0; at, n = at+step, n-1 {
			sum += math.Abs(a[at])
		}
		most.take(sum)
	}
	return most.value()
}

// SmallSymmetricSum is [SmallSum] for a symmetric matrix with its upper or lower triangle stored.
func SmallSymmetricSum(n int, a []float64, stride int, upper bool) float64 {
	before, after := 1, stride
	if upper {
		before, after = stride, 1
	}
	var most greatest
	for i := range n {
		sum, at := 0.0, i*after
		for range i {
			sum += math.Abs(a[at])
			at += before
		}
		for range n - i {
			sum += math.Abs(a[at])
			at += after
		}
		most.take(sum)
	}
	return most.value()
}

// greatest is the bits of the largest sum so far. Without a sign, those order as the numbers do, with NaN last.
type greatest uint64

func (g *greatest) take(sum float64) { *g = max(*g, greatest(math.Float64bits(sum)&^(1<<63))) }
func (g greatest) value() float64    { return math.Float64frombits(uint64(g)) }
