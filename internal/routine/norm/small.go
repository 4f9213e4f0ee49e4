package norm

import (
	"math"
	"unsafe"

	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/kernel"
)

// These take the data as it is, because a small norm is done before a [Matrix] has been set up.

// Stairs are the rows or the columns of a small matrix or triangle. The first has Length elements,
// and each of the others starts Next elements after the one before, and is Growth longer.
type Stairs struct{ Lines, Length, Growth, Next int }

// The largest orders that the functions here are the way for.
const (
	SmallSums, SmallColumnSums = threshold.SmallSums, threshold.SmallColumnSums
	SmallRowSums               = threshold.SmallRowSums
	Small, SmallTriangle       = threshold.SmallNorm, threshold.SmallTriangleNorm
)

// Triangle returns the n rows of a triangle, without a unit diagonal, and the place of the first. Those
// of an upper one go on to so many columns.
func Triangle(n, cols, stride, step int, upper, unit bool) (s Stairs, first int) {
	skip := 0
	if unit {
		skip = 1
	}
	if upper {
		return Stairs{min(n, cols-skip), cols - skip, -1, stride + step}, skip * step
	}
	return Stairs{n - skip, 1, 1, stride}, skip * stride
}

// at returns the element so many places from a.
func at(a *float64, places int) *float64 { return (*float64)(unsafe.Add(unsafe.Pointer(a), 8*places)) }

// Sum returns the largest sum of the magnitudes in a line, whose elements are step apart. The first is at that place from a.
func (s Stairs) Sum(a *float64, first, step int) float64 {
	if step == 1 && s.Lines >= threshold.ShortStairs && (s.Length > 2 || s.Growth > 0) {
		return s.sumInVectors(at(a, first))
	}
	return s.SumInScalars(a, first, step)
}

// SumInScalars is [Stairs.Sum] for lines that are few or not contiguous.
func (s Stairs) SumInScalars(a *float64, first, step int) float64 {
	var most uint64 // a greatest, written out so that it stays in a register
	for ; s.Lines > 0; s.Lines, s.Length, first = s.Lines-1, s.Length+s.Growth, first+s.Next {
		sum := math.Abs(*at(a, first))
		for place, n := first, s.Length; n > 1; n-- {
			place += step
			sum += math.Abs(*at(a, place))
		}
		most = max(most, math.Float64bits(sum)<<1)
	}
	return math.Float64frombits(most >> 1)
}

func (s Stairs) sumInVectors(a *float64) float64 {
	var found struct{ largest, sum float64 }
	asm.LargestSum().Call(&kernel.Stairs{X: unsafe.Pointer(a), Y: unsafe.Pointer(&found), Lines: s.Lines, Length: s.Length, Growth: s.Growth, Next: s.Next})
	if math.IsNaN(found.sum) {
		return found.sum
	}
	return found.largest
}

// Larger returns the larger magnitude, or NaN if either number is.
func Larger(x, y float64) float64 {
	return math.Float64frombits(max(math.Float64bits(x)<<1, math.Float64bits(y)<<1) >> 1)
}

// Largest returns the largest magnitude in contiguous lines, or least if that is more.
func (s Stairs) Largest(a *float64, first int, least float64) float64 {
	most := math.Float64bits(least) << 1 // a greatest, written out so that this is inlined
	for range s.Lines {
		for j := range s.Length {
			most = max(most, *(*uint64)(unsafe.Add(unsafe.Pointer(a), 8*(first+j)))<<1)
		}
		s.Length += s.Growth
		first += s.Next
	}
	return math.Float64frombits(most >> 1)
}

// Squares returns the sum of the squares in contiguous lines.
func (s Stairs) Squares(a *float64, first int) (total float64) {
	for ; s.Lines > 0; s.Lines, s.Length, first = s.Lines-1, s.Length+s.Growth, first+s.Next {
		sum := 0.0
		for place, end := first, first+s.Length; place < end; place++ {
			sum += *at(a, place) * *at(a, place)
		}
		total += sum
	}
	return total
}

// SymmetricSum returns the 1-norm of a symmetric matrix with one triangle stored. It overwrites sums, which has its order.
func SymmetricSum(a *float64, stride int, upper bool, sums []float64) float64 {
	step := 1
	if upper {
		stride, step = 1, stride
	}
	for i := range sums {
		sum, place := 0.0, i*stride
		for j := range sums[:i] {
			size := math.Abs(*at(a, place))
			sum, sums[j], place = sum+size, sums[j]+size, place+step
		}
		sums[i] = sum + math.Abs(*at(a, place))
	}
	var most greatest
	for _, sum := range sums {
		most.take(sum)
	}
	return most.value()
}

// HasRoot reports whether the root of a sum of squares is the norm, as nothing that matters has overflowed or underflowed.
func HasRoot(squares float64) bool { return !(squares <= 0x1p-900 || squares > math.MaxFloat64) }

// greatest is the bits of the largest magnitude so far, shifted over the sign. Those order as the numbers do, with NaN last.
type greatest uint64

func (g *greatest) take(x float64) { *g = max(*g, greatest(math.Float64bits(x)<<1)) }
func (g greatest) value() float64  { return math.Float64frombits(uint64(g >> 1)) }
