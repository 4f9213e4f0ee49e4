package lapack

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack"

	"github.com/goflame/goflame/internal/testkit"
)

// estimators is what goflame and gonum have in common here.
type estimators interface {
	Dgecon(lapack.MatrixNorm, int, []float64, int, float64, []float64, []int) float64
	Dpocon(blas.Uplo, int, []float64, int, float64, []float64, []int) float64
	Dtrcon(lapack.MatrixNorm, blas.Uplo, blas.Diag, int, []float64, int, []float64, []int) float64
}

// An estimate is a call of an estimator for the matrix a·scale².
type estimate struct {
	name string
	kind lapack.MatrixNorm
	a    matrix
	run  func(by estimators, scale float64) float64
}

// estimates returns every way to call an estimator on the factors in lu.
func estimates(t *testing.T, rnd *rand.Rand, lu matrix) (all []estimate) {
	n := lu.Rows()
	add := func(name string, kind lapack.MatrixNorm, a matrix, workLen int, stored func(scale float64) matrix, call func(by estimators, a []float64, lda int, norm float64, work []float64, iwork []int) float64) {
		all = append(all, estimate{name, kind, a, func(by estimators, scale float64) float64 {
			o, release := guard(t, rnd, stored(scale))
			defer release()
			work, free := workspace(workLen)
			defer free()
			return call(by, o.Data, o.Stride, naiveNorm(kind, a)*scale*scale, work, make([]int, n))
		}})
	}
	l, u := part(lu, false, true), part(lu, true, false)
	for _, kind := range sums {
		add("Dgecon", kind, product(l, u), 4*n, func(scale float64) matrix {
			return weighted(lu, func(i, j int) float64 { return when(i > j, 1) + when(i <= j, scale*scale) })
		}, func(by estimators, a []float64, lda int, norm float64, work []float64, iwork []int) float64 {
			return by.Dgecon(kind, n, a, lda, norm, work, iwork)
		})
	}
	for _, uplo := range uplos {
		upper, factor := uplo == blas.Upper, u
		if !upper {
			factor = u.T()
		}
		add("Dpocon", lapack.MaxColumnSum, product(u.T(), u), 3*n, func(scale float64) matrix {
			return onlyPart(scaled(factor, scale), upper, false)
		}, func(by estimators, a []float64, lda int, norm float64, work []float64, iwork []int) float64 {
			return by.Dpocon(uplo, n, a, lda, norm, work, iwork)
		})
		for _, kind := range sums {
			add("Dtrcon", kind, factor, 3*n, func(scale float64) matrix {
				return onlyPart(scaled(factor, scale*scale), upper, false)
			}, func(by estimators, a []float64, lda int, _ float64, work []float64, iwork []int) float64 {
				return by.Dtrcon(kind, uplo, blas.NonUnit, n, a, lda, work, iwork)
			})
		}
	}
	return all
}

func data(a matrix) []float64 {
	s := make([]float64, 0, a.Rows()*a.Cols())
	for i := range a.Rows() {
		for j := range a.Cols() {
			s = append(s, *a.Ptr(i, j))
		}
	}
	return s
}

func gonumLU(a matrix) matrix {
	n, lu := a.Rows(), data(a)
	fallback{}.Dgetrf(n, n, lu, n, make([]int, n))
	return general(n, n, lu, n)
}

func trueReciprocal(kind lapack.MatrixNorm, a matrix) float64 {
	n := a.Rows()
	inverse := data(identity(n, n))
	fallback{}.Dgesv(n, n, data(a), n, make([]int, n), inverse, n)
	return 1 / naiveNorm(kind, a) / naiveNorm(kind, general(n, n, inverse, n))
}

