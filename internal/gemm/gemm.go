// Package gemm multiplies matrices.
package gemm

import "github.com/goflame/goflame/internal/strided"

// Gemm computes C := α·A·B + β·C.
func Gemm[T strided.Float](alpha T, a, b strided.Matrix[T], beta T, c strided.Matrix[T]) {
	for i := range c.Rows() {
		for j := range c.Cols() {
			var sum T
			for p := range a.Cols() {
				sum += *a.Ptr(i, p) * *b.Ptr(p, j)
			}
			sum *= alpha
			if beta != 0 {
				sum += beta * *c.Ptr(i, j)
			}
			*c.Ptr(i, j) = sum
		}
	}
}
