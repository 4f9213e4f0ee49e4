package operation

import (
	"gonum.org/v1/gonum/blas"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/chol"
	"github.com/goflame/goflame/flame/lu"
	"github.com/goflame/goflame/flame/sylv"
	"github.com/goflame/goflame/flame/trinv"
	"github.com/goflame/goflame/flame/ttmm"
)

// LU factors with partial pivoting.
var LU = &Operation{
	Name: "LU", Equation: "P·A = L·U", Routine: "dgetrf",
	Shape: Shape{X: Square}, Scale: matrices, Flops: cubic(2. / 3),
	Variants: lu.Variants(), block: matrixBlock,
	with: func(plan *flame.Plan, x *Operands) error { return lu.FactorWith(plan, x.X.Matrix, x.Pivots) },
	call: getrf,
	residual: func(a Dense, x *Operands) float64 {
		return imbalance(x.N, append(term{interchanges(x.Pivots)}, product(a)...), product(x.X.UnitLower(), x.X.Upper()))
	},
}

// LUUnpivoted is set against Dgetrf, which finds no rows to swap in these matrices.
var LUUnpivoted = &Operation{
	Name: "LUUnpivoted", Equation: "A = L·U (other libraries run dgetrf)", Routine: "dgetrf",
	Caption: "LU without pivoting",

	Shape: Shape{X: Dominant}, Scale: matrices, Flops: cubic(2. / 3),
	Variants: lu.UnpivotedVariants(), block: matrixBlock,
	with:     func(plan *flame.Plan, x *Operands) error { return lu.FactorUnpivotedWith(plan, x.X.Matrix) },
	baseline: func(x *Operands) { getrf(&theirs, x) },
	residual: func(a Dense, x *Operands) float64 {
		return imbalance(x.N, product(a), product(x.X.UnitLower(), x.X.Upper()))
	},
}

func getrf(lib *library, x *Operands) { lib.lapack.Dgetrf(x.N, x.N, x.X.Data, x.N, x.Pivots) }

// Chol is the Cholesky factorization.
var Chol = &Operation{
	Name: "Chol", Equation: "A = Uᵀ·U", Routine: "dpotrf",
	Shape: Shape{X: Dominant}, Scale: matrices, Flops: cubic(1. / 3),
	Variants: chol.Variants(), block: matrixBlock,
	with: func(plan *flame.Plan, x *Operands) error { return chol.FactorWith(plan, x.X.SymmetricUpper()) },
	call: func(lib *library, x *Operands) { lib.lapack.Dpotrf(blas.Upper, x.N, x.X.Data, x.N) },
	residual: func(a Dense, x *Operands) float64 {
		return imbalance(x.N, product(a), product(x.X.Upper().T(), x.X.Upper()))
	},
}

// Trinv inverts a triangle.
var Trinv = &Operation{
	Name: "Trinv", Equation: "U := U⁻¹", Routine: "dtrtri",
	Shape: Shape{X: Dominant}, Scale: matrices, Flops: cubic(1. / 3),
	Variants: trinv.Variants(), block: matrixBlock,
	with:     func(plan *flame.Plan, x *Operands) error { return trinv.InvertWith(plan, x.X.Upper()) },
	call:     func(lib *library, x *Operands) { lib.lapack.Dtrtri(blas.Upper, blas.NonUnit, x.N, x.X.Data, x.N) },
	residual: func(u Dense, x *Operands) float64 { return imbalance(x.N, product(x.X.Upper(), u.Upper()), term{}) },
}

// Ttmm multiplies a triangle by its transpose.
var Ttmm = &Operation{
	Name: "Ttmm", Equation: "U := U·Uᵀ", Routine: "dlauum",
	Shape: Shape{X: Square}, Scale: matrices, Flops: cubic(1. / 3),
	Variants: ttmm.Variants(), block: matrixBlock,
	with: func(plan *flame.Plan, x *Operands) error { return ttmm.MultiplyWith(plan, x.X.Upper()) },
	call: func(lib *library, x *Operands) { lib.lapack.Dlauum(blas.Upper, x.N, x.X.Data, x.N) },
	residual: func(u Dense, x *Operands) float64 {
		return imbalance(x.N, product(mirrored{x.X.Matrix}), product(u.Upper(), u.Upper().T()))
	},
}

// Sylv solves the Sylvester equation, which gonum cannot. Both triangles are
// lower ones, because those are the upper ones that dtrsyl wants.
var Sylv = &Operation{
	Name: "Sylv", Equation: "A·X + X·B = C", Routine: "dtrsyl", Caption: "Sylvester",
	Shape: Shape{A: lowerOnly, B: lowerOnly, X: Square}, Scale: matrices, Flops: cubic(2),
	Variants: sylv.Variants(), block: matrixBlock,
	with: func(plan *flame.Plan, x *Operands) error {
		return sylv.SolveWith(plan, x.A.Lower(), x.B.Lower(), x.X.Matrix)
	},
	residual: func(c Dense, x *Operands) float64 {
		return imbalance(x.N, product(c), product(x.A, x.X), product(x.X, x.B))
	},
}

// Lyap solves the Lyapunov equation. LAPACK has only dtrsyl for it, which makes no use of symmetry.
var Lyap = &Operation{
	Name: "Lyap", Equation: "L·X + X·Lᵀ = C (LAPACK runs dtrsyl)", Routine: "dtrsyl", Caption: "Lyapunov",
	Shape: Shape{A: lowerOnly, X: Dominant}, Scale: matrices, Flops: cubic(1),
	Variants: sylv.LyapunovVariants(), block: matrixBlock,
	with: func(plan *flame.Plan, x *Operands) error {
		return sylv.SolveLyapunovWith(plan, x.A.Lower(), x.X.SymmetricUpper())
	},
	residual: func(c Dense, x *Operands) float64 {
		solution := mirrored{x.X.Matrix}
		return imbalance(x.N, product(c), product(x.A, solution), product(solution, x.A.T()))
	},
}