func TestEstimates(t *testing.T) {
	testkit.EachISA(t, func(t *testing.T) {
		rnd := newRand()
		for _, n := range []int{1, 2, 3, 7, 16, 33, 70}[:sized(7, 4)] {
			for _, kappa := range []float64{2, 1e5} {
				for _, e := range estimates(t, rnd, gonumLU(withCondition(rnd, n, n, kappa))) {
					exact, got := trueReciprocal(e.kind, e.a), e.run(impl, 1)
					// A solve is accurate to n·ε·κ.
					slack := threshold * float64(n) * eps / exact
					if !(1-slack <= got/exact && got/exact < 10) {
						t.Errorf("%s, n = %d: got %g for %g", e.name, n, got, exact)
					}
					if theirs := e.run(fallback{}, 1); !(math.Abs(got/theirs-1) <= slack) {
						t.Errorf("%s, n = %d: got %g, and gonum %g", e.name, n, got, theirs)
					}
					for _, scale := range []float64{0x1p-490, 0x1p-200, 0x1p200, 0x1p505} {
						if scaled := e.run(impl, scale); !(math.Abs(scaled/got-1) <= slack) {
							t.Errorf("%s, n = %d: got %g, but %g when scaled by %g", e.name, n, got, scaled, scale*scale)
						}
					}
				}
			}
		}
	})
}

// bidiagonal has ones on its diagonal and −2 above, so its inverse has 2^(j−i).
func bidiagonal(n int) matrix {
	return build(n, n, func(i, j int) float64 { return when(i == j, 1) + when(j == i+1, -2) })
}

func TestEstimatesAtTheEndsOfTheRange(t *testing.T) {
	testkit.EachISA(t, func(t *testing.T) {
		rnd := newRand()
		for _, e := range estimates(t, rnd, identity(9, 9)) {
			if got := e.run(impl, 0x1p-520); !near(got, 1, 2*9) {
				t.Errorf("%s of a subnormal multiple of I: got %g", e.name, got)
			}
		}
		// At either scale the inverse alone is out of range.
		n := testkit.Fewer(200)
		e := estimates(t, rnd, bidiagonal(n))[0]
		for _, scale := range []float64{0x1p-490, 0x1p505} {
			if got, want := e.run(impl, scale), math.Ldexp(1, -n)/3; !near(got, want, 2*n) {
				t.Errorf("scaled by %g: got %g, want %g", scale*scale, got, want)
			}
		}
		for _, spoil := range []func(lu matrix){
			func(lu matrix) { *lu.Ptr(0, 0) = 0 },
			func(lu matrix) { *lu.Ptr(19, 19) = 0 },
			func(lu matrix) {
				testkit.Fill(lu, func(i, j int) float64 { return when(i <= j, 1) * math.Ldexp(1, 60*min(j-i-1, 0)) })
			},
		} {
			lu := gonumLU(random(rnd, 20, 20))
			spoil(lu)
			for _, e := range estimates(t, rnd, lu) {
				if got := e.run(impl, 1); got != 0 {
					t.Errorf("%s of a matrix that is singular, or whose inverse overflows: got %g", e.name, got)
				}
			}
		}
	})
}

func TestEstimatesRefuseNaNAndInf(t *testing.T) {
	rnd := newRand()
	for _, special := range []float64{math.NaN(), math.Inf(1)} {
		lu := gonumLU(random(rnd, 20, 20))
		*lu.Ptr(3, 11) = special
		for _, e := range estimates(t, rnd, lu) {
			if got := e.run(impl, 1); got > 0 {
				t.Errorf("%s with %g: got %g", e.name, special, got)
			}
		}
		if got := impl.Dtrcon(lapack.MaxRowSum, blas.Upper, blas.NonUnit, 20, data(lu), 20, make([]float64, 60), make([]int, 20)); got != 0 {
			t.Errorf("Dtrcon with %g: got %g", special, got)
		}
		if got := impl.Dgecon(lapack.MaxRowSum, 20, data(lu), 20, 1, make([]float64, 80), make([]int, 20)); got != 0 {
			t.Errorf("Dgecon with %g and a finite norm: got %g", special, got)
		}
	}
}

// Few matrices need the last steps of the search, so this tries many.
func TestEstimatesAreGonums(t *testing.T) {
	rnd := newRand()
	for trial := range sized(2000, 200) {
		n := 2 + trial%7
		lu, work, iwork := data(gonumLU(random(rnd, n, n))), nans(4*n), make([]int, n)
		got := impl.Dgecon(lapack.MaxColumnSum, n, lu, n, float64(n), work, iwork)
		want := fallback{}.Dgecon(lapack.MaxColumnSum, n, lu, n, float64(n), work, iwork)
		if !(math.Abs(got/want-1) <= threshold*float64(n)*eps/want) {
			t.Errorf("trial %d: got %g, and gonum %g", trial, got, want)
		}
	}
}
