package lapack

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/blas"

	"github.com/goflame/goflame/internal/testkit"
)

// asBand returns kd diagonals beside the main one, of a triangle of a, with NaNs in the unused corner.
func asBand(a matrix, upper bool, kd int) matrix {
	return build(a.Rows(), kd+1, func(i, j int) float64 {
		if j += i; !upper {
			j -= kd
		}
		if j < 0 || j >= a.Rows() {
			return math.NaN()
		}
		return *a.Ptr(i, j)
	})
}

// fromBand returns the triangular matrix that a band stores.
func fromBand(band matrix, upper bool) matrix {
	return build(band.Rows(), band.Rows(), func(i, j int) float64 {
		if j -= i; !upper {
			j += band.Cols() - 1
		}
		if j < 0 || j >= band.Cols() {
			return 0
		}
		return *band.Ptr(i, j)
	})
}

// tapered weights a definite matrix by a definite band, which leaves it definite.
func tapered(a matrix, kd int) matrix {
	if kd == a.Rows()-1 {
		return a
	}
	return weighted(a, func(i, j int) float64 { return max(0, 1-math.Abs(float64(i-j))/float64(kd+1)) })
}

func TestBandedCholesky(t *testing.T) {
	useOurBLAS(t)
	eachDifficulty(t, func(t *testing.T, rnd *rand.Rand, d difficulty, n int) {
		dense := d.drawDefinite(rnd, n)
		for _, kd := range []int{n - 1, n / 4} {
			uplo := uplos[rnd.IntN(2)]
			a, upper := tapered(dense, kd), uplo == blas.Upper
			band, release := guard(t, rnd, asBand(a, upper, kd))
			defer release()
			if !impl.Dpbtrf(uplo, n, kd, band.Data, band.Stride) {
				t.Fatalf("%v, n = %d: not positive definite", d, n)
			}
			factor := fromBand(band.Matrix, upper)
			checkCholesky(t, either(upper, factor.T(), factor), a)
			checkSolution(t, rnd, a, func(x *testkit.Operand[float64]) {
				impl.Dpbtrs(uplo, n, kd, x.Cols(), band.Data, band.Stride, x.Data, x.Stride)
			})
			transposed, unit := rnd.IntN(2) == 0, rnd.IntN(2) == 0 && d.scale == 1 && d.grading == 0
			triangle := part(factor, upper, unit)
			checkSolution(t, rnd, either(transposed, triangle.T(), triangle), func(x *testkit.Operand[float64]) {
				impl.Dtbtrs(uplo, either(transposed, blas.Trans, blas.NoTrans), either(unit, blas.Unit, blas.NonUnit), n, kd, x.Cols(), band.Data, band.Stride, x.Data, x.Stride)
			})
			got := impl.Dpbcon(uplo, n, kd, band.Data, band.Stride, norm1(a), nans(3*n), make([]int, n))
			inverse := data(scaled(identity(n, n), d.scale))
			impl.Dpbtrs(uplo, n, kd, n, band.Data, band.Stride, inverse, n)
			if exact := d.scale / norm1(a) / norm1(general(n, n, inverse, n)); !(exact/threshold < got && got < exact*threshold) {
				t.Fatalf("%v, n = %d, kd = %d: Dpbcon gives %g for %g", d, n, kd, got, exact)
			}
		}
	})
}

func TestBandedRoutinesRefuseWhatTheyCannotDo(t *testing.T) {
	if b := []float64{1, 2}; impl.Dtbtrs(blas.Upper, blas.NoTrans, blas.NonUnit, 2, 1, 1, []float64{1, 1, 0, 1}, 2, b, 1) || b[0] != 1 || b[1] != 2 {
		t.Errorf("Dtbtrs passed over a zero, or left %v", b)
	}
	if impl.Dpbtrf(blas.Upper, 2, 1, []float64{1, 2, 4, 0}, 2) {
		t.Error("Dpbtrf factored a singular matrix")
	}
}

func TestPivotedCholesky(t *testing.T) {
	useOurBLAS(t)
	eachDifficulty(t, func(t *testing.T, rnd *rand.Rand, d difficulty, n int) {
		b := d.root().draw(rnd, n)
		for _, rows := range []int{n, (n + 1) / 2} {
			b, uplo := b.Block(0, 0, rows, n), uplos[rnd.IntN(2)]
			a, pivots := product(b.T(), b), make([]int, n)
			o, release := guard(t, rnd, onlyPart(a, uplo == blas.Upper, false))
			defer release()
			rank, _ := impl.Dpstrf(uplo, n, o.Data, o.Stride, pivots, -1, nans(2*n))
			u := part(either(uplo == blas.Upper, o.Matrix, o.T()).Block(0, 0, rank, n), true, false)
			permuted := build(n, n, func(i, j int) float64 { return *a.Ptr(pivots[i], pivots[j]) })
			checkSmall(t, "UᵀU − PᵀAP", distance(u.T(), u, permuted), n, norm1(a))
		}
	})
}
