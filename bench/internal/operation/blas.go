package operation

import (
	"gonum.org/v1/gonum/blas"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/symm"
	"github.com/goflame/goflame/flame/syrk"
	"github.com/goflame/goflame/flame/trmm"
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

// Trmm multiplies by a triangle in place.
var Trmm = &Operation{
	Name: "Trmm", Equation: "B := L·B", Routine: "dtrmm",
	Shape: Shape{A: Dominant, X: Square}, Scale: matrices, Flops: cubic(1),
	Variants: trmm.Variants(), block: matrixBlock,
	with: func(plan *flame.Plan, x *Operands) error { return trmm.MultiplyWith(plan, x.A.Lower(), x.X.Matrix) },
	call: func(lib *library, x *Operands) {
		lib.Dtrmm(blas.Left, blas.Lower, blas.NoTrans, blas.NonUnit, x.N, x.N, 1, x.A.Data, x.N, x.X.Data, x.N)
	},
	residual: func(b Dense, x *Operands) float64 { return imbalance(x.N, product(x.X), product(x.A.Lower(), b)) },
}

// Syrk updates a symmetric matrix. Like all that follow, it stores the upper triangle, as gonum's mat does.
var Syrk = &Operation{
	Name: "Syrk", Equation: "C := A·Aᵀ + C", Routine: "dsyrk",
	Shape: Shape{A: Square, X: Square}, Scale: matrices, Flops: cubic(1),
	Variants: syrk.Variants(), block: matrixBlock,
	with: func(plan *flame.Plan, x *Operands) error {
		return syrk.UpdateWith(plan, 1, x.A.Matrix, 1, x.X.SymmetricUpper())
	},
	call: func(lib *library, x *Operands) {
		lib.Dsyrk(blas.Upper, blas.NoTrans, x.N, x.N, 1, x.A.Data, x.N, 1, x.X.Data, x.N)
	},
	residual: func(c Dense, x *Operands) float64 {
		return imbalance(x.N, product(mirrored{x.X.Matrix}), product(x.A, x.A.T()), product(mirrored{c.Matrix}))
	},
}

// Symm multiplies by a symmetric matrix.
var Symm = &Operation{
	Name: "Symm", Equation: "C := A·B + C for A = Aᵀ", Routine: "dsymm",
	Shape: Shape{A: Square, B: Square, X: Square}, Scale: matrices, Flops: cubic(2),
	Variants: symm.Variants(), block: matrixBlock,
	with: func(plan *flame.Plan, x *Operands) error {
		return symm.MultiplyWith(plan, 1, x.A.SymmetricUpper(), x.B.Matrix, 1, x.X.Matrix)
	},
	call: func(lib *library, x *Operands) {
		lib.Dsymm(blas.Left, blas.Upper, x.N, x.N, 1, x.A.Data, x.N, x.B.Data, x.N, 1, x.X.Data, x.N)
	},
	residual: func(c Dense, x *Operands) float64 {
		return imbalance(x.N, product(x.X), product(mirrored{x.A.Matrix}, x.B), product(c))
	},
}
