package lapack

import (
	"math"
	"math/rand/v2"
	"slices"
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

// onEachMatrix is eachMatrix on goflame's BLAS, with a guarded copy of the matrix.
func onEachMatrix(t *testing.T, square bool, test func(t *testing.T, rnd *rand.Rand, a matrix, o *testkit.Operand[float64])) {
	testkit.SkipIfShort(t)
	useOurBLAS(t)
	eachMatrix(t, func(t *testing.T, rnd *rand.Rand, a matrix) {
		if k := min(a.Rows(), a.Cols()); square {
			a = a.Block(0, 0, k, k)
		}
		o, release := guard(t, rnd, a)
		defer release()
		test(t, rnd, a, o)
	})
}

// someWork returns the least workspace or a generous one, since gonum's routines choose their paths by its length.
func someWork(rnd *rand.Rand, least int) []float64 { return nans(least * []int{1, 40}[rnd.IntN(2)]) }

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
			uData, u := zeroMatrix(m, singularVectors(jobU, m, k))
			vData, vt := zeroMatrix(singularVectors(jobVT, n, k), n)
			s, work := zeros(k), someWork(rnd, 3*k+max(m, n, 2*k))
			if !impl.Dgesvd(jobU, jobVT, m, n, a, lda, s, uData, max(1, u.Cols()), vData, n, work, len(work)) {
				t.Fatalf("%d×%d: no convergence", m, n)
			}
			checkOrthonormal(t, u)
			checkOrthonormal(t, vt.T())
			return u, s, vt.T()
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
		leftData, left := zeroMatrix(n, n)
		rightData, right := zeroMatrix(n, n)
		re, im, work := zeros(n), zeros(n), someWork(rnd, 4*n)
		if impl.Dgeev(lapack.LeftEVCompute, lapack.RightEVCompute, n, o.Data, o.Stride, re, im, leftData, n, rightData, n, work, len(work)) != 0 {
			t.Fatalf("n = %d: no convergence", n)
		}
		// A complex pair is a 2×2 block.
		values := build(n, n, func(i, j int) float64 {
			return when(i == j, re[i]) + when(j == i+1 && im[i] > 0 || j == i-1 && im[i] < 0, im[i])
		})
		checkSmall(t, "A·V − V·Λ", distance(a, right, product(right, values)), n, norm1(a)*norm1(right))
		checkSmall(t, "Aᵀ·U − U·Λᵀ", distance(a.T(), left, product(left, values.T())), n, norm1(a)*norm1(left))
		checkNormalized(t, left, im)
		checkNormalized(t, right, im)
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

func TestPermutations(t *testing.T) {
	onEachMatrix(t, false, func(t *testing.T, rnd *rand.Rand, a matrix, o *testkit.Operand[float64]) {
		m, n := a.Rows(), a.Cols()
		rows, columns := rnd.Perm(m), rnd.Perm(n)
		for _, forward := range []bool{true, false} {
			impl.Dlapmr(forward, m, n, o.Data, o.Stride, rows)
			impl.Dlapmt(forward, m, n, o.Data, o.Stride, columns)
			want := a
			if forward {
				want = build(m, n, func(i, j int) float64 { return *a.Ptr(rows[i], columns[j]) })
			}
			if !testkit.SameBits(o.Matrix, want) {
				t.Fatalf("%d×%d, forward %t: wrong", m, n, forward)
			}
		}
	})
}

func TestDgeqp3(t *testing.T) {
	onEachMatrix(t, false, func(t *testing.T, rnd *rand.Rand, a matrix, o *testkit.Operand[float64]) {
		m, n, k := a.Rows(), a.Cols(), min(a.Rows(), a.Cols())
		columns, tau, work := slices.Repeat([]int{-1}, n), zeros(k), someWork(rnd, 3*n+1)
		impl.Dgeqp3(m, n, o.Data, o.Stride, columns, tau, work, len(work))
		r := part(o.Block(0, 0, k, n), true, false)
		impl.Dorgqr(m, k, k, o.Data, o.Stride, tau, work, len(work))
		q, permuted := o.Block(0, 0, m, k), build(m, n, func(i, j int) float64 { return *a.Ptr(i, columns[j]) })
		checkOrthonormal(t, q)
		checkSmall(t, "Q·R − A·P", distance(q, r, permuted), max(m, n), norm1(a))
	})
}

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
			checkCholesky(t, map[bool]matrix{true: factor.T(), false: factor}[upper], a)
			checkSolution(t, rnd, a, func(x *testkit.Operand[float64]) {
				impl.Dpbtrs(uplo, n, kd, x.Cols(), band.Data, band.Stride, x.Data, x.Stride)
			})
			checkSolution(t, rnd, factor, func(x *testkit.Operand[float64]) {
				impl.Dtbtrs(uplo, blas.NoTrans, blas.NonUnit, n, kd, x.Cols(), band.Data, band.Stride, x.Data, x.Stride)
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
			u := part(map[blas.Uplo]matrix{blas.Upper: o.Matrix, blas.Lower: o.T()}[uplo].Block(0, 0, rank, n), true, false)
			permuted := build(n, n, func(i, j int) float64 { return *a.Ptr(pivots[i], pivots[j]) })
			checkSmall(t, "UᵀU − PᵀAP", distance(u.T(), u, permuted), n, norm1(a))
		}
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
		return !holdsNonFinite(general(n, n, a, n))
	},
	"Dpstrf": func(n int, a, _, work []float64) bool {
		_, ok := impl.Dpstrf(blas.Upper, n, a, n, make([]int, n), -1, work)
		return ok
	},
	"Dpbtrf": func(n int, a, _, _ []float64) bool {
		return impl.Dpbtrf(blas.Upper, n, n-1, data(asBand(general(n, n, a, n), true, n-1)), n)
	},
	"Dpbcon": func(n int, a, _, work []float64) bool {
		return impl.Dpbcon(blas.Upper, n, n-1, data(asBand(general(n, n, a, n), true, n-1)), n, 1, work, make([]int, n)) > 0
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
