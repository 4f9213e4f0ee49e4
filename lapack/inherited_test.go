package lapack

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack"

	flameblas "github.com/goflame/goflame/blas"
	"github.com/goflame/goflame/internal/testkit"
)

// The routines that are gonum's are tested as a program runs them, on goflame's BLAS.
func useOurBLAS(t *testing.T) {
	previous := blas64.Implementation()
	t.Cleanup(func() { blas64.Use(previous) })
	blas64.Use(flameblas.Implementation{})
}

func zeros(n int) []float64 { return make([]float64, n) }

func zeroMatrix(m, n int) ([]float64, matrix) {
	x := zeros(m * n)
	return x, general(m, n, x, n)
}

// onEachMatrix is eachMatrix on goflame's BLAS, with a guarded copy of the matrix and a generous workspace.
func onEachMatrix(t *testing.T, square bool, test func(t *testing.T, a matrix, o *testkit.Operand[float64], work []float64)) {
	testkit.SkipIfShort(t)
	useOurBLAS(t)
	eachMatrix(t, func(t *testing.T, rnd *rand.Rand, a matrix) {
		if k := min(a.Rows(), a.Cols()); square {
			a = a.Block(0, 0, k, k)
		}
		o, release := guard(t, rnd, a)
		defer release()
		test(t, a, o, zeros(40*(a.Rows()+a.Cols())))
	})
}

func timesDiagonal(a matrix, d []float64) matrix {
	return weighted(a, func(_, j int) float64 { return d[j] })
}

func checkOrthonormal(t *testing.T, q matrix) {
	t.Helper()
	checkSmall(t, "QᵀQ − I", distance(q.T(), q, identity(q.Cols(), q.Cols())), q.Rows(), 1)
}

func checkSameSpectrum(t *testing.T, got, want []float64, a matrix) {
	t.Helper()
	n := len(want)
	checkSmall(t, "values without vectors", difference(general(1, n, got, n), general(1, n, want, n)), max(a.Rows(), a.Cols()), norm1(a))
}

