package operation

import (
	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/lu"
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
	Shape: Shape{X: Dominant}, Scale: matrices, Flops: cubic(2. / 3),
	Variants: lu.UnpivotedVariants(), block: matrixBlock,
	with:     func(plan *flame.Plan, x *Operands) error { return lu.FactorUnpivotedWith(plan, x.X.Matrix) },
	baseline: func(x *Operands) { getrf(&theirs, x) },
	residual: func(a Dense, x *Operands) float64 {
		return imbalance(x.N, product(a), product(x.X.UnitLower(), x.X.Upper()))
	},
}

func getrf(lib *library, x *Operands) { lib.lapack.Dgetrf(x.N, x.N, x.X.Data, x.N, x.Pivots) }
