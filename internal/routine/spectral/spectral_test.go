package spectral

import (
	"cmp"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/gonum"
	"pgregory.net/rapid"

	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/driver/vector"
	"github.com/goflame/goflame/internal/routine/chase"
	"github.com/goflame/goflame/internal/routine/condense"
	"github.com/goflame/goflame/internal/routine/divide"
	"github.com/goflame/goflame/internal/routine/norm"
	"github.com/goflame/goflame/internal/routine/workspace"
	"github.com/goflame/goflame/internal/testkit"
)

func checkSymmetric(t testkit.Failer, rnd *rand.Rand, a matrix) {
	t.Helper()
	n, upper := a.Rows(), rnd.IntN(2) == 0
	triangle := build(n, n, func(i, j int) float64 {
		if i != j && (i < j) != upper {
			return math.NaN()
		}
		return *a.Ptr(min(i, j), max(i, j))
	})
	a = mirrored(a)
	o, values, alone := guarded(rnd, triangle), nans(n), nans(n)
	defer o.Release(t)
	if !Symmetric(o.Matrix, upper, true, values, nans(SymmetricWork(n, true))) || !Symmetric(triangle, upper, false, alone, nans(SymmetricWork(n, false))) {
		t.Fatalf("order %d: no convergence", n)
	}
	if !slices.IsSorted(values) || !slices.IsSorted(alone) {
		t.Fatalf("the values %g and %g do not ascend", values, alone)
	}
	checkOrthonormal(t, o.Matrix)
	checkSmall(t, "V·Λ·Vᵀ − A", residual(o.Matrix, values, o.Matrix, a), n, norm1(a))
	checkSameValues(t, values, alone, a)
}

// decompose returns so many vectors on each side.
func decompose(t testkit.Failer, rnd *rand.Rand, a matrix, left, right int) (u matrix, values []float64, v matrix) {
	t.Helper()
	m, n := a.Rows(), a.Cols()
	o, values := guarded(rnd, a), nans(min(m, n))
	defer o.Release(t)
	u, v = strided.Over(nans(m*left), m, left, left, 1), strided.Over(nans(n*right), right, n, n, 1).T()
	if !Singular(o.Matrix, u, v, values, nans(Shape{m, n, left, right}.Work())) {
		t.Fatalf("%d×%d: no convergence", m, n)
	}
	return u, values, v
}

func checkSingular(t testkit.Failer, rnd *rand.Rand, a matrix) {
	t.Helper()
	m, n, k := a.Rows(), a.Cols(), min(a.Rows(), a.Cols())
	left, right := []int{k, m}[rnd.IntN(2)], []int{k, n}[rnd.IntN(2)]
	u, values, v := decompose(t, rnd, a, left, right)
	if values[k-1] < 0 || !slices.IsSortedFunc(values, func(x, y float64) int { return cmp.Compare(y, x) }) {
		t.Fatalf("the values %g do not descend to zero", values)
	}
	checkOrthonormal(t, u)
	checkOrthonormal(t, v)
	checkSmall(t, "U·Σ·Vᵀ − A", residual(u.Left(k), values, v.Left(k), a), max(m, n), norm1(a))

	_, alone, _ := decompose(t, rnd, a, 0, 0)
	checkSameValues(t, values, alone, a)
	sides := 1 + rnd.IntN(2)
	oneU, alone, oneV := decompose(t, rnd, a, left*(sides&1), right*(sides>>1))
	checkSameValues(t, values, alone, a)
	if k > threshold.ClassicalOrder && (sides == 1 && !testkit.SameBits(oneU, u) || sides == 2 && !testkit.SameBits(oneV, v)) {
		t.Fatalf("%d×%d: the vectors of one side depend on whether the other's are wanted", m, n)
	}
}

func check(t testkit.Failer, rnd *rand.Rand, k kind, m, n int, disguise bool) {
	t.Helper()
	general, symmetric := k.make(rnd, m, n), mirrored(k.make(rnd, n, n))
	if disguise {
		general, symmetric = disguised(rnd, general, false), disguised(rnd, symmetric, true)
	}
	checkSymmetric(t, rnd, symmetric)
	checkSingular(t, rnd, general)
}

