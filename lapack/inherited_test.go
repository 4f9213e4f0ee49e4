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
	"github.com/goflame/goflame/internal/routine/norm"
	"github.com/goflame/goflame/internal/testkit"
)

// The routines that are gonum's are tested as a program runs them, on goflame's BLAS.
func useOurBLAS(t *testing.T) {
	previous := blas64.Implementation()
	t.Cleanup(func() { blas64.Use(previous) })
	blas64.Use(flameblas.Implementation{})
}

func zeros(n int) []float64 { return make([]float64, n) }

// onEachMatrix is eachMatrix on goflame's BLAS, with a guarded copy of the matrix.
func onEachMatrix(t *testing.T, square bool, test func(t *testing.T, rnd *rand.Rand, a matrix, o *testkit.Operand[float64])) {
	useOurBLAS(t)
	run := func(t *testing.T, rnd *rand.Rand, a matrix) {
		if k := min(a.Rows(), a.Cols()); square {
			a = a.Block(0, 0, k, k)
		}
		o, release := guard(t, rnd, a)
		defer release()
		test(t, rnd, a, o)
	}
	eachMatrix(t, run)
	rnd := newRand()
	for _, a := range slices.Concat(awkward, testkit.UnlessShort([]matrix{random(rnd, 150, 140)})) {
		for range 1 + 60/a.Rows() { // for other flags and strides
			run(t, rnd, a)
		}
	}
}

func byRows(cols int, elements ...float64) matrix {
	return general(len(elements)/cols, cols, elements, cols)
}

// awkward holds matrices on which one of gonum's routines fails.
var awkward = []matrix{
	byRows(1, 3),
	byRows(1, 3, 4),
	byRows(3, -1, 1, -1, 0, 0, 1e100, 1e100, -1e100, 0),
	byRows(3, 1, 1, 1, -1e60, -1, -1e60, 0, 1e60, -1),
	byRows(4, 2e-125, 1e-125, 0, 0, 1e-125, 2e-125, 0, 0, 0, 0, 2, 1, 0, 0, 1, 2),
}

// output returns a guarded matrix of NaNs if it is wanted, and otherwise an empty one. It lasts until the test ends.
func output(t *testing.T, rnd *rand.Rand, wanted bool, m, n int) *testkit.Operand[float64] {
	if !wanted || m == 0 || n == 0 {
		return &testkit.Operand[float64]{Stride: 1}
	}
	o, release := guard(t, rnd, general(m, n, nans(m*n), n))
	t.Cleanup(release)
	return o
}

