package lapack

import (
	"math"
	"unsafe"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack"

	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/routine/arg"
	"github.com/goflame/goflame/internal/routine/norm"
)

// Dlange returns a norm of the m×n matrix A, which is NaN if an element is.
// For lapack.MaxColumnSum, work must have length at least n.
func (Implementation) Dlange(kind lapack.MatrixNorm, m, n int, a []float64, lda int, work []float64) float64 {
	requireNorm(kind)
	if !arg.IsPlain(m, n, lda, len(a)) && !checkMeasured(m, n, a, lda, badLdA) { // gonum's word for a short slice
		return 0
	}
	if kind == lapack.MaxColumnSum {
		arg.Require(len(work) >= n, shortWork)
	}
	switch order, rows := max(m, n), (norm.Stairs{Lines: m, Length: n, Next: lda}); {
	case order > norm.SmallSums || lda > strided.Limit:
	case kind == lapack.MaxRowSum:
		return rows.Sum(&a[0], 0, 1)
	case kind == lapack.MaxColumnSum && n <= norm.SmallColumnSums:
		return norm.Stairs{Lines: n, Length: m, Next: 1}.SumInScalars(&a[0], 0, lda)
	case kind == lapack.MaxColumnSum || m*n > norm.Small*norm.Small:
	case kind == lapack.MaxAbs:
		return rows.Largest(&a[0], 0, 0)
	default:
		if squares := rows.Squares(&a[0], 0); norm.HasRoot(squares) {
			return math.Sqrt(squares)
		}
	}
	return normOf(kind, norm.Whole(general(m, n, a, lda)), work)
}

// Dlansy returns a norm of the symmetric n×n matrix A, which is NaN if an element
// is. It reads only the triangle that uplo names. For lapack.MaxColumnSum and
// lapack.MaxRowSum, work must have length at least n.
func (Implementation) Dlansy(kind lapack.MatrixNorm, uplo blas.Uplo, n int, a []float64, lda int, work []float64) float64 {
	requireNorm(kind)
	upper := arg.IsUpper(uplo, badUplo)
	if kind == lapack.MaxAbs && isTiny(n, a, lda) {
		down, across := lowerStrides(upper, lda)
		return norm.TinyLargest(unsafe.SliceData(a), 0, n, down, across, 0)
	}
	if !arg.IsPlain(n, n, lda, len(a)) && !checkMeasured(max(n, 0), n, a, lda, shortA) {
		return 0
	}
	arg.Require(!isSum(kind) || len(work) >= n, shortWork)
	switch {
	case n > norm.SmallSums || lda > strided.Limit:
	case isSum(kind):
		return norm.SymmetricSum(&a[0], lda, upper, work[:n])
	case n > norm.SmallTriangle:
	case kind == lapack.MaxAbs:
		rows, first := norm.Triangle(n, n, lda, 1, upper, false)
		return rows.Largest(&a[0], first, 0)
	default:
		rows, first := norm.Triangle(n, n, lda, 1, upper, true)
		diagonal := norm.Stairs{Lines: n, Length: 1, Next: lda + 1}
		if squares := 2*rows.Squares(&a[0], first) + diagonal.Squares(&a[0], 0); norm.HasRoot(squares) {
			return math.Sqrt(squares)
		}
	}
	return normOf(kind, norm.Symmetric(general(n, n, a, lda), upper), work)
}

// Dlantr returns a norm of the m×n matrix A, which is NaN if an element is.
// A is trapezoidal as uplo and diag say, and nothing else of it is read. For
// lapack.MaxColumnSum, work must have length at least n.
func (Implementation) Dlantr(kind lapack.MatrixNorm, uplo blas.Uplo, diag blas.Diag, m, n int, a []float64, lda int, work []float64) float64 {
	requireNorm(kind)
	upper, unit := arg.IsUpper(uplo, badUplo), arg.IsUnit(diag, badDiag)
	if m == 2 && n == 2 && unit && isTiny(2, a, lda) { // one element
		switch down, _ := lowerStrides(upper, lda); {
		case kind == lapack.MaxAbs:
			return norm.Larger(1, a[down])
		case kind == lapack.MaxRowSum || kind == lapack.MaxColumnSum && len(work) >= 2:
			return 1 + math.Abs(a[down])
		}
	}
	if m == n && isTiny(n, a, lda) && kind != lapack.Frobenius && (kind != lapack.MaxColumnSum || len(work) >= n) {
		first := 0
		down, across := lowerStrides(upper, lda)
		if kind != lapack.MaxAbs && upper == (kind == lapack.MaxRowSum) { // the lines grow from the other corner
			first, down, across = (n-1)*(lda+1), -across, -down
		}
		if unit {
			first, n = first+down, n-1
		}
		if kind == lapack.MaxAbs {
			return norm.TinyLargest(unsafe.SliceData(a), first, n, down, across, implied(unit))
		}
		return norm.TinySum(unsafe.SliceData(a), first, n, down, across, implied(unit))
	}
	if !arg.IsPlain(m, n, lda, len(a)) || kind == lapack.MaxColumnSum && len(work) < n {
		return checkedTrapezoidNorm(kind, upper, unit, m, n, a, lda, work)
	}
	if m != n {
		if upper == (m < n) {
			return trapezoidNorm(kind, upper, unit, m, n, a, lda, work)
		}
		m, n = min(m, n), min(m, n) // the rest is zero
	}
	switch {
	case kind == lapack.MaxRowSum && n <= norm.SmallRowSums:
		rows, first := norm.Triangle(n, n, lda, 1, upper, unit)
		return implied(unit) + rows.Sum(&a[0], first, 1)
	case n > norm.SmallSums:
	case kind == lapack.MaxColumnSum:
		columns, first := norm.Triangle(n, n, 1, lda, !upper, unit)
		return implied(unit) + columns.SumInScalars(&a[0], first, lda)
	case n > norm.SmallTriangle:
	case kind == lapack.MaxAbs:
		rows, first := norm.Triangle(n, n, lda, 1, upper, unit)
		return rows.Largest(&a[0], first, implied(unit))
	default:
		rows, first := norm.Triangle(n, n, lda, 1, upper, unit)
		if squares := implied(unit)*float64(n) + rows.Squares(&a[0], first); norm.HasRoot(squares) {
			return math.Sqrt(squares)
		}
	}
	return normOf(kind, norm.Trapezoid(general(m, n, a, lda), upper, unit), work)
}

