package schur

import (
	"gonum.org/v1/gonum/mat"

	"github.com/goflame/goflame/internal/base/strided"
)

type matrix = strided.Matrix[float64]

// order returns the order of a coefficient, which must be square and not empty.
func order(a mat.Matrix) int {
	rows, cols := a.Dims()
	switch {
	case rows != cols:
		panic(mat.ErrSquare)
	case rows == 0:
		panic(mat.ErrZeroLength)
	}
	return rows
}

// requireShape checks a destination, which may also be empty.
func requireShape(dst interface {
	mat.Matrix
	IsEmpty() bool
}, rows, cols int) {
	if r, c := dst.Dims(); !dst.IsEmpty() && (r != rows || c != cols) {
		panic(mat.ErrShape)
	}
}

// sized returns the elements of a destination that has passed requireShape.
func sized(dst *mat.Dense, rows, cols int) matrix {
	if dst.IsEmpty() {
		dst.ReuseAs(rows, cols)
	}
	return view(dst)
}

// view returns the elements of a matrix that is not empty: its own if it is dense, and otherwise a copy.
func view(a mat.Matrix) matrix {
	rows, cols := a.Dims()
	switch a := a.(type) {
	case *mat.Dense:
		return over(rows, cols, a.RawMatrix().Data, a.RawMatrix().Stride)
	case mat.Transpose:
		return view(a.Matrix).T()
	}
	m := strided.Make[float64](rows, cols)
	for i := range rows {
		for j := range cols {
			*m.Ptr(i, j) = a.At(i, j)
		}
	}
	return m
}

// over checks raw storage before it views it, since mat lets a program set that to anything.
func over(rows, cols int, data []float64, stride int) matrix {
	if rows < 1 || cols < 1 || stride < cols || !strided.Fits(rows, cols, stride, len(data)) {
		panic(mat.ErrIllegalStride)
	}
	return strided.Over(data, rows, cols, strided.Narrow(rows, cols, stride, strided.Limit), 1)
}
