package lapack

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/lapack"

	"github.com/goflame/goflame/internal/testkit"
)

func TestDsyev(t *testing.T) {
	onEachMatrix(t, true, func(t *testing.T, rnd *rand.Rand, _ matrix, o *testkit.Operand[float64]) {
		n, h := o.Rows(), half{o, o.Rows()%2 == 0, false}
		a, w, alone, work := h.symmetric(), zeros(n), zeros(n), someWork(rnd, 3*n-1)
		if !impl.Dsyev(lapack.EVCompute, h.uplo(), n, o.Data, o.Stride, w, work, len(work)) ||
			!impl.Dsyev(lapack.EVNone, h.uplo(), n, data(a), n, alone, work, 3*n-1) {
			t.Fatalf("n = %d: no convergence", n)
		}
		checkOrthonormal(t, o.Matrix)
		checkSmall(t, "V·Λ·Vᵀ − A", distance(timesDiagonal(o.Matrix, w), o.T(), a), n, norm1(a))
		checkSameSpectrum(t, alone, w, a)
	})
}

func TestDgesvd(t *testing.T) {
	jobs := []lapack.SVDJob{lapack.SVDStore, lapack.SVDAll, lapack.SVDNone}
	onEachMatrix(t, false, func(t *testing.T, rnd *rand.Rand, a matrix, o *testkit.Operand[float64]) {
		m, n, k := a.Rows(), a.Cols(), min(a.Rows(), a.Cols())
		decompose := func(jobU, jobVT lapack.SVDJob, a []float64, lda int) (u matrix, s []float64, v matrix) {
			left, vt := output(t, rnd, true, m, singularVectors(jobU, m, k)), output(t, rnd, true, singularVectors(jobVT, n, k), n)
			s, work := zeros(k), someWork(rnd, 3*k+max(m, n, 2*k))
			if !impl.Dgesvd(jobU, jobVT, m, n, a, lda, s, left.Data, left.Stride, vt.Data, vt.Stride, work, len(work)) {
				t.Fatalf("%d×%d: no convergence", m, n)
			}
			checkOrthonormal(t, left.Matrix)
			checkOrthonormal(t, vt.T())
			return left.Matrix, s, vt.T()
		}
		u, s, v := decompose(jobs[rnd.IntN(2)], jobs[rnd.IntN(2)], o.Data, o.Stride)
		checkSmall(t, "U·Σ·Vᵀ − A", distance(timesDiagonal(u.Block(0, 0, m, k), s), v.Block(0, 0, n, k).T(), a), max(m, n), norm1(a))
		one := []lapack.SVDJob{jobs[rnd.IntN(3)], lapack.SVDNone, jobs[rnd.IntN(3)]}[rnd.IntN(2):]
		_, alone, _ := decompose(one[0], one[1], data(a), n)
		checkSameSpectrum(t, alone, s, a)
	})
}

func TestDgeev(t *testing.T) {
	onEachMatrix(t, true, func(t *testing.T, rnd *rand.Rand, a matrix, o *testkit.Operand[float64]) {
		n := a.Rows()
		sides := rnd.IntN(4)
		left, right := output(t, rnd, sides&1 > 0, n, n), output(t, rnd, sides&2 > 0, n, n)
		jobLeft, jobRight := either(left.Empty(), lapack.LeftEVNone, lapack.LeftEVCompute), either(right.Empty(), lapack.RightEVNone, lapack.RightEVCompute)
		re, im, work := zeros(n), zeros(n), someWork(rnd, (3+min(sides, 1))*n)
		if impl.Dgeev(jobLeft, jobRight, n, o.Data, o.Stride, re, im, left.Data, left.Stride, right.Data, right.Stride, work, len(work)) != 0 {
			t.Fatalf("n = %d: no convergence", n)
		}
		// A complex pair is a 2×2 block.
		values := build(n, n, func(i, j int) float64 {
			return when(i == j, re[i]) + when(j == i+1 && im[i] > 0 || j == i-1 && im[i] < 0, im[i])
		})
		checkVectors := func(a, v, values matrix) {
			if !v.Empty() {
				checkSmall(t, "A·V − V·Λ", distance(a, v, product(v, values)), n, norm1(a)*norm1(v))
				checkNormalized(t, v, im)
			}
		}
		checkVectors(a, right.Matrix, values)
		checkVectors(a.T(), left.Matrix, values.T())
		excess := 0.0
		for i := range n {
			excess += re[i] - *a.Ptr(i, i)
		}
		checkSmall(t, "ΣΛ − trace", byRows(1, excess), n*n, norm1(a))
	})
}

// checkNormalized requires eigenvectors of length 1, whose largest element is real.
func checkNormalized(t *testing.T, v matrix, im []float64) {
	t.Helper()
	n := v.Rows()
	for j := range n {
		if im[j] < 0 {
			continue
		}
		var squares, largest, largestReal float64
		for i := range n {
			x, y := *v.Ptr(i, j), 0.0
			if im[j] > 0 {
				y = *v.Ptr(i, j+1)
			}
			size := x*x + y*y
			squares, largest, largestReal = squares+size, max(largest, size), max(largestReal, when(y == 0, size))
		}
		if !near(squares, 1, threshold*n) || !near(largestReal, largest, threshold) {
			t.Fatalf("n = %d: vector %d has squares that sum to %g, the largest %g, the largest real one %g", n, j, squares, largest, largestReal)
		}
	}
}
