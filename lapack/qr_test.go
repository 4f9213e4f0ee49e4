package lapack

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/blas"

	"github.com/goflame/goflame/internal/testkit"
)

// A householder is QR, or LQ with every operand transposed, so that one test serves both.
type householder struct {
	lq       bool
	factor   func(m, n int, a []float64, lda int, tau, work []float64, lwork int)
	generate func(m, n, k int, a []float64, lda int, tau, work []float64, lwork int)
	multiply func(side blas.Side, trans blas.Transpose, m, n, k int, a []float64, lda int, tau, c []float64, ldc int, work []float64, lwork int)
}

var householders = []householder{{false, impl.Dgeqrf, impl.Dorgqr, impl.Dormqr}, {true, impl.Dgelqf, impl.Dorglq, impl.Dormlq}}

func (h householder) turn(a matrix) matrix {
	if h.lq {
		return a.T()
	}
	return a
}

// factorize returns R with the reflectors, and τ. Like the next two, it gives
// the routine guarded operands and the least workspace.
func (h householder) factorize(t testkit.Failer, rnd *rand.Rand, a matrix) (matrix, []float64) {
	o, release := guard(t, rnd, h.turn(a))
	defer release()
	work := nans(a.Cols())
	tau := nans(min(a.Rows(), a.Cols()))
	h.factor(o.Rows(), o.Cols(), o.Data, o.Stride, tau, work, len(work))
	return testkit.Clone(h.turn(o.Matrix)), tau
}

// q returns the first columns of Q.
func (h householder) q(t testkit.Failer, rnd *rand.Rand, v matrix, tau []float64, cols int) matrix {
	o, release := guard(t, rnd, h.turn(onlyReflectors(v, len(tau), cols)))
	defer release()
	work := nans(cols)
	h.generate(o.Rows(), o.Cols(), len(tau), o.Data, o.Stride, tau, work, len(work))
	return testkit.Clone(h.turn(o.Matrix))
}

// apply returns Q·C or Qᵀ·C. On the right it gets there by way of Cᵀ.
func (h householder) apply(t testkit.Failer, rnd *rand.Rand, left, transposed bool, v matrix, tau []float64, c matrix) matrix {
	reflectors := h.turn(onlyReflectors(v, len(tau), len(tau)))
	a, releaseA := guard(t, rnd, reflectors)
	defer releaseA()
	work := nans(c.Cols())
	side, trans := blas.Left, blas.NoTrans
	if !left {
		side, c = blas.Right, c.T()
	}
	if transposed != h.lq == left {
		trans = blas.Trans
	}
	o, release := guard(t, rnd, c)
	defer release()
	h.multiply(side, trans, o.Rows(), o.Cols(), len(tau), a.Data, a.Stride, tau, o.Data, o.Stride, work, len(work))
	if !testkit.SameBits(a.Matrix, reflectors) {
		t.Fatal("the reflectors were written")
	}
	if !left {
		return testkit.Clone(o.T())
	}
	return testkit.Clone(o.Matrix)
}

// onlyReflectors returns the k reflectors in v among NaNs.
func onlyReflectors(v matrix, k, cols int) matrix {
	return build(v.Rows(), cols, func(i, j int) float64 {
		if j < min(i, k) {
			return *v.Ptr(i, j)
		}
		return math.NaN()
	})
}

// checkQR holds each column of A to its own size, as the error analysis of Householder QR allows.
func checkQR(t testkit.Failer, rnd *rand.Rand, a matrix) {
	m, n := a.Rows(), a.Cols()
	k := min(m, n)
	for _, h := range householders {
		v, tau := h.factorize(t, rnd, a)
		r := part(v, true, false)
		q := h.q(t, rnd, v, tau, k+rnd.IntN(min(m-k, 40)+1))
		checkColumns(t, "Q·R − A", distance(q.Block(0, 0, m, k), r.Block(0, 0, k, n), a), m, a)
		checkSmall(t, "QᵀQ − I", distance(q.T(), q, identity(q.Cols(), q.Cols())), m, 1)
		for _, cols := range []int{1, n} {
			a, r, left := a.Block(0, n-cols, m, cols), r.Block(0, n-cols, m, cols), rnd.IntN(2) == 0
			checkColumns(t, "Qᵀ applied to A", difference(h.apply(t, rnd, left, true, v, tau, a), r), m, a)
			checkColumns(t, "Q applied to R", difference(h.apply(t, rnd, !left, false, v, tau, r), a), m, a)
		}
	}
}

