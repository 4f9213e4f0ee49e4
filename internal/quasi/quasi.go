// Package quasi marks a triangle as quasi-triangular: an element just beyond its diagonal that is
// not zero makes a diagonal block of order two, as in a real Schur form. The mark passes through
// the emitted loops to their hooks, without being part of package flame's interface.
package quasi

import (
	"unsafe"

	"github.com/goflame/goflame/flame"
)

// triangular has the fields of [flame.Triangular], as a test makes sure.
type triangular[T flame.Float] struct {
	square             flame.Matrix[T]
	upper, unit, quasi bool
}

// Of returns t with the mark. Its storage must hold zeros just beyond the diagonal, except in the blocks.
func Of[T flame.Float](t flame.Triangular[T]) flame.Triangular[T] {
	(*triangular[T])(unsafe.Pointer(&t)).quasi = true
	return t
}

// Is reports whether t has the mark.
func Is[T flame.Float](t flame.Triangular[T]) bool {
	return (*triangular[T])(unsafe.Pointer(&t)).quasi
}
