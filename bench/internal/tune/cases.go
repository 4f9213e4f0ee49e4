package tune

import (
	"math/rand/v2"
	"slices"

	"github.com/goflame/goflame/bench/internal/operation"
	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/chol"
	"github.com/goflame/goflame/flame/lu"
	"github.com/goflame/goflame/flame/trinv"
	"github.com/goflame/goflame/flame/trmm"
	"github.com/goflame/goflame/flame/trsm"
	"github.com/goflame/goflame/flame/ttmm"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/kernel"
	"github.com/goflame/goflame/internal/plans"
)

// A subject is a case of the table, with what may serve it and how to time that.
type subject struct {
	plans.Case
	// variants must all cut the dimension that the case is looked up by, or the default would never end.
	variants   []flame.Variant
	directUpTo int   // the largest size to try plans.Direct at
	tiled      int   // the variant that plans.Tiles runs, if it has one
	fallback   int   // the variant for operands that those methods cannot take
	blocks     []int // if set, the block sizes to try at every size
	leafOrder  int   // if set, the size up to which a kernel does the work
	largest    int   // if set, the size from which one rule serves
	calls      []call
}

// A call reaches a case through a default entry point.
type call struct {
	operation.Shape
	run func(x *operation.Operands)
}

// subjects has each case after those that it calls.
var subjects = []subject{
	{Case: plans.SolveRows, variants: trsm.VecVariants(), blocks: vectorBlocks, directUpTo: threshold.CallSubstitute, fallback: 1, calls: []call{
		{operation.Trsv.Shape, func(x *operation.Operands) { trsm.Left(x.A.Lower(), x.X.Matrix) }},
		{operation.Trsv.Shape, func(x *operation.Operands) { trsm.Left(x.A.Upper(), x.X.Matrix) }},
	}},
	{Case: plans.SolveColumns, variants: trsm.VecVariants(), blocks: vectorBlocks, directUpTo: threshold.CallSubstitute, fallback: 2, calls: []call{
		{operation.Trsv.Shape, func(x *operation.Operands) { trsm.Left(x.A.Upper().T(), x.X.Matrix) }},
		{operation.Trsv.Shape, func(x *operation.Operands) { trsm.Left(x.A.Lower().T(), x.X.Matrix) }},
	}},
	{Case: plans.Solve, variants: named(trsm.Variants(), "lazy", "eager"), directUpTo: threshold.CallTriangle, fallback: 1, calls: []call{
		{wideSides, func(x *operation.Operands) { trsm.Left(x.A.Lower(), x.X.Matrix) }},
		{tallSides, func(x *operation.Operands) { trsm.Right(x.X.Matrix, x.A.Upper()) }},
	}},
	{Case: plans.FactorPanel, variants: lu.Variants(), largest: 256, calls: []call{
		{byColumns(operation.Square), factorTransposed},
		{byColumns(tall), factorTransposed},
	}},
	{Case: plans.FactorTall, variants: lu.Variants(), directUpTo: 256, tiled: lu.RightLooking, fallback: 4, largest: 512, calls: []call{
		{operation.Shape{X: aroundPanel}, func(x *operation.Operands) {
			x.Err = lu.Factor(x.X.Slice(0, x.X.Rows(), 0, x.N), x.Pivots[:x.N])
		}},
		{operation.Shape{X: tall}, factor},
	}},
	{Case: plans.Factor, variants: lu.Variants(), directUpTo: threshold.CallSmallLU, tiled: lu.RightLooking, fallback: 4, calls: []call{
		byDefault(operation.LU),
		{operation.Shape{X: leftHalf}, factor},
	}},
	{Case: plans.Unpivoted, variants: lu.UnpivotedVariants(), tiled: lu.UnpivotedRightLooking, calls: []call{byDefault(operation.LUUnpivoted)}},
	{Case: plans.Multiply, variants: named(trmm.Variants(), "lazy", "eager"), directUpTo: threshold.CallTriangle, fallback: 1, calls: []call{
		{wideSides, func(x *operation.Operands) { trmm.Left(x.A.Lower(), x.X.Matrix) }},
		{tallSides, func(x *operation.Operands) { trmm.Right(x.X.Matrix, x.A.Upper()) }},
	}},
	{Case: plans.Cholesky, variants: chol.Variants(), directUpTo: threshold.CallCholesky, tiled: chol.RightLooking, fallback: 1, leafOrder: kernel.TriangleOrder, calls: []call{
		byDefault(operation.Chol),
		{operation.Chol.Shape, func(x *operation.Operands) { x.Err = chol.Factor(x.X.SymmetricLower()) }},
	}},
	// These variants differ in their error bounds, so speed alone must not choose among them.
	{Case: plans.Invert, variants: trinv.Variants()[:1], directUpTo: threshold.CallInverse, tiled: trinv.ByRows, fallback: 1, leafOrder: kernel.TriangleOrder, calls: []call{
		byDefault(operation.Trinv),
		{operation.Trinv.Shape, func(x *operation.Operands) { x.Err = trinv.Invert(x.X.Lower()) }},
	}},
	{Case: plans.TransposeMultiply, variants: ttmm.Variants(), tiled: ttmm.Eager, leafOrder: threshold.SmallTtmm, calls: []call{
		byDefault(operation.Ttmm),
		{operation.Ttmm.Shape, func(x *operation.Operands) { x.Err = ttmm.Multiply(x.X.Lower()) }},
	}},
}

var vectorBlocks = []int{8, 12, 16, 24, 32, 48, 64, 128}

func byDefault(op *operation.Operation) call { return call{op.Shape, op.Default().Run} }

func named(all []flame.Variant, names ...string) []flame.Variant {
	return slices.DeleteFunc(all, func(v flame.Variant) bool { return !slices.Contains(names, v.Name) })
}

// mostSides is enough right-hand sides to show the speed of any more.
const mostSides = 512

var (
	wideSides = operation.Shape{A: operation.Dominant, X: func(n int, rnd *rand.Rand) operation.Dense {
		return operation.Random(n, min(n, mostSides), rnd)
	}}
	tallSides = operation.Shape{A: operation.Dominant, X: func(n int, rnd *rand.Rand) operation.Dense {
		return operation.Random(min(n, mostSides), n, rnd)
	}}
)

// leftHalf draws what halving makes of a square, while that is a likely plan.
func leftHalf(n int, rnd *rand.Rand) operation.Dense { return operation.Random(n+min(n, 384), n, rnd) }

// aroundPanel draws a matrix whose first n columns are the panel. Its rows are a
// power of two apart and crowd the same cache sets, which is when copying pays most.
func aroundPanel(n int, rnd *rand.Rand) operation.Dense {
	return operation.Random(threshold.LUTallRatio*n+200, max(n, 512), rnd)
}

// tall draws a panel such as a large factorization has.
func tall(n int, rnd *rand.Rand) operation.Dense { return operation.Random(4*n+600, n, rnd) }

// byColumns stores the transpose of what maker draws.
func byColumns(maker operation.Maker) operation.Shape {
	return operation.Shape{X: func(n int, rnd *rand.Rand) operation.Dense {
		a := maker(n, rnd)
		return operation.Random(a.Cols(), a.Rows(), rnd)
	}}
}

func factor(x *operation.Operands)           { x.Err = lu.Factor(x.X.Matrix, x.Pivots) }
func factorTransposed(x *operation.Operands) { x.Err = lu.Factor(x.X.T(), x.Pivots) }
