package flame

import (
	"fmt"

	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/driver/gemm"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/driver/vector"
)

// Gemm computes C := α·A·B + β·C. With β = 0 it does not read C, and with
// α = 0 it reads neither A nor B.
func Gemm[T Float](alpha T, a, b Matrix[T], beta T, c Matrix[T]) {
	if a.Rows() != c.Rows() || b.Cols() != c.Cols() || a.Cols() != b.Rows() {
		panic(fmt.Sprintf("flame: the product of %d×%d and %d×%d is not %d×%d",
			a.Rows(), a.Cols(), b.Rows(), b.Cols(), c.Rows(), c.Cols()))
	}
	gemm.Gemm(alpha, strided.Matrix[T](a), strided.Matrix[T](b), beta, strided.Matrix[T](c))
}

// Gemmt is [Gemm] for one triangle of C, which must not be unit.
func Gemmt[T Float](alpha T, a, b Matrix[T], beta T, c Triangular[T]) {
	if a.Rows() != c.Rows() || b.Cols() != c.Rows() || a.Cols() != b.Rows() || c.unit {
		panic(fmt.Sprintf("flame: a triangle of order %d (unit: %v) cannot take the product of %d×%d and %d×%d",
			c.Rows(), c.unit, a.Rows(), a.Cols(), b.Rows(), b.Cols()))
	}
	gemm.Triangle(alpha, strided.Matrix[T](a), strided.Matrix[T](b), beta, strided.Matrix[T](c.square), c.upper)
}

// Scale computes A := α·A. With α = 0 it stores zeros without reading A.
func Scale[T Float](alpha T, a Matrix[T]) { move.Scale(alpha, strided.Matrix[T](a)) }

// Divide computes A := A/δ.
func Divide[T Float](a Matrix[T], delta T) {
	m := strided.Matrix[T](a)
	if m.Cols() == 1 {
		m = m.T()
	}
	for i := range m.Rows() {
		for j := range m.Cols() {
			*m.Ptr(i, j) /= delta
		}
	}
}

// Copy computes dst := src.
func Copy[T Float](dst, src Matrix[T]) {
	if dst.Rows() != src.Rows() || dst.Cols() != src.Cols() {
		panic(fmt.Sprintf("flame: cannot copy %d×%d to %d×%d", src.Rows(), src.Cols(), dst.Rows(), dst.Cols()))
	}
	move.Copy(strided.Matrix[T](dst), strided.Matrix[T](src))
}

// ArgMax returns the row of the first element of largest magnitude in x, which
// must be one column and not empty. A NaN wins only in row 0.
func ArgMax[T Float](x Matrix[T]) int {
	if x.Cols() != 1 || x.Rows() == 0 {
		panic(fmt.Sprintf("flame: arg-max needs a column, not %d×%d", x.Rows(), x.Cols()))
	}
	return vector.Iamax(vector.Column(strided.Matrix[T](x), 0))
}

// Permute computes A := P(p)·A: for i = 0, 1, … in turn it swaps rows i and
// i+p[i]. Since the offsets are relative, any segment of p permutes the rows
// from its own first one down. The pivots of lu.Factor count from row 0 instead,
// and lu.ApplyPivots applies those.
func Permute[T Float](p []int, a Matrix[T]) {
	for i, offset := range p {
		if offset < 0 || offset >= a.Rows()-i {
			panic(fmt.Sprintf("flame: pivot %d has offset %d, outside %d rows", i, offset, a.Rows()))
		}
	}
	move.Permute(move.Pivots{Rows: p}, strided.Matrix[T](a))
}
