// Package trsm solves triangular systems.
package trsm

import "github.com/goflame/goflame/flame"

// Left computes B := T⁻¹·B.
func Left[T flame.Float](t flame.Triangular[T], b flame.Matrix[T]) {
	n := t.Rows()
	for k := range n {
		i, lo, hi := k, 0, k
		if t.IsUpper() {
			i, lo, hi = n-1-k, n-k, n
		}
		row := b.Slice(i, i+1, 0, b.Cols())
		flame.Gemm(-1, t.Storage().Slice(i, i+1, lo, hi), b.Slice(lo, hi, 0, b.Cols()), 1, row)
		flame.Divide(row, t.At(i, i))
	}
}

// Right computes B := B·T⁻¹.
func Right[T flame.Float](b flame.Matrix[T], t flame.Triangular[T]) { Left(t.T(), b.T()) }
