package diagonal

import (
	"unsafe"

	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
)

// Substitute overwrites C with the solution of L·X + X·U = C, a block at a time. L is lower and U is upper quasi-triangular:
// an element just beyond the diagonal that is not zero makes a block of order two. U has at most
// [threshold.QuasiTriangularOrder] columns.
func Substitute[T strided.Float](l, u, c strided.Matrix[T]) {
	var room [threshold.QuasiTriangularOrder]strip
	columns := room[:0]
	for j := 0; j < c.Cols(); j += columns[len(columns)-1].order {
		s := stripAt(u.T(), c.T(), j)
		s.block.B, s.block.C = s.block.C, s.block.B
		columns = append(columns, s)
	}
	for i := 0; i < c.Rows(); {
		row := stripAt(l, c, i)
		for n := range columns {
			solveBlock[T](&row, &columns[n])
		}
		i += row.order
	}
}

// A pair is two rows, or two columns, whose elements are step bytes apart. The two are the same beside a block of order one.
type pair struct {
	first, second unsafe.Pointer
	step          int
}

func pairAt[T strided.Float](m strided.Matrix[T], first, second int) pair {
	return pair{m.Address(first, 0), m.Address(second, 0), m.ColStride() * strided.Size[T]()}
}

// A strip is a diagonal block of a coefficient, with its rows or columns in that and in X.
type strip struct {
	block          Block
	start, order   int
	coefficient, x pair
}

func stripAt[T strided.Float](l, x strided.Matrix[T], i int) strip {
	last := i
	if i+1 < l.Rows() && *l.Ptr(i, i+1) != 0 {
		last++
	}
	block := Block{float64(*l.Ptr(i, i)), float64(*l.Ptr(i, last)), float64(*l.Ptr(last, i)), float64(*l.Ptr(last, last))}
	return strip{block, i, last + 1 - i, pairAt(l, i, last), pairAt(x, i, last)}
}

func solveBlock[T strided.Float](row, column *strip) {
	at := func(p unsafe.Pointer, offset int) *T { return (*T)(unsafe.Add(p, offset)) }
	left := column.start * row.x.step
	right := left + (column.order-1)*row.x.step
	a, b, c, d := *at(row.x.first, left), *at(row.x.first, right), *at(row.x.second, left), *at(row.x.second, right)
	subtract := func(u, v pair, n int) {
		for i, j := 0, 0; n > 0; i, j, n = i+u.step, j+v.step, n-1 {
			u0, u1, v0, v1 := *at(u.first, i), *at(u.second, i), *at(v.first, j), *at(v.second, j)
			a, b, c, d = a-u0*v0, b-u0*v1, c-u1*v0, d-u1*v1
		}
	}
	subtract(row.coefficient, column.x, row.start)
	subtract(row.x, column.coefficient, column.start)
	rhs := Block{float64(a), float64(b), float64(c), float64(d)}
	x, ok := rhs, false
	if row.order+column.order == 4 {
		x, ok = standard(row.block, column.block, rhs)
	}
	if !ok {
		x = Sylvester(row.order, column.order, row.block, column.block, rhs, 0)
	}
	// Backwards, so that what is stored last is right for blocks of either order.
	*at(row.x.second, right) = T(x.D)
	*at(row.x.second, left) = T(x.C)
	*at(row.x.first, right) = T(x.B)
	*at(row.x.first, left) = T(x.A)
}
