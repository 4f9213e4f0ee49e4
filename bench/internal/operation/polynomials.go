package operation

import (
	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/poly"
)

// Horner is the Routine of polynomials. No library has it, so native code is a loop in C.
const Horner = "horner"

const manyPoints = 1024

// Poly evaluates the n coefficients in A at the point in B.
var Poly = &Operation{
	Name: "Poly", Equation: "ψ = Σ a[i]·χⁱ", Routine: Horner, StandIn: "plain Go loop",
	Caption: "polynomial at one point",

	Shape: Shape{A: Column, B: points(1), X: points(1)},
	Scale: Scale{1000, []int{16, 1000}, []int{4, 8, 16, 31, 64, 100, 256, 500, 1000, 3000, 10000}},
	Flops: func(n float64) float64 { return 2 * n },

	Variants: poly.Variants(), block: 1,
	with: func(plan *flame.Plan, x *Operands) (err error) {
		x.X.Data[0], err = poly.EvalWith(plan, x.A.Data, x.B.Data[0])
		return err
	},
	direct:   func(x *Operands) { x.X.Data[0] = poly.Eval(x.A.Data, x.B.Data[0]) },
	baseline: func(x *Operands) { x.X.Data[0] = plainHorner(x.A.Data, x.B.Data[0]) },
	residual: polyResidual,
}

// PolyMany does so at many points.
var PolyMany = &Operation{
	Name: "PolyMany", Equation: "ψ = Σ a[i]·χⁱ at 1024 points", Routine: Horner, StandIn: "plain Go loop",
	Caption: "polynomial at 1024 points",

	Shape: Shape{A: Column, B: points(manyPoints), X: points(manyPoints)},
	Scale: Scale{16, []int{5, 33}, []int{3, 5, 9, 17, 33, 64, 100, 256}},
	Flops: func(n float64) float64 { return 2 * max(n-1, 1) * manyPoints },

	direct: func(x *Operands) { poly.EvalMany(x.X.Data, x.A.Data, x.B.Data) },
	baseline: func(x *Operands) {
		for i, point := range x.B.Data {
			x.X.Data[i] = plainHorner(x.A.Data, point)
		}
	},
	residual: polyResidual,
}

// plainHorner stands in for gonum, which has no polynomials.
func plainHorner(a []float64, x float64) float64 {
	y := a[len(a)-1]
	for k := len(a) - 2; k >= 0; k-- {
		y = y*x + a[k]
	}
	return y
}