func newRand() *rand.Rand { return rand.New(rand.NewPCG(1, 4)) }

func TestGallery(t *testing.T) {
	shapes := append([][2]int{{3, 3}, {35, 34}}, testkit.UnlessShort([][2]int{{1, 1}, {2, 2}, {1, 4}, {5, 1}, {7, 9}, {32, 32}, {40, 70}, {45, 53}, {77, 77}, {90, 11}, {6, 50}})...)
	testkit.EachISA(t, func(t *testing.T) {
		for i, k := range gallery {
			if testing.Short() && i%10 != 0 {
				continue
			}
			t.Run(k.name, func(t *testing.T) {
				rnd := newRand()
				for _, shape := range shapes {
					check(t, rnd, k, shape[0], shape[1], false)
					check(t, rnd, k, shape[0], shape[1], true)
				}
			})
		}
	})
}

// byBand makes matrices above an order go through a band, until the test ends.
func byBand(t interface{ Cleanup(func()) }, order int) {
	both := threshold.BandOrder{Values: order, Vectors: order}
	condense.BandOrders.Symmetric, condense.BandOrders.General = both, both
	t.Cleanup(func() { condense.BandOrders = threshold.Band })
}

func TestThroughABand(t *testing.T) {
	const width = threshold.BandWidth
	byBand(t, 20)
	testkit.EachISA(t, func(t *testing.T) {
		rnd := newRand()
		check(t, rnd, gallery[0], width+7, width+5, false)
		// The last block and the last bundle may have any width, and the matrix may be tall or wide.
		for _, n := range testkit.UnlessShort([]int{width - 1, width, width + 1, width + 2, width + 3, 2*width + 1, 2*width + 2, 3*width + 4}) {
			check(t, rnd, gallery[0], n+[]int{0, -9, 9, n}[n%4], n, false)
		}
	})
	rnd := newRand()
	for _, k := range testkit.UnlessShort(gallery) {
		check(t, rnd, k, 2*width+11, 2*width+7, rnd.IntN(2) == 0)
	}
	// The factors grow in several steps, and at the last order they meet a merge.
	const step = threshold.FormStep
	for _, shape := range testkit.UnlessShort([][2]int{{step + 1, step + 1}, {step + 50, step + 9}, {2*step + 2, 2*step + 40}, {threshold.DivideDense + 30, threshold.DivideDense + 3}}) {
		check(t, rnd, gallery[0], shape[0], shape[1], false)
	}
}

// The iteration takes over at any order if divide and conquer fails.
func TestIterationAtLargeOrders(t *testing.T) {
	testkit.SkipIfShort(t)
	const n = 67
	for _, k := range gallery {
		full, d, e := k.make(newRand(), n, n), nans(n), nans(n-1)
		scale := norm.SafeScale(norm1(full), safeExponent)
		a := banded(n, n, func(i int) float64 { return scale * *full.Ptr(i, i) }, func(i int) float64 { return scale * *full.Ptr(i, i+1) })
		load := func() {
			vector.Copy(vector.Of(d), vector.View[float64]{Data: a.Ptr(0, 0), N: n, Inc: n + 1})
			vector.Copy(vector.Of(e), vector.View[float64]{Data: a.Ptr(0, 1), N: n - 1, Inc: n + 1})
		}
		room, loan := workspace.New(nil, 4*n*n)
		b := bidiagonal{d: d, e: e, left: side{basis: room.Identity(n, n)}, right: side{basis: room.Identity(n, n)}}
		if load(); !chase.Tridiagonal(d, e, b.left.basis, room) {
			t.Fatalf("%s: the eigenvalues do not converge", k.name)
		}
		checkOrthonormal(t, b.left.basis)
		checkSmall(t, k.name+": V·Λ·Vᵀ − T", residual(b.left.basis.T(), d, b.left.basis.T(), mirrored(a)), n, norm1(mirrored(a)))
		load()
		if _, converged := b.iterate(chase.Strict, room); !converged {
			t.Fatalf("%s: the singular values do not converge", k.name)
		}
		checkOrthonormal(t, b.right.basis)
		checkSmall(t, k.name+": U·Σ·Vᵀ − B", residual(b.left.basis.T(), d, b.right.basis.T(), a), n, norm1(a))
		loan.Release()
	}
}

