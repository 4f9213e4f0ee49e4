package lapack

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack"

	"github.com/goflame/goflame/internal/testkit"
)

// These sizes are past those at which work is cut into pieces.

func TestNormsInPieces(t *testing.T) {
	testkit.SkipIfShort(t)
	for _, size := range [][2]int{{731, 731}, {40000, 14}, {14, 40000}} {
		a := random(newRand(), size[0], size[1])
		checkNorms(t, newRand(), a)
		for _, kind := range []lapack.MatrixNorm{lapack.Frobenius, lapack.MaxColumnSum} {
			measure := func(procs int) (norm float64) {
				testkit.WithProcs(procs, func() {
					norm = impl.Dlange(kind, a.Rows(), a.Cols(), a.Elements(), a.RowStride(), make([]float64, a.Cols()))
				})
				return norm
			}
			if one := measure(1); measure(3) != one || measure(64) != one {
				t.Errorf("norm %c of %v depends on the threads", kind, size)
			}
		}
	}
}

func TestLongQROnAnyThreads(t *testing.T) {
	testkit.SkipIfShort(t)
	for _, size := range [][2]int{{9000, 27}, {2500, 270}, {420, 900}} {
		m, n := size[0], size[1]
		a, k := random(newRand(), m, n), min(m, n)
		var want matrix
		for _, procs := range []int{1, 3, 64} {
			factors, tau, work := testkit.Clone(a), make([]float64, k), make([]float64, n)
			testkit.WithProcs(procs, func() { impl.Dgeqrf(m, n, factors.Elements(), n, tau, work, n) })
			if procs > 1 {
				if !testkit.SameBits(factors, want) {
					t.Errorf("%v differs with %d threads", size, procs)
				}
				continue
			}
			want = factors
			r := testkit.Clone(a)
			impl.Dormqr(blas.Left, blas.Trans, m, n, k, factors.Elements(), n, tau, r.Elements(), n, work, n)
			for i := range k {
				for j := i; j < n; j++ {
					*r.Ptr(i, j) -= *factors.Ptr(i, j)
				}
			}
			if scaled := norm1(r) / (float64(m) * 0x1p-53 * norm1(a)); !(math.Abs(scaled) < threshold) {
				t.Errorf("%v: Qᵀ·A − R has a scaled norm of %g", size, scaled)
			}
		}
	}
}
