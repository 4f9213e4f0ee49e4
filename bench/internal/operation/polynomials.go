package operation

import (
	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/poly"
)

const manyPoints = 1024

// Poly evaluates the n coefficients in A at the point in B.
var Poly = &Operation{
	Name: "Poly", Equation: "ψ = Σ a[i]·χⁱ", Routine: "horner",
	Shape: Shape{A: Column, B: points(1), X: points(1)},
	Scale: Scale{1000, []int{16, 1000}, []int{4, 8, 16, 31, 64, 100, 256, 500, 1000, 3000, 10000}},
	Flops: func(n float64) float64 { return 2 * n },

	Variants: poly.Variants(), block: 1,
	with: func(plan *flame.Plan, x *Operands) (err error) {
		if plan == nil {
			x.X.Data[0] = poly.Eval(x.A.Data, x.B.Data[0])
			return nil
		}
		x.X.Data[0], err = poly.EvalWith(plan, x.A.Data, x.B.Data[0])
		return err
	},
	baseline: plainHorner,
	residual: polyResidual,
}

// PolyMany does so at many points.
var PolyMany = &Operation{
	Name: "PolyMany", Equation: "ψ = Σ a[i]·χⁱ at 1024 points", Routine: "horner-many",
	Shape: Shape{A: Column, B: points(manyPoints), X: points(manyPoints)},
	Scale: Scale{16, []int{5, 33}, []int{3, 5, 9, 17, 33, 64, 100, 256}},
	Flops: func(n float64) float64 { return 2 * max(n-1, 1) * manyPoints },

	with: func(_ *flame.Plan, x *Operands) error {
		poly.EvalMany(x.X.Data, x.A.Data, x.B.Data)
		return nil
	},
	baseline: plainHorner,
	residual: polyResidual,
}

// plainHorner stands in for gonum, which has no polynomials.
func plainHorner(x *Operands) {
	a := x.A.Data
	for i, point := range x.B.Data {
		y := a[len(a)-1]
		for k := len(a) - 2; k >= 0; k-- {
			y = y*point + a[k]
		}
		x.X.Data[i] = y
	}
}