func either[E ~byte | matrix](first bool, a, b E) E {
	if first {
		return a
	}
	return b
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

func TestDgeqp3WithFixedColumnsAndLeastWork(t *testing.T) {
	testkit.SkipIfShort(t)
	const n = 200
	a, columns := random(newRand(), n, n), append(make([]int, 60), slices.Repeat([]int{-1}, n-60)...)
	factors, tau, work := data(a), zeros(n), nans(3*n+1)
	impl.Dgeqp3(n, n, factors, n, columns, tau, work, len(work))
	r := part(byRows(n, factors...), true, false)
	impl.Dorgqr(n, n, n, factors, n, tau, work, len(work))
	checkSmall(t, "Q·R − A·P", distance(byRows(n, factors...), r, build(n, n, func(i, j int) float64 { return *a.Ptr(i, columns[j]) })), n, norm1(a))
}

func TestInheritedRoutinesAtTheEndsOfTheRange(t *testing.T) {
	useOurBLAS(t)
	const huge, tiny = 0x1p1023, 0x1p-520
	a := []float64{huge, huge / 2, huge, huge / 4}
	if impl.Dgeqp3(2, 2, a, 2, []int{-1, -1}, zeros(2), zeros(7), 7); !near(a[1], -0.75/math.Sqrt2*huge, threshold) {
		t.Errorf("Dgeqp3 near overflow gives %g", a)
	}
	if got := impl.Dpbcon(blas.Upper, 2, 1, []float64{tiny, 0, tiny, 0}, 2, tiny*tiny, zeros(6), make([]int, 2)); got != 1 {
		t.Errorf("Dpbcon of a subnormal multiple of I is %g", got)
	}
}

func TestBadPermutationsPanic(t *testing.T) {
	for _, k := range [][]int{{1, 1}, {0, 2}, {-1, 0}, {-2, -1}, {0, 2, 2}, {0, 1, 66}, append(increasing(64)[1:], 63), append(increasing(70)[1:], 69)} {
		n := len(k)
		x := data(build(n, n, func(i, j int) float64 { return float64(i*n + j) }))
		rows, columns := complaintOf(func() { impl.Dlapmr(true, n, n, x, n, k) }), complaintOf(func() { impl.Dlapmt(false, n, n, x, n, k) })
		if rows != badPermutation || columns != badPermutation || !slices.IsSorted(x) {
			t.Errorf("%v: said %q and %q, and left %v", k, rows, columns, x)
		}
	}
}

func TestPermutations(t *testing.T) {
	onEachMatrix(t, false, checkPermutations)
}

func checkPermutations(t *testing.T, rnd *rand.Rand, a matrix, o *testkit.Operand[float64]) {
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
}

func TestDgeqp3(t *testing.T) {
	onEachMatrix(t, false, func(t *testing.T, rnd *rand.Rand, a matrix, o *testkit.Operand[float64]) {
		m, n, k := a.Rows(), a.Cols(), min(a.Rows(), a.Cols())
		columns, tau, work := slices.Repeat([]int{-1}, n), zeros(k), someWork(rnd, 3*n+1)
		fixed := rnd.IntN(2) * (n/15 + 1)
		for j := range fixed {
			columns[n-1-j] = 0
		}
		if impl.Dgeqp3(m, n, o.Data, o.Stride, columns, tau, work, len(work)); fixed > 0 && columns[0] != n-fixed {
			t.Fatalf("%d×%d: column %d comes before the %d fixed ones", m, n, columns[0], fixed)
		}
		r := part(o.Block(0, 0, k, n), true, false)
		impl.Dorgqr(m, k, k, o.Data, o.Stride, tau, work, len(work))
		q, permuted := o.Block(0, 0, m, k), build(m, n, func(i, j int) float64 { return *a.Ptr(i, columns[j]) })
		checkOrthonormal(t, q)
		checkSmall(t, "Q·R − A·P", distance(q, r, permuted), max(m, n), norm1(a))
	})
}

// Each of these reports whether the routine claimed success, or left a number among its values.
var refusers = map[string]func(uplo blas.Uplo, n int, a, w, work []float64) bool{
	"Dsyev": func(uplo blas.Uplo, n int, a, w, work []float64) bool {
		return impl.Dsyev(lapack.EVCompute, uplo, n, a, n, w, work, len(work)) || !math.IsNaN(w[n-1])
	},
	"Dgeev": func(uplo blas.Uplo, n int, a, w, work []float64) bool {
		return impl.Dgeev(lapack.LeftEVNone, lapack.RightEVCompute, n, a, n, w, zeros(n), nil, 1, zeros(n*n), n, work, len(work)) != n || !math.IsNaN(w[n-1])
	},
	"Dgesvd": func(uplo blas.Uplo, n int, a, w, work []float64) bool {
		return impl.Dgesvd(lapack.SVDAll, lapack.SVDAll, n, n, a, n, w, zeros(n*n), n, zeros(n*n), n, work, len(work)) || !math.IsNaN(w[n-1])
	},
	"Dggsvd3": func(uplo blas.Uplo, n int, a, w, work []float64) bool {
		const none = lapack.GSVDNone
		_, _, ok := impl.Dggsvd3(none, none, none, n, n, n, a, n, data(tame(n)), n, w, zeros(n), nil, 1, nil, 1, nil, 1, work, len(work), make([]int, n))
		return ok
	},
	"Dgeqp3": func(uplo blas.Uplo, n int, a, w, work []float64) bool {
		impl.Dgeqp3(n, n, a, n, slices.Repeat([]int{-1}, n), w, work, len(work))
		return norm.IsFinite(norm.Whole(general(n, n, a, n)).Largest())
	},
	"Dpstrf": func(uplo blas.Uplo, n int, a, _, work []float64) bool {
		_, ok := impl.Dpstrf(uplo, n, a, n, make([]int, n), -1, work)
		return ok
	},
	"Dpbtrf": func(uplo blas.Uplo, n int, a, _, _ []float64) bool {
		return impl.Dpbtrf(uplo, n, n-1, data(asBand(general(n, n, a, n), uplo == blas.Upper, n-1)), n)
	},
	"Dpbcon": func(uplo blas.Uplo, n int, a, _, work []float64) bool {
		return impl.Dpbcon(uplo, n, n-1, data(asBand(general(n, n, a, n), uplo == blas.Upper, n-1)), n, 1, work, make([]int, n)) > 0
	},
}

func TestInheritedRoutinesRefuseNaNAndInf(t *testing.T) {
	useOurBLAS(t)
	testkit.EachISA(t, func(t *testing.T) {
		rnd := newRand()
		for _, n := range []int{2, 3, 9, 40}[:sized(4, 2)] {
			for _, special := range []float64{math.NaN(), math.Inf(1), math.Inf(-1)} {
				pair, places := difficulties[0].drawDefinite(rnd, n), rnd.Perm(n)
				*pair.Ptr(places[0], places[1]), *pair.Ptr(places[1], places[0]) = special, special
				for _, a := range []matrix{pair, build(n, n, func(int, int) float64 { return special })} {
					for name, succeeds := range refusers {
						for _, uplo := range uplos {
							if succeeds(uplo, n, data(a), zeros(n), zeros(40*n)) {
								t.Errorf("%s, %c, n = %d: %g went unnoticed", name, uplo, n, special)
							}
						}
					}
				}
			}
		}
	})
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
