package norm

import (
	"math"
	"unsafe"

	"github.com/goflame/goflame/internal/kernel"
	"github.com/goflame/goflame/internal/vector"
)

const (
	// shortRow is the most elements for which a loop beats the call of a kernel.
	shortRow = 6
	// elementsPerCall keeps a kernel that waits on main memory within its time.
	elementsPerCall = 1 << 15
)

func sum(x []float64) (total float64) {
	if len(x) > shortRow {
		return vector.Asum(vector.Of(x))
	}
	for _, v := range x {
		total += math.Abs(v)
	}
	return total
}

func sumOfSquares(scale float64, x []float64) (total float64) {
	if len(x) > shortRow && scale == 1 {
		return vector.Dot(vector.Of(x), vector.Of(x))
	}
	for _, v := range x {
		total += (scale * v) * (scale * v)
	}
	return total
}

func largest(x []float64) (result float64) {
	for len(x) > shortRow {
		var found struct{ largest, sum float64 }
		n := min(len(x), elementsPerCall)
		kernel.For[float64]().Largest.Call(&kernel.Magnitudes{X: unsafe.Pointer(&x[0]), Y: unsafe.Pointer(&found), N: n})
		if math.IsNaN(found.sum) {
			return found.sum
		}
		result, x = max(result, found.largest), x[n:]
	}
	for _, v := range x {
		result = max(result, math.Abs(v))
	}
	return result
}

// add adds the magnitudes of x to the start of sums.
func add(sums, x []float64) {
	for len(x) > shortRow {
		n := min(len(x), elementsPerCall)
		kernel.For[float64]().AddMagnitudes.Call(&kernel.Magnitudes{X: unsafe.Pointer(&x[0]), Y: unsafe.Pointer(&sums[0]), N: n})
		sums, x = sums[n:], x[n:]
	}
	for i, v := range x {
		sums[i] += math.Abs(v)
	}
}