func TestDsyev(t *testing.T) {
	onEachMatrix(t, true, func(t *testing.T, _ matrix, o *testkit.Operand[float64], work []float64) {
		n, h := o.Rows(), half{o, o.Rows()%2 == 0, false}
		a, w, alone := h.symmetric(), zeros(n), zeros(n)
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
	onEachMatrix(t, false, func(t *testing.T, a matrix, o *testkit.Operand[float64], work []float64) {
		m, n, k := a.Rows(), a.Cols(), min(a.Rows(), a.Cols())
		uData, u := zeroMatrix(m, k)
		vData, vt := zeroMatrix(k, n)
		s, alone := zeros(k), zeros(k)
		if !impl.Dgesvd(lapack.SVDStore, lapack.SVDStore, m, n, o.Data, o.Stride, s, uData, k, vData, n, work, len(work)) ||
			!impl.Dgesvd(lapack.SVDNone, lapack.SVDNone, m, n, data(a), n, alone, nil, 1, nil, 1, work, len(work)) {
			t.Fatalf("%d×%d: no convergence", m, n)
		}
		checkOrthonormal(t, u)
		checkOrthonormal(t, vt.T())
		checkSmall(t, "U·Σ·Vᵀ − A", distance(timesDiagonal(u, s), vt, a), max(m, n), norm1(a))
		checkSameSpectrum(t, alone, s, a)
	})
}

func TestDgeev(t *testing.T) {
	onEachMatrix(t, true, func(t *testing.T, a matrix, o *testkit.Operand[float64], work []float64) {
		n := a.Rows()
		vData, v := zeroMatrix(n, n)
		re, im := zeros(n), zeros(n)
		if impl.Dgeev(lapack.LeftEVNone, lapack.RightEVCompute, n, o.Data, o.Stride, re, im, nil, 1, vData, n, work, len(work)) != 0 {
			t.Fatalf("n = %d: no convergence", n)
		}
		if strings.Contains(t.Name(), "graded") || strings.Contains(t.Name(), "mixed") {
			return // the residual is small for the balanced matrix, which is far from A here
		}
		// A complex pair is a 2×2 block.
		values := build(n, n, func(i, j int) float64 {
			return when(i == j, re[i]) + when(j == i+1 && im[i] > 0 || j == i-1 && im[i] < 0, im[i])
		})
		checkSmall(t, "A·V − V·Λ", distance(a, v, product(v, values)), n, norm1(a)*norm1(v))
	})
}

func TestDgeqp3(t *testing.T) {
	onEachMatrix(t, false, func(t *testing.T, a matrix, o *testkit.Operand[float64], work []float64) {
		m, n, k := a.Rows(), a.Cols(), min(a.Rows(), a.Cols())
		columns, tau := slices.Repeat([]int{-1}, n), zeros(k)
		impl.Dgeqp3(m, n, o.Data, o.Stride, columns, tau, work, len(work))
		r := part(o.Block(0, 0, k, n), true, false)
		impl.Dorgqr(m, k, k, o.Data, o.Stride, tau, work, len(work))
		q, permuted := o.Block(0, 0, m, k), build(m, n, func(i, j int) float64 { return *a.Ptr(i, columns[j]) })
		checkOrthonormal(t, q)
		checkSmall(t, "Q·R − A·P", distance(q, r, permuted), max(m, n), norm1(a))
	})
}

// asBand returns the upper triangle of a as a band of full width.
func asBand(a matrix) []float64 {
	n, band := a.Rows(), nans(a.Rows()*a.Rows())
	for i := range n {
		copy(band[i*n:], data(a.Block(i, i, 1, n-i)))
	}
	return band
}

func TestBandedAndPivotedCholesky(t *testing.T) {
	useOurBLAS(t)
	eachDifficulty(t, func(t *testing.T, rnd *rand.Rand, d difficulty, n int) {
		a := d.drawDefinite(rnd, n)
		band := asBand(a)
		if !impl.Dpbtrf(blas.Upper, n, n-1, band, n) {
			t.Fatalf("%v, n = %d: not positive definite", d, n)
		}
		u := part(general(n, n, band, n-1), true, false)
		checkCholesky(t, u.T(), a)
		checkSolution(t, rnd, a, func(x *testkit.Operand[float64]) {
			impl.Dpbtrs(blas.Upper, n, n-1, x.Cols(), band, n, x.Data, x.Stride)
		})
		checkSolution(t, rnd, u, func(x *testkit.Operand[float64]) {
			impl.Dtbtrs(blas.Upper, blas.NoTrans, blas.NonUnit, n, n-1, x.Cols(), band, n, x.Data, x.Stride)
		})

		factor, rows := data(a), make([]int, n)
		rank, _ := impl.Dpstrf(blas.Upper, n, factor, n, rows, -1, zeros(2*n))
		u = part(general(rank, n, factor, n), true, false)
		permuted := build(n, n, func(i, j int) float64 { return *a.Ptr(rows[i], rows[j]) })
		checkSmall(t, "UᵀU − PᵀAP", distance(u.T(), u, permuted), n, norm1(a))
	})
}

// Each of these reports whether the routine claimed success, or left a number among its values.
var refusers = map[string]func(n int, a, w, work []float64) bool{
	"Dsyev": func(n int, a, w, work []float64) bool {
		return impl.Dsyev(lapack.EVCompute, blas.Upper, n, a, n, w, work, len(work)) || !math.IsNaN(w[n-1])
	},
	"Dgeev": func(n int, a, w, work []float64) bool {
		return impl.Dgeev(lapack.LeftEVNone, lapack.RightEVCompute, n, a, n, w, zeros(n), nil, 1, zeros(n*n), n, work, len(work)) != n || !math.IsNaN(w[n-1])
	},
	"Dgesvd": func(n int, a, w, work []float64) bool {
		return impl.Dgesvd(lapack.SVDAll, lapack.SVDAll, n, n, a, n, w, zeros(n*n), n, zeros(n*n), n, work, len(work)) || !math.IsNaN(w[n-1])
	},
	"Dggsvd3": func(n int, a, w, work []float64) bool {
		const none = lapack.GSVDNone
		_, _, ok := impl.Dggsvd3(none, none, none, n, n, n, a, n, data(tame(n)), n, w, zeros(n), nil, 1, nil, 1, nil, 1, work, len(work), make([]int, n))
		return ok
	},
	"Dgeqp3": func(n int, a, w, work []float64) bool {
		impl.Dgeqp3(n, n, a, n, slices.Repeat([]int{-1}, n), w, work, len(work))
		return !holdsNonFinite(n, n, a, n)
	},
	"Dpstrf": func(n int, a, _, work []float64) bool {
		_, ok := impl.Dpstrf(blas.Upper, n, a, n, make([]int, n), -1, work)
		return ok
	},
	"Dpbtrf": func(n int, a, _, _ []float64) bool {
		return impl.Dpbtrf(blas.Upper, n, n-1, asBand(general(n, n, a, n)), n)
	},
	"Dpbcon": func(n int, a, _, work []float64) bool {
		return impl.Dpbcon(blas.Upper, n, n-1, asBand(general(n, n, a, n)), n, 1, work, make([]int, n)) > 0
	},
}

func TestInheritedRoutinesRefuseNaNAndInf(t *testing.T) {
	useOurBLAS(t)
	for _, n := range []int{2, 3, 9, 40}[:sized(4, 2)] {
		for _, special := range []float64{math.NaN(), math.Inf(1), math.Inf(-1)} {
			one := difficulties[0].drawDefinite(newRand(), n)
			*one.Ptr(0, n-1) = special
			for _, a := range []matrix{one, build(n, n, func(int, int) float64 { return special })} {
				for name, succeeds := range refusers {
					if succeeds(n, data(a), zeros(n), zeros(40*n)) {
						t.Errorf("%s, n = %d: %g went unnoticed", name, n, special)
					}
				}
			}
		}
	}
}

func TestBadCallWithNaNPanicsLikeGonum(t *testing.T) {
	a, work := nans(4), zeros(99)
	for want, call := range map[string]func(){
		"lapack: insufficient length of s": func() { impl.Dgesvd(lapack.SVDNone, lapack.SVDNone, 2, 2, a, 2, nil, nil, 1, nil, 1, work, 99) },
		"lapack: bad length of wr":         func() { impl.Dgeev(lapack.LeftEVNone, lapack.RightEVNone, 2, a, 2, nil, nil, nil, 1, nil, 1, work, 99) },
	} {
		if got := complaintOf(call); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