// If divide and conquer fails, it has spoilt the factors that it was carrying.
func TestIterationFormsTheFactorsAgain(t *testing.T) {
	testkit.SkipIfShort(t)
	byBand(t, 20)
	const m, n = 50, 41
	a, u, v := random(newRand(), m, n), strided.Make[float64](m, m), strided.Make[float64](n, n)
	room, loan := workspace.New(nil, Shape{m, n, m, n}.size())
	defer loan.Release()
	b := bidiagonal{d: nans(n), e: nans(n - 1)}
	q, p := condense.Bidiagonal(testkit.Clone(a), b.d, b.e, true, true, &room)
	b.left, b.right = startSide(q, u, n, &room), startSide(p, v, n, &room)
	move.Scale(math.NaN(), b.left.basis)
	move.Scale(math.NaN(), b.right.basis)
	if _, converged := b.iterate(chase.Strict, room); !converged {
		t.Fatal("no convergence")
	}
	b.left.finish(u, room)
	b.right.finish(v, room)
	checkOrthonormal(t, u)
	checkSmall(t, "U·Σ·Vᵀ − A", residual(u.Left(n), b.d, v, a), m, norm1(a))
}

// A few columns are enough to carry through the merges. If the right basis starts as X and the left as B·X,
// they end as Vᵀ·X and Σ·Vᵀ·X. For a symmetric matrix the two lie side by side.
func TestMergesOnFullBases(t *testing.T) {
	testkit.SkipIfShort(t)
	const n, cols = 2*threshold.DivideDense + 77, 3
	rnd := newRand()
	x := random(rnd, n, cols)
	room, loan := workspace.New(nil, 2*workspace.MatrixSize(n, 2*cols)+divide.Size(n, divide.Full))
	defer loan.Release()
	for _, k := range diagonals {
		for _, symmetric := range []bool{false, true} {
			room, d, e := room, nans(n), nans(n)
			for i := range n {
				d[i], e[i] = k.d(rnd, i, n), k.e(rnd, i, n)
			}
			size, both := 3*chase.Largest(d, e), room.ZeroMatrix(n, 2*cols)
			image, carried := both.Left(cols), both.Beyond(cols)
			move.Copy(carried, x)
			testkit.Fill(image, func(i, j int) float64 {
				sum := d[i] * *x.Ptr(i, j)
				if i+1 < n {
					sum += e[i] * *x.Ptr(i+1, j)
				}
				if i > 0 && symmetric {
					sum += e[i-1] * *x.Ptr(i-1, j)
				}
				return sum
			})
			if symmetric && !divide.Tridiagonal(d, e[:n-1], divide.Full, both, room) || !symmetric && !divide.Bidiagonal(d, e[:n-1], divide.Full, image, carried, room) {
				t.Fatalf("%s: no convergence", k.name)
			}
			checkSmall(t, k.name+": the residual", norm1(build(n, cols, func(i, j int) float64 { return *image.Ptr(i, j) - d[i]**carried.Ptr(i, j) })), n, size*norm1(x))
			checkSmall(t, k.name+": the change in Xᵀ·X", norm1(build(cols, cols, func(i, j int) float64 {
				return vector.Dot(vector.Column(carried, i), vector.Column(carried, j)) - vector.Dot(vector.Column(x, i), vector.Column(x, j))
			})), n, vector.Dot(vector.Column(x, 0), vector.Column(x, 0)))
		}
	}
}

