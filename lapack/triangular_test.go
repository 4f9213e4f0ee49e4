package lapack

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/blas"

	sizes "github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/testkit"
)

// eachTriangle runs test on the R of a matrix of every difficulty, which has its
// singular values. A unit triangle is that with its rows scaled.
func eachTriangle(t *testing.T, test func(t *testing.T, rnd *rand.Rand, d difficulty, h half)) {
	eachDifficulty(t, func(t *testing.T, rnd *rand.Rand, d difficulty, n int) {
		r := data(d.draw(rnd, n))
		fallback{}.Dgeqr2(n, n, r, n, make([]float64, n), make([]float64, n))
		for _, upper := range []bool{false, true} {
			a, unit := general(n, n, r, n), rnd.IntN(3) == 0
			if unit {
				a = build(n, n, func(i, j int) float64 { return r[i*n+j] / r[i*n+i] })
			}
			if !upper {
				a = a.T()
			}
			h, release := guardHalf(t, rnd, a, upper, unit)
			test(t, rnd, d, h)
			release()
		}
	})
}

func TestDtrtrsAndDtrtri(t *testing.T) {
	eachTriangle(t, func(t *testing.T, rnd *rand.Rand, d difficulty, h half) {
		a, n, ok := h.triangular(), h.Rows(), true
		for i, trans := range []blas.Transpose{blas.NoTrans, blas.Trans} {
			checkSolution(t, rnd, []matrix{a, a.T()}[i], func(x *testkit.Operand[float64]) {
				ok = impl.Dtrtrs(h.uplo(), trans, h.diag(), n, x.Cols(), h.Data, h.Stride, x.Data, x.Stride) && ok
			})
		}
		if !impl.Dtrtri(h.uplo(), h.diag(), n, h.Data, h.Stride) || !ok {
			t.Fatalf("%v, n = %d: singular", d, n)
		}
		checkInverses(t, "A·A⁻¹ − I", a, h.triangular())
		checkInverses(t, "A⁻¹·A − I", h.triangular(), a)
	})
}

func TestDlauum(t *testing.T) {
	eachDifficulty(t, func(t *testing.T, rnd *rand.Rand, d difficulty, n int) {
		h, release := guardHalf(t, rnd, d.root().draw(rnd, n), rnd.IntN(2) == 0, false)
		defer release()
		l := h.lower()
		impl.Dlauum(h.uplo(), n, h.Data, h.Stride)
		sizes := build(n, n, func(i, j int) float64 { return math.Abs(*l.Ptr(i, j)) })
		checkColumns(t, "Lᵀ·L − X", distance(l.T(), l, h.symmetric()), n, product(sizes.T(), sizes))
	})
}

func TestDgetri(t *testing.T) {
	check := func(t *testing.T, rnd *rand.Rand, d difficulty, n int) {
		a, ipiv := d.draw(rnd, n), make([]int, n)
		x, release := guard(t, rnd, a)
		defer release()
		work, free := workspace(n)
		defer free()
		if !impl.Dgetrf(n, n, x.Data, x.Stride, ipiv) || !impl.Dgetri(n, x.Data, x.Stride, ipiv, work, n) {
			t.Fatalf("%v, n = %d: singular", d, n)
		}
		checkInverses(t, "A⁻¹·A − I", x.Matrix, a)
	}
	eachDifficulty(t, check)
	check(t, newRand(), difficulties[2], sized(sizes.InverseCols+19, 20))
}

func TestSingularTrianglesAreLeftAlone(t *testing.T) {
	const n = 20
	for _, zero := range []int{0, 11, n - 1} {
		s := newState(tame(n))
		s.a[zero*n+zero] = 0
		before := s.outputs()
		for name, ok := range map[string]bool{
			"Dtrtri": impl.Dtrtri(blas.Lower, blas.NonUnit, n, s.a, n),
			"Dtrtrs": impl.Dtrtrs(blas.Upper, blas.Trans, blas.NonUnit, n, n, s.a, n, s.b, n),
			"Dpotri": impl.Dpotri(blas.Upper, n, s.a, n),
			"Dgetri": impl.Dgetri(n, s.a, n, s.ipiv, s.work, n),
		} {
			if ok || !testkit.SameBits(s.outputs(), before) {
				t.Errorf("%s with a zero at %d: ok = %t, or something was written", name, zero, ok)
			}
		}
	}
}

func TestSolvesWithASubnormalDiagonal(t *testing.T) {
	testkit.EachISA(t, func(t *testing.T) {
		for _, n := range []int{1, 3, 9, 40} {
			a, ipiv := data(scaled(identity(n, n), 0x1p-1040)), make([]int, n)
			for name, solve := range map[string]func(a, b []float64){
				"Dtrtrs": func(a, b []float64) { impl.Dtrtrs(blas.Upper, blas.NoTrans, blas.NonUnit, n, n, a, n, b, n) },
				"Dgesv":  func(a, b []float64) { impl.Dgesv(n, n, a, n, ipiv, b, n) },
				"Dpotrs": func(a, b []float64) { impl.Dpotrf(blas.Lower, n, a, n); impl.Dpotrs(blas.Lower, n, n, a, n, b, n) },
			} {
				x := slices.Clone(a)
				if solve(slices.Clone(a), x); !slices.Equal(x, data(identity(n, n))) {
					t.Errorf("%s, n = %d: A⁻¹·A is not I", name, n)
				}
			}
		}
	})
}

func TestPivotsOutOfRange(t *testing.T) {
	for _, pivot := range []int{-1, 3, math.MaxInt} {
		s := newState(tame(3))
		s.ipiv[0], s.ipiv[2] = 1, pivot
		before := s.outputs()
		for _, name := range []string{"Dgetrs", "Dgetri"} {
			if got := complaintOf(func() { routines[name](s) }); got != badIpiv || !testkit.SameBits(s.outputs(), before) {
				t.Errorf("%s with pivot %d: panicked with %q, or wrote", name, pivot, got)
			}
		}
	}
}

func complaintOf(f func()) (complaint string) {
	defer func() {
		if value := recover(); value != nil {
			complaint = fmt.Sprint(value)
		}
	}()
	f()
	return ""
}

func TestDtrtrsGivesNoNegativeZero(t *testing.T) {
	for _, n := range []int{1, 17, 1100} {
		b := zeros(n)
		if !impl.Dtrtrs(blas.Upper, blas.NoTrans, blas.NonUnit, 1, n, []float64{-2}, 1, b, n) || slices.ContainsFunc(b, math.Signbit) {
			t.Errorf("the solution is %v", b)
		}
		b = zeros(2 * n)
		if !impl.Dtrtrs(blas.Lower, blas.Trans, blas.NonUnit, 2, n, []float64{-2, 0, 1, -3}, 2, b, n) || slices.ContainsFunc(b, math.Signbit) {
			t.Errorf("the solution of order two is %v", b)
		}
	}
}
