package lapack

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack"

	"github.com/goflame/goflame/internal/testkit"
)

var (
	uplos = []blas.Uplo{blas.Upper, blas.Lower}
	diags = []blas.Diag{blas.NonUnit, blas.Unit}
	sums  = []lapack.MatrixNorm{lapack.MaxColumnSum, lapack.MaxRowSum}
)

func naiveNorm(kind lapack.MatrixNorm, a matrix) float64 {
	switch kind {
	case lapack.MaxColumnSum:
		return norm1(a)
	case lapack.MaxRowSum:
		return norm1(a.T())
	}
	largest := 0.0
	for i := range a.Rows() {
		largest = max(largest, norm1(a.Block(i, 0, 1, a.Cols())))
	}
	if kind == lapack.MaxAbs || largest == 0 || !(largest <= math.MaxFloat64) {
		return largest
	}
	squares := 0.0
	for i := range a.Rows() {
		for j := range a.Cols() {
			squares += math.Pow(*a.Ptr(i, j)/largest, 2)
		}
	}
	return largest * math.Sqrt(squares)
}

// onlyPart returns a with NaNs outside its upper or lower trapezoid.
func onlyPart(a matrix, upper, unit bool) matrix {
	return weighted(a, func(i, j int) float64 {
		if i == j && unit || i != j && i < j != upper {
			return math.NaN()
		}
		return 1
	})
}

func checkNorms(t *testing.T, rnd *rand.Rand, a matrix) {
	m, n := a.Rows(), a.Cols()
	work, free := workspace(n)
	defer free()
	check := func(name string, stored, meant matrix, routine func(kind lapack.MatrixNorm, a []float64, lda int, work []float64) float64) {
		o, release := guard(t, rnd, stored)
		defer release()
		work := work[n-stored.Cols():]
		// Both sums round, and squaring doubles what the scaling adds.
		for kind, roundings := range map[lapack.MatrixNorm]int{lapack.MaxAbs: 0, lapack.MaxColumnSum: 2 * m, lapack.MaxRowSum: 2 * n, lapack.Frobenius: m*n + 6} {
			if got, want := routine(kind, o.Data, o.Stride, work), naiveNorm(kind, meant); !near(got, want, roundings) {
				t.Fatalf("%s, norm %c of %d×%d: got %g, want %g", name, kind, m, n, got, want)
			}
		}
	}
	check("Dlange", a, a, func(kind lapack.MatrixNorm, a []float64, lda int, work []float64) float64 {
		return impl.Dlange(kind, m, n, a, lda, work)
	})
	for _, uplo := range uplos {
		upper, k := uplo == blas.Upper, min(m, n)
		for _, diag := range diags {
			unit := diag == blas.Unit
			check(fmt.Sprintf("Dlantr %c%c", uplo, diag), onlyPart(a, upper, unit), part(a, upper, unit), func(kind lapack.MatrixNorm, a []float64, lda int, work []float64) float64 {
				return impl.Dlantr(kind, uplo, diag, m, n, a, lda, work)
			})
		}
		symmetric := build(k, k, func(i, j int) float64 { return *a.Ptr(min(i, j), max(i, j)) })
		check(fmt.Sprintf("Dlansy %c", uplo), onlyPart(symmetric, upper, false), symmetric, func(kind lapack.MatrixNorm, a []float64, lda int, work []float64) float64 {
			return impl.Dlansy(kind, uplo, k, a, lda, work)
		})
	}
}

func TestNorms(t *testing.T) { eachMatrix(t, checkNorms) }

func TestNormsNoticeEveryElement(t *testing.T) {
	testkit.EachISA(t, func(t *testing.T) {
		rnd := newRand()
		for n := 1; n <= 70; n += 1 + sized(0, 10) {
			for _, special := range [][]float64{{-9}, {math.NaN()}, {math.Inf(-1)}, {math.Inf(1), math.NaN()}} {
				a := random(rnd, 2, n)
				for i, x := range special {
					*a.Ptr(i, []int{n - 1, rnd.IntN(n)}[rnd.IntN(2)]) = x
				}
				checkNorms(t, rnd, a)
			}
		}
	})
	rnd := newRand()
	checkNorms(t, rnd, weighted(random(rnd, 1, sized(33000, 100)), func(_, j int) float64 { return float64(j) }))
}

func TestFrobeniusOfSubnormals(t *testing.T) {
	const tiny = 0x1p-1074
	a := []float64{3 * tiny, 0, 0, 0, 0, 0, 0, 0, 0, -4 * tiny}
	if got := impl.Dlange(lapack.Frobenius, 2, 5, a, 5, nil); got != 5*tiny {
		t.Errorf("got %g, want %g", got, 5*tiny)
	}
}

func TestNormsOfSmallSquares(t *testing.T) {
	testkit.EachISA(t, func(t *testing.T) {
		rnd := newRand()
		for n := 1; n <= 33; n += 1 + n/6 {
			for _, special := range []float64{-9, math.NaN(), math.Inf(-1), 0x1p600} {
				a := random(rnd, n, n)
				*a.Ptr(rnd.IntN(n), rnd.IntN(n)) = special
				checkNorms(t, rnd, a)
			}
			checkNorms(t, rnd, scaled(random(rnd, n, n), 0x1p-600))
		}
	})
}