func TestRefusesWhatIsNotFinite(t *testing.T) {
	rnd := newRand()
	for _, n := range []int{1, 4, 40} {
		for _, bad := range []float64{math.NaN(), math.Inf(-1)} {
			a, eigen, singular := random(rnd, n, n), make([]float64, n), make([]float64, n)
			*a.Ptr(n/2, n-1) = bad
			if Symmetric(a, true, true, eigen, nil) || Singular(a, matrix{}, matrix{}, singular, nil) || !math.IsNaN(eigen[n-1]) || !math.IsNaN(singular[0]) {
				t.Errorf("order %d with %g gives %g and %g", n, bad, eigen, singular)
			}
		}
	}
}

// The room is cut to its stated size, so that too small a size panics.
func TestEveryTinyShapeFitsItsRoom(t *testing.T) {
	testkit.SkipIfShort(t)
	rnd := newRand()
	for m := 1; m <= 2*threshold.TinySpectral; m++ {
		for n := 1; n <= 2*threshold.TinySpectral; n++ {
			check(t, rnd, gallery[0], m, n, false)
			check(t, rnd, gallery[2], m, n, false) // which must be scaled, on the general path
		}
	}
}

func TestProperties(t *testing.T) {
	testkit.SkipIfShort(t)
	testkit.Check(t, func(t *rapid.T) {
		order := rapid.OneOf(rapid.IntRange(1, 12), rapid.IntRange(13, 110))
		if rapid.Bool().Draw(t, "through a band") {
			byBand(t, 2*threshold.TinySpectral)
		}
		k := gallery[rapid.IntRange(0, len(gallery)-1).Draw(t, "kind")]
		check(t, testkit.DrawRand(t), k, order.Draw(t, "rows"), order.Draw(t, "cols"), rapid.Bool().Draw(t, "disguised"))
	})
}

// At these orders passes have several parts, and reflectors go in blocks.
func TestLarge(t *testing.T) {
	testkit.SkipIfShort(t)
	kinds, n := []kind{gallery[0], gallery[len(gallery)-2]}, 371
	if os.Getenv("GOFLAME_LONG_TESTS") == "1" {
		kinds, n = gallery, 701
	}
	for _, k := range kinds {
		t.Run(k.name, func(t *testing.T) { check(t, newRand(), k, n+10, n, true) })
	}
}

// The classical tolerance alone leaves residuals above the limit in about one of a thousand of these.
func TestSmallGraded(t *testing.T) {
	testkit.SkipIfShort(t)
	rnd := newRand()
	for trial := range 30000 {
		n, grade := 2+trial%4, math.Pow(10, -6*rnd.Float64())
		a := build(n, n, func(i, j int) float64 { return rnd.NormFloat64() * math.Pow(grade, float64(i+j*(trial/4%2))) })
		u, v, values := strided.Make[float64](n, n), strided.Make[float64](n, n), nans(n)
		if !Singular(testkit.Clone(a), u, v, values, nil) {
			t.Fatal("no convergence")
		}
		checkSmall(t, "U·Σ·Vᵀ − A", residual(u, values, v, a), n, norm1(a))
	}
}

// The product of the singular values of a bidiagonal matrix is that of its diagonal.
func TestSmallValuesKeepTheirDigits(t *testing.T) {
	rnd := newRand()
	for _, n := range []int{3, 9, 27, 50} {
		a := banded(n, n, func(i int) float64 { return wild(9)(rnd, i, n) }, func(i int) float64 { return wild(9)(rnd, i, n) })
		for _, vectors := range []int{0, n} {
			_, values, _ := decompose(t, rnd, a, vectors, vectors)
			quotient := 1.0
			for i, value := range values {
				quotient *= value / math.Abs(*a.Ptr(i, i))
			}
			checkSmall(t, "the relative error of the determinant", math.Abs(quotient-1), n*n, 1)
		}
	}
}

func sameVectors(x, y matrix) bool {
	for j := range x.Cols() {
		if vector.Dot(vector.Column(x, j), vector.Column(y, j)) < 0.99 {
			return false
		}
	}
	return true
}