func checkedTrapezoidNorm(kind lapack.MatrixNorm, upper, unit bool, m, n int, a []float64, lda int, work []float64) float64 {
	if !checkMeasured(m, n, a, lda, shortA) {
		return 0
	}
	arg.Require(kind != lapack.MaxColumnSum || len(work) >= n, shortWork)
	if lda = narrow(m, n, lda); upper {
		m = min(m, n)
	} else {
		n = min(m, n)
	}
	return trapezoidNorm(kind, upper, unit, m, n, a, lda, work)
}

// implied returns what a diagonal adds that is not stored.
func implied(unit bool) float64 {
	if unit {
		return 1
	}
	return 0
}

// trapezoidNorm takes a trapezoid without an empty row or column. A small one is a
// triangle with whole columns beside it, or whole rows below.
func trapezoidNorm(kind lapack.MatrixNorm, upper, unit bool, m, n int, a []float64, lda int, work []float64) float64 {
	order := min(m, n)
	below, beside := norm.Stairs{Lines: m - order, Length: n, Next: lda}, norm.Stairs{Lines: n - order, Length: m, Next: 1}
	switch rows, first := norm.Triangle(order, n, lda, 1, upper, unit); {
	case kind == lapack.MaxRowSum && max(m, n) <= norm.SmallRowSums:
		return norm.Larger(implied(unit)+rows.Sum(&a[0], first, 1), below.Sum(&a[0], order*lda, 1))
	case max(m, n) > norm.SmallSums:
	case kind == lapack.MaxColumnSum:
		columns, first := norm.Triangle(order, m, 1, lda, !upper, unit)
		return norm.Larger(implied(unit)+columns.SumInScalars(&a[0], first, lda), beside.SumInScalars(&a[0], order, lda))
	case order > norm.SmallTriangle:
	case kind == lapack.MaxAbs:
		return below.Largest(&a[0], order*lda, rows.Largest(&a[0], first, implied(unit)))
	default:
		if squares := implied(unit)*float64(order) + rows.Squares(&a[0], first) + below.Squares(&a[0], order*lda); norm.HasRoot(squares) {
			return math.Sqrt(squares)
		}
	}
	return normOf(kind, norm.Trapezoid(general(m, n, a, lda), upper, unit), work)
}

// lowerStrides returns those with which the stored triangle is a lower one.
func lowerStrides(upper bool, lda int) (down, across int) {
	if upper {
		return 1, lda
	}
	return lda, 1
}

// isTiny reports whether a holds a triangle of order 2 to [norm.TinyOrder].
func isTiny(n int, a []float64, lda int) bool {
	return uint(n-2) <= norm.TinyOrder-2 && uint(lda-n) <= uint(strided.Limit-n) && int64(n-1)*int64(lda)+int64(n) <= int64(len(a))
}

// checkMeasured reports whether the matrix has any element.
func checkMeasured(m, n int, a []float64, lda int, tooShort string) bool {
	arg.Require(m >= 0, mLT0)
	arg.Require(n >= 0, nLT0)
	arg.Require(lda >= max(1, n), badLdA)
	arg.Require(m == 0 || n == 0 || strided.Fits(m, n, lda, len(a)), tooShort)
	return m > 0 && n > 0
}

func isSum(kind lapack.MatrixNorm) bool {
	return kind == lapack.MaxColumnSum || kind == lapack.MaxRowSum
}

func requireNorm(kind lapack.MatrixNorm) {
	if kind != lapack.MaxRowSum && kind != lapack.MaxColumnSum && kind != lapack.MaxAbs && kind != lapack.Frobenius {
		panic(badNorm)
	}
}

func normOf(kind lapack.MatrixNorm, a norm.Matrix, work []float64) float64 {
	switch kind {
	case lapack.MaxColumnSum:
		return a.ColumnSum(work)
	case lapack.MaxRowSum:
		return a.RowSum(work)
	case lapack.MaxAbs:
		return a.Largest()
	}
	return a.Frobenius()
}