func TestQR(t *testing.T) {
	eachMatrix(t, func(t *testing.T, rnd *rand.Rand, a matrix) { checkQR(t, rnd, a) })
}

func TestQRInPiecesAndWideBlocks(t *testing.T) {
	testkit.EachISA(t, func(t *testing.T) {
		rnd := newRand()
		checkQR(t, rnd, random(rnd, 30, 290))
		checkQR(t, rnd, zeroColumns.draw(rnd, 1030, 5))
		// Rows that are written late must catch up before a column that is too small to square.
		uneven := random(rnd, 1043, 3)
		for i := range uneven.Rows() {
			*uneven.Ptr(i, 2) *= 0x1p-600
		}
		checkQR(t, rnd, uneven)
		if testing.Short() {
			return
		}
		checkQR(t, rnd, random(rnd, 141, 128))
		checkQR(t, rnd, random(rnd, 53, 870))
		for _, n := range []int{1, 2, 3, 4, 6, 9, 21} {
			checkQR(t, rnd, random(rnd, 1025+rnd.IntN(1100), n))
		}
	})
	if rnd := newRand(); !testing.Short() {
		checkQR(t, rnd, random(rnd, 99, 1610))
	}
}

func TestQRTallerThanScratch(t *testing.T) {
	testkit.SkipIfShort(t)
	rnd := newRand()
	a, k := random(rnd, 44001, 17), 17
	for _, h := range householders {
		v, tau := h.factorize(t, rnd, a)
		r := part(v, true, false)
		checkColumns(t, "Q·R − A", distance(h.q(t, rnd, v, tau, k), r.Block(0, 0, k, k), a), a.Rows(), a)
		checkColumns(t, "Qᵀ applied to A", difference(h.apply(t, rnd, true, true, v, tau, a), r), a.Rows(), a)
	}
}

// Each reflector is fixed by its sign, so the factors are gonum's but for rounding.
func TestReflectorsAreGonums(t *testing.T) {
	rnd := newRand()
	const kappa = 4
	for _, s := range shapes() {
		m, n := s[0], s[1]
		dense := withCondition(rnd, m, m, kappa)
		dense = build(m, n, func(i, j int) float64 { return *dense.Ptr(i, j%m) })
		shift := build(m, n, func(i, j int) float64 { return when(i == (j+1)%m, 1) })
		for _, a := range []matrix{dense, shift, identity(m, n), scaled(identity(m, n), -1), scaled(dense, 0)} {
			for i, theirs := range []householder{{lq: false, factor: fallback{}.Dgeqrf}, {lq: true, factor: fallback{}.Dgelqf}} {
				got, gotTau := householders[i].factorize(t, rnd, a)
				want, wantTau := theirs.factorize(t, rnd, a)
				k := len(gotTau)
				checkSmall(t, "factors", difference(got, want), m, kappa)
				checkSmall(t, "τ", difference(general(1, k, gotTau, k), general(1, k, wantTau, k)), m, kappa)
			}
		}
	}
}

func TestReflectorAtTheEndsOfTheRange(t *testing.T) {
	testkit.EachISA(t, func(t *testing.T) {
		for _, unit := range []float64{0x1p-1074, 0x1p-1040, 0x1p-540, 1, 0x1p510, 0x1.8p1021} {
			a, tau := []float64{3 * unit, 4 * unit}, []float64{0}
			impl.Dgeqrf(2, 1, a, 1, tau, make([]float64, 1), 1)
			if !near(a[0], -5*unit, 4) || !near(a[1], 0.5, 4) || !near(tau[0], 1.6, 4) {
				t.Errorf("(3, 4)·%g gives β, v = %g and τ = %g", unit, a, tau)
			}
		}
	})
}

// gels returns all of b after Dgels, which gets op(A) = a.
func gels(t *testing.T, rnd *rand.Rand, trans blas.Transpose, a, b matrix) (matrix, bool) {
	k, rows, nrhs := min(a.Rows(), a.Cols()), max(a.Rows(), a.Cols()), b.Cols()
	if trans != blas.NoTrans {
		a = a.T()
	}
	o, releaseA := guard(t, rnd, a)
	defer releaseA()
	x, release := guard(t, rnd, build(rows, nrhs, func(i, j int) float64 {
		if i < b.Rows() {
			return *b.Ptr(i, j)
		}
		return math.NaN()
	}))
	defer release()
	work := nans(k + max(k, nrhs))
	ok := impl.Dgels(trans, o.Rows(), o.Cols(), nrhs, o.Data, o.Stride, x.Data, x.Stride, work, len(work))
	return testkit.Clone(x.Matrix), ok
}

