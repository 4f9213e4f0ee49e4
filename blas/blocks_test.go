package blas

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/gonum"

	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/gemm"
	"github.com/goflame/goflame/internal/testkit"
)

// The parts are small integers, so every order of summing gives the same result.
func TestComplexGemmAcrossItsBlocks(t *testing.T) {
	defer func(size int) { gemm.SecondCache = size }(gemm.SecondCache)
	gemm.SecondCache = 256 << 10
	rnd := rand.New(rand.NewPCG(3, 3))
	integers := func(n int) []complex128 {
		z := make([]complex128, n)
		for i := range z {
			z[i] = complex(float64(rnd.IntN(7)-3), float64(rnd.IntN(7)-3))
		}
		return z
	}
	testkit.EachISA(t, func(t *testing.T) {
		for _, size := range [][3]int{{29, 41, threshold.ComplexTerms + 3}, {7, threshold.ComplexCols + 5, 30}, {threshold.ComplexRows + 1, 3, 5}} {
			for _, op := range []blas.Transpose{blas.NoTrans, blas.ConjTrans} {
				m, n, k := size[0], size[1], size[2]
				a, b, got := integers(m*k), integers(k*n), integers(m*n)
				_, lda := stored(op != blas.NoTrans, m, k)
				_, ldb := stored(op != blas.NoTrans, k, n)
				want := slices.Clone(got)
				Implementation{}.Zgemm(op, op, m, n, k, 2-1i, a, lda, b, ldb, 3, got, n)
				gonum.Implementation{}.Zgemm(op, op, m, n, k, 2-1i, a, lda, b, ldb, 3, want, n)
				if !slices.Equal(got, want) {
					t.Errorf("%d×%d×%d with %c differs from gonum's", m, n, k, op)
				}
			}
		}
	})
}
