// Package flame is the vocabulary that derived algorithms are written in:
// matrix views, sweeps that partition them, plans that choose a variant and a
// block size, and the primitives that do the arithmetic.
//
// A derived loop reads like its worksheet:
//
//	for step := range flame.Forward(a.Rows(), plan) {
//		A := a.Split(step, step)
//		…
//		// A22 := A22 − A21·A12
//		flame.Gemm(-1, A.B21(), A.B12(), 1, A.B22())
//	}
//
// Views and sweeps do not allocate. As with slices, an index or a shape that
// does not fit is a programming error and panics, before anything is written.
// An operand that a primitive writes must not overlap one that it reads.
package flame
