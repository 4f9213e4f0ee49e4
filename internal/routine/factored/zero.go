package factored

import (
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/vector"
)

// zeros is never written.
var zeros [512]float64

// LongZeros is the least length at which [AddZero] beats a plain loop.
const LongZeros = 2 * threshold.ShortVector

// AddZero turns each −0 of x into +0, and changes nothing else.
func AddZero(x []float64) {
	for len(x) > 0 {
		some := min(len(x), len(zeros))
		vector.Axpy(1, vector.Of(zeros[:some]), vector.Of(x[:some]))
		x = x[some:]
	}
}

// TwoRowsCols is the most columns that [SolveTwoRows] is the way for.
const TwoRowsCols = 2 * threshold.ShortTwoRows

// SolveTwoRows is a solve with a triangle of order two and [AddZero] in one pass. The row bound depends on the row free.
func SolveTwoRows(unit bool, ofFree, beside, ofBound float64, free, bound []float64) {
	bound = bound[:len(free)]
	for j, x := range free {
		if unit {
			free[j], bound[j] = x+0, bound[j]-beside*x+0
		} else {
			x /= ofFree
			free[j], bound[j] = x+0, (bound[j]-beside*x)/ofBound+0
		}
	}
}
