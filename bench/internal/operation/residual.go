package operation

import (
	"math"
	"math/big"
	"math/rand/v2"
)

// A factor multiplies a vector, and its absolute value multiplies the vector's bound.
type factor func(probe) probe

// A probe is a vector and a bound on the magnitudes that went into it.
type probe struct{ value, bound []float64 }

func newProbe(n int) probe { return probe{make([]float64, n), make([]float64, n)} }

// A term is a product of factors. The empty one is the identity.
type term []factor

// elements returns the factor of the given size whose elements come from at.
func elements(rows, cols int, at func(i, j int) float64) factor {
	return func(x probe) probe {
		y := newProbe(rows)
		for i := range rows {
			for j := range cols {
				a := at(i, j)
				y.value[i] += a * x.value[j]
				y.bound[i] += math.Abs(a) * x.bound[j]
			}
		}
		return y
	}
}

// A view is a matrix of any structure.
type view interface {
	Rows() int
	Cols() int
	At(i, j int) float64
}

// mirrored is the symmetric matrix that has the upper triangle of another.
type mirrored struct{ view }

func (m mirrored) At(i, j int) float64 { return m.view.At(min(i, j), max(i, j)) }

func product(views ...view) (t term) {
	for _, v := range views {
		t = append(t, elements(v.Rows(), v.Cols(), v.At))
	}
	return t
}

// interchanges is the permutation that swaps rows i and pivots[i] in turn.
func interchanges(pivots []int) factor {
	return func(x probe) probe {
		for i, row := range pivots {
			x.value[i], x.value[row] = x.value[row], x.value[i]
			x.bound[i], x.bound[row] = x.bound[row], x.bound[i]
		}
		return x
	}
}

// imbalance returns ‖(left − Σ right)·v‖ over ‖(|left| + Σ |right|)·|v|‖ for a
// random v of cols elements. This takes O(n²) time and uses no library under test.
func imbalance(cols int, left term, right ...term) float64 {
	apply := func(t term) probe {
		x, rnd := newProbe(cols), rand.New(rand.NewPCG(1, 2))
		for i := range cols {
			x.bound[i] = 1 + rnd.Float64()
			x.value[i] = x.bound[i]
			if rnd.IntN(2) == 1 {
				x.value[i] = -x.value[i]
			}
		}
		for i := len(t) - 1; i >= 0; i-- {
			x = t[i](x)
		}
		return x
	}
	sum := apply(left)
	for _, t := range right {
		y := apply(t)
		for i := range y.value {
			sum.value[i] -= y.value[i]
			sum.bound[i] += y.bound[i]
		}
	}
	var distance, scale float64
	for i, v := range sum.value {
		distance, scale = max(distance, math.Abs(v)), max(scale, sum.bound[i])
	}
	return distance / scale
}

// polyResidual returns the largest error of some of the values in X, each over Σ|a[i]·xⁱ|.
func polyResidual(_ Dense, x *Operands) (worst float64) {
	const precision, samples = 128, 16
	step := len(x.X.Data) / samples
	if step%2 == 0 {
		step++ // an odd step meets every lane of a vector
	}
	// Stepping back from the end takes in the points that do not fill a vector.
	for i := len(x.X.Data) - 1; i >= 0; i -= step {
		point, got := x.B.Data[i], x.X.Data[i]
		if math.IsNaN(got) {
			return got
		}
		exact, scale := new(big.Float).SetPrec(precision), 0.0
		for k := x.N - 1; k >= 0; k-- {
			exact.Mul(exact, big.NewFloat(point)).Add(exact, big.NewFloat(x.A.Data[k]))
			scale = scale*math.Abs(point) + math.Abs(x.A.Data[k])
		}
		distance, _ := exact.Sub(exact, big.NewFloat(got)).Float64()
		worst = max(worst, math.Abs(distance)/scale)
	}
	return worst
}

// residualBound allows 2n roundings for the operation and 2n for measuring its residual.
func residualBound(n int) float64 { return 4 * float64(n+2) * 0x1p-53 }
