package eigen

import (
	"math"
	"math/rand/v2"
	"os"
	"testing"

	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/testkit"
)

// LAPACK's units, and its threshold for a residual in them.
const roundoff, mostResidual = 0x1p-53, 30

func isLongRun() bool { return os.Getenv("GOFLAME_LONG_TESTS") != "" }

func build(n int, element func(i, j int) float64) matrix {
	a := strided.Make[float64](n, n)
	for i := range n {
		for j := range n {
			*a.Ptr(i, j) = element(i, j)
		}
	}
	return a
}

func clone(a matrix) matrix { return build(a.Rows(), func(i, j int) float64 { return *a.Ptr(i, j) }) }

func when(holds bool, x float64) float64 {
	if holds {
		return x
	}
	return 0
}

func normal(rnd *rand.Rand, n int) matrix {
	return build(n, func(_, _ int) float64 { return rnd.NormFloat64() })
}

// disguised returns A after a similarity by two random reflectors.
func disguised(rnd *rand.Rand, a matrix) matrix {
	n := a.Rows()
	for range 2 {
		v, squares := make([]float64, n), 0.0
		for i := range v {
			v[i] = rnd.NormFloat64()
			squares += v[i] * v[i]
		}
		for _, side := range []matrix{a, a.T()} {
			for i := range n {
				var dot float64
				for j := range n {
					dot += *side.Ptr(i, j) * v[j]
				}
				for j := range n {
					*side.Ptr(i, j) -= 2 * dot / squares * v[j]
				}
			}
		}
	}
	return a
}

func jordan(n int) matrix {
	return build(n, func(i, j int) float64 { return when(j == i, 2) + when(j == i+1, 1) })
}

// coupledPairs has the eigenvalues ±i·(1 ± q/2) at order 4, and clusters like those at larger orders.
func coupledPairs(n int, q float64) matrix {
	return build(n, func(i, j int) float64 {
		return when(j == i+1 || i == j+1, float64(j-i)*[]float64{1, q}[min(i, j)%2])
	})
}

// graded has rows and columns that shrink or grow by up to the given power of two in all, and some zeros.
func graded(rnd *rand.Rand, n int, exponent float64) matrix {
	rows, cols, zeros := exponent*(2*rnd.Float64()-1), exponent*(2*rnd.Float64()-1), rnd.Float64()*float64(rnd.IntN(2))/2
	return build(n, func(i, j int) float64 {
		return when(rnd.Float64() >= zeros, rnd.NormFloat64()*math.Exp2((rows*float64(i)+cols*float64(j))/float64(n)))
	})
}

func scaledBy(factor float64) func(*rand.Rand, int) matrix {
	return func(rnd *rand.Rand, n int) matrix {
		return build(n, func(_, _ int) float64 { return factor * rnd.NormFloat64() })
	}
}

var kinds = []struct {
	name string
	make func(rnd *rand.Rand, n int) matrix
}{
	{"normal", normal},
	{"Jordan", func(_ *rand.Rand, n int) matrix { return jordan(n) }},
	{"lower Jordan", func(_ *rand.Rand, n int) matrix { return clone(jordan(n).T()) }},
	{"disguised Jordan", func(rnd *rand.Rand, n int) matrix { return disguised(rnd, jordan(n)) }},
	{"Jordan pairs", func(_ *rand.Rand, n int) matrix {
		return build(n, func(i, j int) float64 { return when(j == i^1, float64(j-i)) + when(j == i+2, 1) })
	}},
	{"companion", func(rnd *rand.Rand, n int) matrix {
		return build(n, func(i, j int) float64 { return when(i == 0, rnd.NormFloat64()) + when(i == j+1, 1) })
	}},
	{"cyclic", func(_ *rand.Rand, n int) matrix {
		return build(n, func(i, j int) float64 { return when(i == (j+1)%n, 1) })
	}},
	{"skew-symmetric", func(rnd *rand.Rand, n int) matrix {
		a := normal(rnd, n)
		return build(n, func(i, j int) float64 { return *a.Ptr(i, j) - *a.Ptr(j, i) })
	}},
	{"symmetric", func(rnd *rand.Rand, n int) matrix {
		a := normal(rnd, n)
		return build(n, func(i, j int) float64 { return *a.Ptr(i, j) + *a.Ptr(j, i) })
	}},
	{"coupled pairs", func(rnd *rand.Rand, n int) matrix { return coupledPairs(n, math.Pow(10, -6-10*rnd.Float64())) }},
	{"graded", func(rnd *rand.Rand, n int) matrix { return graded(rnd, n, 50) }},
	{"steeply graded", func(rnd *rand.Rand, n int) matrix { return graded(rnd, n, 450) }},
	{"badly scaled", func(rnd *rand.Rand, n int) matrix {
		exponents := rnd.Perm(n)
		return build(n, func(i, j int) float64 { return math.Ldexp(rnd.NormFloat64(), 400*(exponents[i]-exponents[j])/n) })
	}},
	{"sparse", func(rnd *rand.Rand, n int) matrix {
		return build(n, func(_, _ int) float64 { return when(rnd.IntN(n) < 2, float64(rnd.IntN(5)-2)) })
	}},
	{"ones", func(_ *rand.Rand, n int) matrix { return build(n, func(_, _ int) float64 { return 1 }) }},
	{"zero", scaledBy(0)},
	{"huge", scaledBy(0x1p1005)},
	{"tiny", scaledBy(0x1p-965)},
}

func norm1(a matrix) (largest float64) {
	for j := range a.Cols() {
		var sum float64
		for i := range a.Rows() {
			sum += math.Abs(*a.Ptr(i, j))
		}
		largest = max(largest, sum)
	}
	return largest
}

// checkEqualProducts holds ‖A·B − C·D‖₁, which it sums in doubled precision, to the threshold for the given size.
func checkEqualProducts(t *testing.T, what string, a, b, c, d matrix, size float64) {
	t.Helper()
	n := a.Rows()
	difference := norm1(build(n, func(i, j int) float64 {
		var sum testkit.Sum
		for k := range n {
			if y := *b.Ptr(k, j); y != 0 {
				sum.AddProduct(*a.Ptr(i, k), y)
			}
			if y := *d.Ptr(k, j); y != 0 {
				sum.AddProduct(-*c.Ptr(i, k), y)
			}
		}
		return sum.Distance(0)
	}))
	if residual := difference / size / (float64(n) * roundoff); difference != 0 && !(residual < mostResidual) {
		t.Errorf("order %d: %s is %.3g in LAPACK's units", n, what, residual)
	}
}