// Where a test for convergence is decided by rounding, one more sweep may flip signs. gonum
// differs from itself in that way on A and 3·A, for about one matrix in a hundred at order 32.
func TestSignsAreGonums(t *testing.T) {
	testkit.SkipIfShort(t)
	var reference gonum.Implementation
	rnd, work := newRand(), make([]float64, 1<<14)
	const trials = 400
	others := 0
	note := func(same bool, order int) {
		if !same {
			if others++; order < 8 || others > trials/100 {
				t.Fatalf("order %d: %d decompositions have other signs than gonum's", order, others)
			}
		}
	}
	for trial := range trials {
		n := 1 + trial%(8+24*(trial%5/4))
		for _, uplo := range []blas.Uplo{blas.Upper, blas.Lower} {
			got := random(rnd, n, n)
			want := testkit.Clone(got)
			Symmetric(got, uplo == blas.Upper, true, nans(n), work)
			reference.Dsyev(lapack.EVCompute, uplo, n, want.Elements(), n, nans(n), work, len(work))
			note(sameVectors(got, want), n)
		}
		m, n := n+1, 2+rnd.IntN(2*n)
		if min(m, n) > threshold.ClassicalOrder {
			continue
		}
		a, wantU, wantVT := random(rnd, m, n), strided.Make[float64](m, m), strided.Make[float64](n, n)
		u, values, v := decompose(t, rnd, a, m, n)
		reference.Dgesvd(lapack.SVDAll, lapack.SVDAll, m, n, a.Elements(), n, values, wantU.Elements(), m, wantVT.Elements(), n, work, len(work))
		note(sameVectors(u, wantU) && sameVectors(v, wantVT.T()), min(m, n))
	}
}

func TestAllocatesNothing(t *testing.T) {
	testkit.SkipIfShort(t)
	testkit.SkipIfInstrumented(t)
	rnd := newRand()
	for _, n := range []int{3, 30, 70} {
		a, b, u, v, values := random(rnd, n, n), random(rnd, n, n), random(rnd, n, n), random(rnd, n, n), nans(n)
		work := nans(max(SymmetricWork(n, true), Shape{n, n, n, n}.Work()))
		if allocations := testkit.Allocations(func() {
			move.Copy(b, a)
			Symmetric(b, true, true, values, work[:3*n])
			move.Copy(b, a)
			Singular(b, u, v, values, work[:Shape{n, n, n, n}.Work()])
		}); allocations > 0 {
			t.Errorf("order %d: %g allocations", n, allocations)
		}
	}
}

func TestSameBitsWithAnyThreadsAndWorkspace(t *testing.T) {
	testkit.SkipIfShort(t)
	const n = 590 // enough for threads in a pass, and for convoys side by side
	t.Run("directly", func(t *testing.T) { checkSameBits(t, n) })
	byBand(t, n/2)
	t.Run("through a band", func(t *testing.T) { checkSameBits(t, n) })
}

func checkSameBits(t *testing.T, n int) {
	a := random(newRand(), n, n)
	var first matrix
	for _, procs := range []int{1, 2, 5} {
		testkit.WithProcs(procs, func() {
			all := strided.Make[float64](3*n+4, n)
			work := nans(Shape{n, n, n, n}.Work() + procs)[procs:][:procs%2*Shape{n, n, n, n}.Work()]
			move.Copy(all.Top(n), a)
			Symmetric(all.Top(n), false, true, workspace.Row(all, 3*n), work)
			Singular(testkit.Clone(a), all.Below(n).Top(n), all.Below(2*n).Top(n).T(), workspace.Row(all, 3*n+1), work)
			Symmetric(a, true, false, workspace.Row(all, 3*n+2), work)
			Singular(testkit.Clone(a), matrix{}, matrix{}, workspace.Row(all, 3*n+3), work)
			if procs == 1 {
				first = all
			} else if !testkit.SameBits(all, first) {
				t.Errorf("%d threads give other bits than one", procs)
			}
		})
	}
}