func TestDgels(t *testing.T) {
	scales := [][2]float64{{1, 1}, {0x1p1020, 0x1p1018}, {0x1p-990, 0x1p-990}, {0x1p900, 1}, {1, 0x1p-900}, {0x1p-900, 0x1p-100}}
	testkit.EachISA(t, func(t *testing.T) {
		rnd := newRand()
		for _, s := range shapes() {
			for _, scale := range scales {
				for _, trans := range []blas.Transpose{blas.NoTrans, blas.Trans} {
					checkDgels(t, rnd, trans, s[0], s[1], 4, scale[0], scale[1])
				}
			}
			checkDgels(t, rnd, blas.NoTrans, s[0], s[1], 0.1/eps, 1, 1)
		}
	})
}

func checkDgels(t *testing.T, rnd *rand.Rand, trans blas.Transpose, m, n int, kappa, aScale, bScale float64) {
	nrhs, size := 1+rnd.IntN(2)*rnd.IntN(20), max(m, n)
	a, b := withCondition(rnd, m, n, kappa), random(rnd, m, nrhs)
	// What lies in the span of the rows is the solution of least norm.
	least := product(a.T(), b)
	if m < n {
		b = product(a, least)
	}
	all, ok := gels(t, rnd, trans, scaled(a, aScale), scaled(b, bScale))
	if !ok {
		t.Fatalf("%d×%d: reported singular", m, n)
	}
	x := scaled(all.Block(0, 0, n, nrhs), aScale/bScale)
	bound := norm1(a)*norm1(x) + norm1(b)
	if m <= n {
		checkSmall(t, "A·X − B", distance(a, x, b), size, bound)
		if m < n {
			checkSmall(t, "X − least X", difference(x, least), size, kappa*norm1(least))
		}
		return
	}
	residual := difference(product(a, x), b)
	checkSmall(t, "Aᵀ·(A·X − B)", product(a.T(), residual), size, norm1(a.T())*bound)
	rotated := scaled(all.Block(n, 0, m-n, nrhs), 1/bScale)
	checkSmall(t, "the residual's norm", difference(product(rotated.T(), rotated), product(residual.T(), residual)), size, bound*bound)
}

func TestDgelsWithoutFullRank(t *testing.T) {
	rnd := newRand()
	for _, trans := range []blas.Transpose{blas.NoTrans, blas.Trans} {
		a, b := zeroColumns.draw(rnd, 30, 20), random(rnd, 30, 3)
		if x, ok := gels(t, rnd, trans, a, b); ok || !testkit.SameBits(x, b) {
			t.Errorf("zero columns: ok = %t, or B was written", ok)
		}
		if x, ok := gels(t, rnd, trans, scaled(a, 0), b); !ok || norm1(x) != 0 {
			t.Errorf("zero matrix: ok = %t, ‖X‖ = %g", ok, norm1(x))
		}
	}
}

// Unscaled, the first has columns whose norms overflow, and the last too few bits.
func TestDgelsAtTheEndsOfTheRange(t *testing.T) {
	rnd := newRand()
	a, want := general(5, 2, []float64{1, 1, 1, -1, 1, 1, 1, -1, 1, 1}, 2), general(2, 1, []float64{0.75, 0.25}, 1)
	for _, scale := range []float64{0x1p1023, 0x1p-1070} {
		x, ok := gels(t, rnd, blas.NoTrans, scaled(a, scale), scaled(product(a, want), scale))
		if !ok {
			t.Fatalf("scaled by %g: reported singular", scale)
		}
		checkSmall(t, "X − true X", difference(x.Block(0, 0, 2, 1), want), a.Rows(), norm1(want))
	}
}

func TestDgelsKeepsSmallElementsBesideHugeOnes(t *testing.T) {
	const huge, tiny = 0x1p1000, 0x1p-900
	x, ok := gels(t, newRand(), blas.NoTrans, byRows(2, huge, 0, 0, tiny), byRows(1, huge, tiny))
	if !ok || !testkit.SameBits(x, byRows(1, 1, 1)) {
		t.Errorf("got %g, %t", data(x), ok)
	}
}
