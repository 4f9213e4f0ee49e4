package factored

import (
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/basecase"
	"github.com/goflame/goflame/internal/driver/vector"
)

// zeros is never written.
var zeros [512]float64

// SolveUnsigned is [SolveTriangle], and then turns each −0 of X into +0, by adding 0.
func SolveUnsigned(t, x matrix, upper, unit bool) {
	if basecase.IsFlat(x, !unit) {
		basecase.ByColumnsPlus(1, 0, t, x, true, upper, unit)
		return
	}
	SolveTriangle(t, x, upper, unit)
	rows, cols, stride, data := x.Rows(), x.Cols(), x.RowStride(), x.Elements()
	isWide := cols > rows // or a plain loop is a small part of the time
	if stride == cols {
		rows, cols = 1, rows*cols
	}
	for i := range rows {
		row := data[i*stride:][:cols]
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
const TwoRowsCols = 2 * threshold.TwoRowsCols

// SolveTwoRows is [SolveUnsigned] in a plain loop, for a triangle of order two. The row bound depends on the row free.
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
