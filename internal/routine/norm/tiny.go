package norm

import "math"

// These take a lower triangle of order 1 to TinyOrder, whose corner is so many places from a. They are
// written out, because loops that go round once or twice spend their time on starting and ending.

const TinyOrder = 5

// TinyLargest returns the largest magnitude, or least if that is more.
func TinyLargest(a *float64, first, n, down, across int, least float64) float64 {
	size := func(place int) uint64 { return math.Float64bits(*at(a, place)) << 1 } // as in a greatest
	most := max(math.Float64bits(least)<<1, size(first))
	if first += down; n > 1 {
		most = max(most, size(first), size(first+across))
	}
	if first += down; n > 2 {
		most = max(most, max(size(first), size(first+across), size(first+2*across)))
	}
	if first += down; n > 3 {
		most = max(most, max(size(first), size(first+across), size(first+2*across), size(first+3*across)))
	}
	if first += down; n > 4 {
		most = max(most, max(size(first), size(first+across), size(first+2*across), size(first+3*across), size(first+4*across)))
	}
	return math.Float64frombits(most >> 1)
}

// TinySum returns the largest sum of the magnitudes in a row, plus extra.
func TinySum(a *float64, first, n, down, across int, extra float64) float64 {
	size := func(place int) float64 { return math.Abs(*at(a, place)) }
	most := size(first)
	if first += down; n > 1 {
		most = Larger(most, size(first)+size(first+across))
	}
	if first += down; n > 2 {
		most = Larger(most, size(first)+size(first+across)+size(first+2*across))
	}
	if first += down; n > 3 {
		most = Larger(most, size(first)+size(first+across)+size(first+2*across)+size(first+3*across))
	}
	if first += down; n > 4 {
		most = Larger(most, size(first)+size(first+across)+size(first+2*across)+size(first+3*across)+size(first+4*across))
	}
	return extra + most
}
