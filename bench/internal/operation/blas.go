package operation

import (
	"gonum.org/v1/gonum/blas"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/trsm"
)

// Gemm is the primitive that the variants spend their time in.
var Gemm = &Operation{
	Name: "Gemm", Equation: "C := A·B + C", Routine: "dgemm",
	Shape: Shape{A: Square, B: Square, X: Square}, Scale: matrices, Flops: cubic(2),
	call: func(lib *library, x *Operands) {
		lib.Dgemm(blas.NoTrans, blas.NoTrans, x.N, x.N, x.N, 1, x.A.Data, x.N, x.B.Data, x.N, 1, x.X.Data, x.N)
	},
	residual: func(c Dense, x *Operands) float64 {
		return imbalance(x.N, product(x.X), product(x.A, x.B), product(c))
	},
}

// Trsv solves with a triangle for one column.
var Trsv = &Operation{
	Name: "Trsv", Equation: "L·x = b", Routine: "dtrsv",
	Shape: Shape{A: Dominant, X: Column}, Scale: matrices, Flops: func(n float64) float64 { return n * n },
	Variants: trsm.VecVariants(), block: 16,
	with: func(plan *flame.Plan, x *Operands) error { return trsm.SolveVecWith(plan, x.A.Lower(), x.X.Matrix) },
	call: func(lib *library, x *Operands) {
		lib.Dtrsv(blas.Lower, blas.NoTrans, blas.NonUnit, x.N, x.A.Data, x.N, x.X.Data, 1)
	},
	residual: solveResidual,
}

// Trsm solves with a triangle for n columns.
var Trsm = &Operation{
	Name: "Trsm", Equation: "L·X = B", Routine: "dtrsm",
	Shape: Shape{A: Dominant, X: Square}, Scale: matrices, Flops: cubic(1),
	Variants: trsm.Variants(), block: matrixBlock,
	with: func(plan *flame.Plan, x *Operands) error { return trsm.SolveWith(plan, x.A.Lower(), x.X.Matrix) },
	call: func(lib *library, x *Operands) {
		lib.Dtrsm(blas.Left, blas.Lower, blas.NoTrans, blas.NonUnit, x.N, x.N, 1, x.A.Data, x.N, x.X.Data, x.N)
	},
	residual: solveResidual,
}

func solveResidual(b Dense, x *Operands) float64 {
	return imbalance(b.Cols(), product(x.A.Lower(), x.X), product(b))
}
