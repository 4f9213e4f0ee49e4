package exact

import (
	"fmt"
	"slices"
	"strings"
)

// A Matrix is dense. Its methods return new matrices, except for Set and SwapRows.
type Matrix struct {
	Rows, Cols int
	data       []Number
}

// Build returns the matrix that has the given elements.
func Build(rows, cols int, element func(i, j int) Number) Matrix {
	m := Matrix{rows, cols, make([]Number, rows*cols)}
	for i := range rows {
		for j := range cols {
			m.Set(i, j, element(i, j))
		}
	}
	return m
}

// Diagonal returns the matrix with x on its diagonal and zeros elsewhere.
func Diagonal(rows, cols int, x Number) Matrix {
	m := Matrix{rows, cols, make([]Number, rows*cols)}
	for i := range min(rows, cols) {
		m.Set(i, i, x)
	}
	return m
}

// At returns element (i, j).
func (m Matrix) At(i, j int) Number { return m.row(i)[j] }

// Set changes element (i, j).
func (m Matrix) Set(i, j int, x Number) { m.row(i)[j] = x }

func (m Matrix) row(i int) []Number { return m.data[i*m.Cols : (i+1)*m.Cols] }

// SwapRows exchanges two rows.
func (m Matrix) SwapRows(i, k int) {
	a, b := m.row(i), m.row(k)
	for j := range a {
		a[j], b[j] = b[j], a[j]
	}
}

// Clone returns a copy of m.
func (m Matrix) Clone() Matrix { return Matrix{m.Rows, m.Cols, slices.Clone(m.data)} }

// Defined reports whether every element is.
func (m Matrix) Defined() bool { return !slices.Contains(m.data, Undefined) }

// Equal reports whether m and n have the same shape and elements.
func (m Matrix) Equal(n Matrix) bool {
	return m.Rows == n.Rows && m.Cols == n.Cols && slices.EqualFunc(m.data, n.data, Number.Equal)
}

// T returns the transpose.
func (m Matrix) T() Matrix {
	return Build(m.Cols, m.Rows, func(i, j int) Number { return m.At(j, i) })
}

// Scale returns x·m.
func (m Matrix) Scale(x Number) Matrix {
	return Build(m.Rows, m.Cols, func(i, j int) Number { return x.Mul(m.At(i, j)) })
}

// Add returns m + n.
func (m Matrix) Add(n Matrix) Matrix {
	return Build(m.Rows, m.Cols, func(i, j int) Number { return m.At(i, j).Add(n.At(i, j)) })
}

// Mul returns m·n.
func (m Matrix) Mul(n Matrix) Matrix {
	return Build(m.Rows, n.Cols, func(i, j int) (sum Number) {
		for k, x := range m.row(i) {
			sum = sum.Add(x.Mul(n.At(k, j)))
		}
		return sum
	})
}

// Inverse returns the inverse of a square matrix. It is not Defined if m is singular.
func (m Matrix) Inverse() Matrix {
	n := m.Rows
	m, inverse := m.Clone(), Diagonal(n, n, Int(1))
	for k := range n {
		for i := k + 1; i < n && m.At(k, k).IsZero(); i++ {
			m.SwapRows(k, i)
			inverse.SwapRows(k, i)
		}
		scale := Int(1).Div(m.At(k, k))
		for j := range n {
			m.Set(k, j, scale.Mul(m.At(k, j)))
			inverse.Set(k, j, scale.Mul(inverse.At(k, j)))
		}
		for i := range n {
			if factor := m.At(i, k); i != k && !factor.IsZero() {
				for j := range n {
					m.Set(i, j, m.At(i, j).Sub(factor.Mul(m.At(k, j))))
					inverse.Set(i, j, inverse.At(i, j).Sub(factor.Mul(inverse.At(k, j))))
				}
			}
		}
	}
	return inverse
}

// String returns m in the form "[1 2; 3 4]".
// Trace returns the sum of the diagonal of a square m.
func (m Matrix) Trace() (sum Number) {
	for i := range m.Rows {
		sum = sum.Add(m.At(i, i))
	}
	return sum
}

func (m Matrix) String() string {
	if len(m.data) == 0 {
		return fmt.Sprintf("[] (%d×%d)", m.Rows, m.Cols)
	}
	rows := make([]string, m.Rows)
	for i := range rows {
		rows[i] = strings.Trim(fmt.Sprint(m.row(i)), "[]")
	}
	return "[" + strings.Join(rows, "; ") + "]"
}
