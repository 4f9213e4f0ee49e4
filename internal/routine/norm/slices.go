package norm

import (
	"math"
	"unsafe"

	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/vector"
	"github.com/goflame/goflame/internal/kernel"
)

func sum(x []float64) (total float64) {
	if len(x) >= threshold.ShortNormRow {
		return vector.Asum(vector.Of(x))
	}
	for _, v := range x {
		total += math.Abs(v)
	}
	return total
}

func sumOfSquares(scale float64, x []float64) (total float64) {
	if len(x) >= threshold.ShortNormRow && scale == 1 {
		return vector.Dot(vector.Of(x), vector.Of(x))
	}
	for _, v := range x {
		total += (scale * v) * (scale * v)
	}
	return total
}

// The next two halve what is long. The runtime can stop a goroutine at the start
// of a Go function, but hardly ever in a loop that only calls assembly.

func largest(x []float64) (result float64) {
	switch half := len(x) / 2; {
	case len(x) > threshold.CallElements:
		return max(largest(x[:half]), largest(x[half:]))
	case len(x) >= threshold.ShortNormRow:
		var found struct{ largest, sum float64 }
		asm.Largest().Call(&kernel.Magnitudes{X: unsafe.Pointer(&x[0]), Y: unsafe.Pointer(&found), N: len(x)})
		if math.IsNaN(found.sum) {
			return found.sum
		}
		return found.largest
	}
	for _, v := range x {
		result = max(result, math.Abs(v))
	}
	return result
}

// add adds the magnitudes of x to the start of sums.
func add(sums, x []float64) {
	switch half := len(x) / 2; {
	case len(x) > threshold.CallElements:
		add(sums, x[:half])
		add(sums[half:], x[half:])
	case len(x) >= threshold.ShortNormRow:
		asm.AddMagnitudes().Call(&kernel.Magnitudes{X: unsafe.Pointer(&x[0]), Y: unsafe.Pointer(&sums[0]), N: len(x)})
	default:
		for i, v := range x {
			sums[i] += math.Abs(v)
		}
	}
}
