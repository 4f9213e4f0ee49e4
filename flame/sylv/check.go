package sylv

import (
	"fmt"
	"math"
	"unsafe"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/driver/vector"
	"github.com/goflame/goflame/internal/quasi"
)

// check makes sure that no divisor overflows or is a mere rounding error, so that no variant can fail.
func check[T flame.Float](a, b flame.Triangular[T], rows, cols int) error {
	if a.Rows() != rows || b.Rows() != cols {
		return fmt.Errorf("sylv: triangles of orders %d and %d do not fit a right-hand side of %d×%d", a.Rows(), b.Rows(), rows, cols)
	}
	if quasi.Is(a) {
		return nil // the diagonals are not the eigenvalues, and the caller judges the whole equation
	}
	// Two numbers that were each rounded twice from the same one differ by at most this, relative to either.
	rounding := 0x1p-51
	if strided.Size[T]() == 4 {
		rounding = 0x1p-22
	}
	const batch = 1024
	room, buffer := scratch.Get[T](batch)
	defer buffer.Release()
	for first := 0; first < cols; first += batch {
		diagonal := unsafe.Slice(room, min(batch, cols-first))
		for j := range diagonal {
			diagonal[j] = b.At(first+j, first+j)
		}
		for i := range rows {
			x := a.At(i, i)
			noise := rounding * math.Abs(float64(x))
			for j, y := range diagonal {
				switch size := math.Abs(float64(x + y)); {
				case size > noise && size <= math.MaxFloat64 || !isFinite(x) || !isFinite(y):
				case size <= noise:
					return fmt.Errorf("sylv: diagonal elements %d and %d add up to zero, within rounding: %w", i, first+j, flame.ErrSingular)
				default:
					return errOverflow
				}
			}
		}
	}
	return nil
}

var errOverflow = fmt.Errorf("sylv: overflow: the equation is badly scaled, or its %w", flame.ErrSingular)

// checkSolution reports an X that is not finite, unless a coefficient is to blame. No divisor
// has overflowed, so nothing that did can have vanished again.
func checkSolution[T flame.Float](a, b flame.Triangular[T], x strided.Matrix[T], lower bool) error {
	if allFinite(x, lower) || !finiteTriangle(a) || !finiteTriangle(b) {
		return nil
	}
	return errOverflow
}

func isFinite[T flame.Float](x T) bool { return x-x == 0 }

func finiteTriangle[T flame.Float](t flame.Triangular[T]) bool {
	for i := range t.Rows() {
		for j := range t.Rows() {
			if !isFinite(t.At(i, j)) {
				return false
			}
		}
	}
	return true
}

// allFinite looks at X, or at its lower triangle.
func allFinite[T flame.Float](x strided.Matrix[T], lower bool) bool {
	upper := false
	if x.RowStride() == 1 || x.RowStride() == -1 {
		x, lower, upper = x.T(), false, lower
	}
	for i := range x.Rows() {
		from, to := 0, x.Cols()
		if lower {
			to = i + 1
		} else if upper {
			from = i
		}
		if isFinite(vector.Asum(vector.Row(x, i).Slice(from, to))) {
			continue
		}
		for j := from; j < to; j++ { // the sum may have overflowed alone
			if !isFinite(*x.Ptr(i, j)) {
				return false
			}
		}
	}
	return true
}
