// Package inverse inverts a general matrix, given its LU factors.
package inverse

import (
	"slices"
	"unsafe"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/trinv"
	"github.com/goflame/goflame/flame/trsm"
	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/move"
)

// leastWidth is the fewest columns of L that are set aside at a time.
const leastWidth = 8

// MaxOrder is the largest order for which those fit the working memory.
const MaxOrder = scratch.Limit / 8 / leastWidth

// FromLU overwrites row-major factors with A⁻¹ = U⁻¹·L⁻¹·P. If U is singular, it writes nothing and returns false.
func FromLU(x flame.Matrix[float64], pivots []int) bool {
	if trinv.Invert(x.Upper()) != nil {
		return false
	}
	if x.Rows() <= threshold.TinyInverse {
		finishByLoops(strided.Matrix[float64](x), pivots)
		return true
	}
	divideByLower(x)
	move.Permute(move.Pivots{Rows: pivots, Absolute: true, Inverse: true}, strided.Matrix[float64](x).T())
	return true
}

// divideByLower computes X := V·L⁻¹, where X holds the upper triangular V and the unit lower triangular L.
func divideByLower(x flame.Matrix[float64]) {
	n := x.Rows()
	width := min(n, threshold.InverseCols, scratch.Limit/8/n&^(leastWidth-1))
	data, buffer := scratch.Get[float64](n * width)
	for lo := (n - 1) / width * width; lo >= 0; lo -= width {
		hi := min(lo+width, n)
		l := strided.New(data, n-lo, hi-lo, hi-lo, 1)
		for i := 1; i < l.Rows(); i++ {
			row := unsafe.Slice(strided.Matrix[float64](x).Ptr(lo+i, lo), min(i, hi-lo))
			move.CopySlice(unsafe.Slice(l.Ptr(i, 0), len(row)), row)
			move.Clear(row)
		}
		step := flame.Step{Hi: hi - lo}
		L, X := flame.Matrix[float64](l).SplitRows(step), x.Slice(0, n, lo, n).SplitCols(step)
		flame.Gemm(-1, X.B2(), L.B2(), 1, X.B1())
		trsm.Right(X.B1(), L.B1().UnitLower())
	}
	buffer.Release()
}

// finishByLoops is [divideByLower] a column at a time, and then the swaps of columns.
func finishByLoops(x strided.Matrix[float64], pivots []int) {
	n, stride, data := x.Rows(), x.RowStride(), x.Elements()
	var room [threshold.TinyInverse]float64
	for j := n - 2; j >= 0; j-- {
		l := room[:n-j-1]
		for i := range l {
			at := &data[(j+1+i)*stride+j]
			l[i], *at = *at, 0
		}
		for at := j; at < len(data); at += stride {
			sum := data[at]
			for i, v := range data[at+1:][:len(l)] {
				sum -= v * l[i]
			}
			data[at] = sum
		}
	}
	for j, other := range slices.Backward(pivots) {
		for at := 0; other != j && at < len(data); at += stride {
			data[at+j], data[at+other] = data[at+other], data[at+j]
		}
	}
}
