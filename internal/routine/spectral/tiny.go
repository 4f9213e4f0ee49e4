package spectral

import (
	"slices"

	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/vector"
	"github.com/goflame/goflame/internal/routine/chase"
	"github.com/goflame/goflame/internal/routine/condense"
	"github.com/goflame/goflame/internal/routine/workspace"
)

// The paths here take the usual square matrix of a tiny order. If they cannot finish,
// they leave it as it was, and report that it needs the general path.

// tinySize is enough room for any path up to that order, and quicker to tell than the exact size.
const tinySize = 2040

// isOrdinary reports whether a matrix needs no scaling, given the sum of its squares.
func isOrdinary(squares float64) bool { return 0x1p-790 < squares && squares < 0x1p790 }

// takeTiny returns a matrix and its view if it is wanted, and otherwise nil and an empty view.
func takeTiny(wanted bool, n int, room *workspace.Room) (*condense.Tiny, matrix) {
	if !wanted {
		return nil, matrix{}
	}
	a := condense.TakeTiny(room)
	return a, a.View(n)
}

// storeColumns sets the columns of dst to the rows of a basis, if there is one.
func storeColumns(dst matrix, basis *condense.Tiny) {
	for i := 0; i < dst.Rows() && basis != nil; i++ {
		row := vector.Row(dst, i)
		for j := range basis[:row.N] {
			*row.Ptr(j) = basis[j][i]
		}
	}
}

// tinySymmetric takes the lower triangle, and a place for the vectors that may be empty.
func tinySymmetric(lower, vectors matrix, reversed bool, values []float64, room workspace.Room) (done bool) {
	n, a, squares := len(values), condense.TakeTiny(&room), 0.0
	for i := range n {
		row := vector.Row(lower, i)
		for j := range a[:i+1] {
			x := *row.Ptr(j)
			a[j][i], squares = x, squares+x*x
		}
	}
	if !isOrdinary(squares) {
		return false
	}
	beside := room.Vector(n - 1)
	q, basis := takeTiny(!vectors.Empty(), n, &room)
	a.Tridiagonal(values, beside, q)
	if reversed && q != nil {
		slices.Reverse(values)
		slices.Reverse(beside)
		slices.Reverse(q[:n])
	}
	if !chase.Tridiagonal(values, beside, basis, room) {
		return false
	}
	chase.Ascending(values, basis)
	storeColumns(vectors, q)
	return true
}

// loadTiny copies a square matrix, and reports whether it is ordinary.
func loadTiny(a *condense.Tiny, src matrix) bool {
	squares := 0.0
	for i := range src.Rows() {
		row := vector.Row(src, i)
		for j := range a[:row.N] {
			x := *row.Ptr(j)
			a[i][j], squares = x, squares+x*x
		}
	}
	return isOrdinary(squares)
}

func tinySingular(src, u, v matrix, values []float64, room workspace.Room) (done bool) {
	n := src.Rows()
	if n != src.Cols() || n > threshold.TinySpectral {
		return false
	}
	a, columns, above := condense.TakeTiny(&room), condense.TakeTiny(&room), room.Vector(n-1)
	if !loadTiny(a, src) {
		return false
	}
	q, left := takeTiny(!u.Empty(), n, &room)
	p, right := takeTiny(!v.Empty(), n, &room)
	if a.Bidiagonal(values, above, columns, q, p); q == nil && p == nil {
		return singularValues(values, above, room)
	}
	neglected, converged := chase.Bidiagonal(values, above, left, right, chase.Classical, room)
	if chase.Descending(values, left, right); converged && !isHarmless(neglected, values) {
		// This is iterateWithSigns, on bases that start as the reflectors.
		b := bidiagonal{d: values, left: side{basis: left}, right: side{basis: right}}
		before := b.keepSigns(&room)
		loadTiny(a, src)
		a.Bidiagonal(values, above, columns, q, p)
		_, converged = chase.Bidiagonal(values, above, left, right, chase.Strict, room)
		chase.Descending(values, left, right)
		b.restoreSigns(before)
	}
	if converged {
		storeColumns(u, q)
		storeColumns(v, p)
	}
	return converged
}
