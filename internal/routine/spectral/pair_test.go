package spectral

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/goflame/goflame/internal/base/strided"
)

// Small integers have the ties that random matrices lack.
func TestOrderTwoHasGonumsValuesAndSigns(t *testing.T) {
	work := make([]float64, SymmetricWork(2, true))
	for i := range 7 * 7 * 7 {
		for _, uplo := range []blas.Uplo{blas.Upper, blas.Lower} {
			a := []float64{float64(i%7 - 3), float64(i/7%7 - 3), math.NaN(), float64(i/49 - 3)}
			if uplo == blas.Lower {
				a[1], a[2] = a[2], a[1]
			}
			got, want := append(slices.Clone(a), 0, 0), append(slices.Clone(a), 0, 0)
			gonum.Implementation{}.Dsyev(lapack.EVCompute, uplo, 2, want, 2, want[4:], work, len(work))
			// LAPACK's threshold for a scaled residual, with a norm of at most 6.
			const tolerance = 30 * 2 * 0x1p-53 * 6
			if !Symmetric(strided.Over(got, 2, 2, 2, 1), uplo == blas.Upper, true, got[4:], work) ||
				!slices.EqualFunc(got, want, func(x, y float64) bool { return math.Abs(x-y) <= tolerance }) {
				t.Fatalf("%v gives the vectors and values %v, and gonum %v", a, got, want)
			}
		}
	}
}
