package sylv

import (
	"errors"
	"fmt"
	"math"
	"unsafe"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/driver/vector"
	"github.com/goflame/goflame/internal/quasi"
)

// check makes sure that every divisor is finite and more than a rounding error, so that no variant can fail.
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
				if size := math.Abs(float64(x + y)); !(size <= math.MaxFloat64) {
					return fmt.Errorf("sylv: the sum of diagonal elements %d and %d is not finite", i, first+j)
				} else if size <= noise {
					return fmt.Errorf("sylv: diagonal elements %d and %d add up to zero, within rounding: %w", i, first+j, flame.ErrSingular)
				}
			}
		}
	}
	return nil
}

var errNotFinite = errors.New("sylv: the solution is not finite: something overflowed, or an operand is not finite")

// checkSolution makes sure that X, or its lower triangle, is finite. The divisors are, so nothing that overflows can vanish again.
func checkSolution[T flame.Float](x strided.Matrix[T], lower bool) error {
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
		if sum := vector.Asum(vector.Row(x, i).Slice(from, to)); sum-sum == 0 {
			continue
		}
		for j := from; j < to; j++ { // the sum may have overflowed alone
			if v := *x.Ptr(i, j); v-v != 0 {
				return errNotFinite
			}
		}
	}
	return nil
}
