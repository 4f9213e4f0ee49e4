package factored

import (
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/vector"
)

// zeros is never written.
var zeros [512]float64

// AddZero turns each −0 of a solution into +0, and changes nothing else. Only
// for a wide one does a plain loop take a noticeable part of the solve's time.
func AddZero(rows, cols int, x []float64, stride int) {
	isWide := cols > rows
	if stride == cols {
		rows, cols = 1, rows*cols
	}
	for i := range rows {
		row := x[i*stride:][:cols]
		for isWide && len(row) >= 2*threshold.ShortVector {
			some := min(len(row), len(zeros))
			vector.Axpy(1, vector.Of(zeros[:some]), vector.Of(row[:some]))
			row = row[some:]
		}
		for j := range row {
			row[j] += 0
		}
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
