package eigen

import (
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/vector"
)

// Programs rely on the order in which the eigenvalues of a small matrix come, and on the signs of
// its vectors. Both hang on rounding errors: to move elements by one ulp changes a sign in a third
// of all matrices of order 20. So up to threshold.FamiliarOrder, the Hessenberg matrix and its
// iterates are rounded exactly as in gonum on goflame's BLAS. That fixes the order of operations here, and
// in householder, setReflector, firstColumn, twoByTwo.eigenvalues and the kernels Bulge and Chase.

// breakTie scales the complex vector of a matrix of order two, whose rows are its parts. Its two elements are equally
// large if |B| = |C|, as in many a textbook's example, and then this rounding decides which of them is made real.
func breakTie(vt matrix) {
	x := eigenvector{vector.Row(vt, 0), vector.Row(vt, 1)}
	scale := 1 / max(magnitude(x.at(0)), magnitude(x.at(1)))
	vector.Scal(scale, x.re)
	vector.Scal(scale, x.im)
}

// reduceByColumns is [reduceByPanels] with one reflector at a time. It needs room for a row.
func reduceByColumns(a matrix, lo, end int, tau []float64, vt matrix, room []float64) {
	for i := range tau {
		top := lo + i + 1
		column := vector.Column(a, top-1).Slice(top, end)
		var beta float64
		if beta, tau[i] = householder(*column.Data, column.Slice(1, column.N)); tau[i] != 0 {
			*column.Data = 1
			v := column
			for *v.Ptr(v.N - 1) == 0 {
				v.N--
			}
			above := withoutZeroRows(a.Block(0, top, end, v.N))
			sums := vector.Of(room[:above.Rows()])
			vector.Gemv(1, above, v, 0, sums)
			subtractOuter(tau[i], sums, v, above)

			beside := withoutZeroRows(a.Block(top, top, v.N, a.Cols()-top).T())
			sums = vector.Of(room[:beside.Rows()])
			vector.Gemv(1, beside, v, 0, sums)
			subtractOuter(tau[i], v, sums, beside.T())
		}
		*column.Data = beta
		for j := 1; j < column.N; j++ {
			if !vt.Empty() {
				*vt.Ptr(top, top+j) = *column.Ptr(j)
			}
			*column.Ptr(j) = 0
		}
	}
}

// withoutZeroRows cuts off the last rows of a for as long as they are zero.
func withoutZeroRows(a matrix) matrix {
	for ; a.Rows() > 0; a = a.Top(a.Rows() - 1) {
		for j := range a.Cols() {
			if *a.Ptr(a.Rows()-1, j) != 0 {
				return a
			}
		}
	}
	return a
}

// subtractOuter computes A := A − τ·x·yᵀ, by the same way as Dger.
func subtractOuter(tau float64, x, y vector.View[float64], a matrix) {
	if !threshold.TinyGer(x.N, y.N) {
		vector.Ger(-tau, x, y, a)
		return
	}
	for i := range x.N {
		vector.ShortAxpy(-tau**x.Ptr(i), y, vector.Row(a, i))
	}
}
