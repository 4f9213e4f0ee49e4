// Package view turns the operands that users have into those that the variants
// are derived for, which is a lower triangle on the left. It moves no data.
package view

import (
	"fmt"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/quasi"
)

// Raw returns the storage of t without checks.
func Raw[T flame.Float](t flame.Triangular[T]) strided.Matrix[T] {
	return strided.Matrix[T](t.Storage())
}

// Reversed numbers the rows and columns of t, and the rows of b, from the other
// end if t is upper triangular, which makes it lower. Neither may be empty.
func Reversed[T flame.Float](t flame.Triangular[T], b flame.Matrix[T]) (flame.Triangular[T], flame.Matrix[T]) {
	if !t.IsUpper() {
		return t, b
	}
	l := flame.Matrix[T](Raw(t).ReverseRows().ReverseCols())
	b = flame.Matrix[T](strided.Matrix[T](b).ReverseRows())
	switch {
	case t.IsUnit():
		return l.UnitLower(), b
	case quasi.Is(t):
		return quasi.Of(l.Lower()), b
	}
	return l.Lower(), b
}

// Lower returns t, or its transpose if that is the one which is lower triangular.
func Lower[T flame.Float](t flame.Triangular[T]) flame.Triangular[T] {
	if t.IsUpper() {
		return t.T()
	}
	return t
}

// CheckDiagonal returns an error that wraps [flame.ErrSingular] if t has a zero on its diagonal.
func CheckDiagonal[T flame.Float](pkg string, t flame.Triangular[T]) error {
	for i, a := 0, Raw(t); i < a.Rows() && !t.IsUnit(); i++ {
		if *a.Ptr(i, i) == 0 {
			return fmt.Errorf("%s: diagonal element %d is zero: %w", pkg, i, flame.ErrSingular)
		}
	}
	return nil
}
