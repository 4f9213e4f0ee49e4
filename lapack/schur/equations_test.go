package schur_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/internal/testkit"
	"github.com/goflame/goflame/lapack/schur"
)

func leftSide(a, b, x mat.Matrix) *mat.Dense {
	sum := product(a, x)
	sum.Add(sum, product(x, b))
	return sum
}

func checkSolution(t *testing.T, a, b, x, c mat.Matrix) {
	t.Helper()
	checkClose(t, "A·X + X·B", leftSide(a, b, x), c, (mat.Norm(a, 1)+mat.Norm(b, 1))*mat.Norm(x, 1))
}

func symmetric(a *mat.Dense) *mat.SymDense {
	n, _ := a.Dims()
	return mat.NewSymDense(n, mat.DenseCopyOf(a).RawMatrix().Data)
}

// coefficient returns a matrix whose Schur form has blocks of both orders, only of order two, or only of order one.
func coefficient(rnd *rand.Rand, n, kind int) *mat.Dense {
	a := normal(rnd, n, n)
	return build(n, n, func(i, j int) float64 {
		if i == j && kind%3 == 1 {
			return 0.25
		}
		return a.At(i, j) + []float64{0, -1, 1}[kind%3]*a.At(j, i)
	})
}

func TestSolutions(t *testing.T) {
	testkit.EachISA(t, func(t *testing.T) {
		rnd := rand.New(rand.NewPCG(3, 0))
		shapes := [][2]int{{1, 1}, {2, 2}, {1, 5}, {4, 1}, {3, 26}, {15, 16}, {27, 2}}
		for i, shape := range append(shapes, testkit.UnlessShort([][2]int{{18, 19}, {33, 27}, {28, 100}, {101, 47}})...) {
			for kind := range testkit.Fewer(3) {
				m, n := shape[0], shape[1]
				a, b, c := coefficient(rnd, m, kind+i), coefficient(rnd, n, 2*kind), normal(rnd, n, m).T()
				var x mat.Dense
				var y mat.SymDense
				d := symmetric(normal(rnd, m, m))
				if err := errors.Join(schur.Sylvester(&x, a, b.T(), c), schur.Lyapunov(&y, a, d)); err != nil {
					t.Fatalf("%d×%d: %v", m, n, err)
				}
				checkSolution(t, a, b.T(), &x, c)
				checkSolution(t, a, a.T(), &y, d)
			}
		}
	})
}

func TestSameBitsOnAnyThreads(t *testing.T) {
	testkit.SkipIfShort(t)
	rnd := rand.New(rand.NewPCG(8, 0))
	a, b, c, d := normal(rnd, 270, 270), normal(rnd, 130, 130), normal(rnd, 270, 130), symmetric(normal(rnd, 270, 270))
	var x [2]mat.Dense
	var y [2]mat.SymDense
	for i, procs := range []int{1, 5} {
		testkit.WithProcs(procs, func() {
			if err := errors.Join(schur.Sylvester(&x[i], a, b, c), schur.Lyapunov(&y[i], a, d)); err != nil {
				t.Error(err)
			}
			if err := schur.Sylvester(&mat.Dense{}, a, scaled(-1, a), d); !errors.Is(err, flame.ErrSingular) {
				t.Errorf("a singular equation on %d threads: the error is %v", procs, err)
			}
		})
	}
	if !mat.Equal(&x[0], &x[1]) || !mat.Equal(&y[0], &y[1]) {
		t.Error("the results differ")
	}
	checkSolution(t, a, b, &x[1], c)
	checkSolution(t, a, a.T(), &y[1], d)
}

func TestDestinationMayBeAnOperand(t *testing.T) {
	rnd := rand.New(rand.NewPCG(4, 0))
	a, b, c := normal(rnd, 5, 5), normal(rnd, 5, 5), symmetric(normal(rnd, 5, 5))
	x, y := mat.DenseCopyOf(a), symmetric(mat.DenseCopyOf(c))
	if err := errors.Join(schur.Sylvester(x, x, b, x), schur.Lyapunov(y, a, y)); err != nil {
		t.Fatal(err)
	}
	checkSolution(t, a, b, x, a)
	checkSolution(t, a, a.T(), y, c)
}

// rotated returns Q·A·Qᵀ for a random orthogonal Q.
func rotated(rnd *rand.Rand, a mat.Matrix) *mat.Dense {
	n, _ := a.Dims()
	var qr mat.QR
	var q mat.Dense
	qr.Factorize(normal(rnd, n, n))
	qr.QTo(&q)
	return product(&q, a, q.T())
}

func bidiagonal(n int, diagonal, above float64) *mat.Dense {
	return build(n, n, func(i, j int) float64 { return map[int]float64{0: diagonal, 1: above}[j-i] })
}

func TestSingularButForRounding(t *testing.T) {
	rnd := rand.New(rand.NewPCG(5, 0))
	refused := func(what string, a, b mat.Matrix) {
		t.Helper()
		m, _ := a.Dims()
		n, _ := b.Dims()
		// A right-hand side in the range has solutions of modest size, but no one of them is the answer.
		for _, c := range []*mat.Dense{normal(rnd, m, n), leftSide(a, b, normal(rnd, m, n)), mat.NewDense(m, n, nil)} {
			var x mat.Dense
			if err := schur.Sylvester(&x, a, b, c); !errors.Is(err, flame.ErrSingular) || !x.IsEmpty() {
				t.Errorf("%s, %d×%d: the error is %v", what, m, n, err)
			}
		}
	}
	refused("an ulp apart", bidiagonal(1, math.Nextafter(0.3, 1), 0), bidiagonal(1, -0.3, 0))
	refused("zeros", mat.NewDense(2, 2, nil), mat.NewDense(3, 3, nil))
	for i := range testkit.Fewer(testkit.Fewer(60)) {
		n := 2 + i%30
		a := normal(rnd, n, n)
		refused("similar", a, rotated(rnd, scaled(-1, a)))
		refused("Jordan blocks", rotated(rnd, bidiagonal(n, 0.3, 1)), rotated(rnd, bidiagonal(1+i%3, -0.3, 1)))

		// An undamped oscillator among damped ones.
		undamped := bidiagonal(n, -1, 1)
		undamped.Slice(0, 2, 0, 2).(*mat.Dense).Copy(mat.NewDense(2, 2, []float64{0, 1, -3, 0}))
		var x mat.SymDense
		if err := schur.Lyapunov(&x, rotated(rnd, undamped), mat.NewSymDense(n, nil)); !errors.Is(err, flame.ErrSingular) || !x.IsEmpty() {
			t.Errorf("undamped, order %d: the error is %v", n, err)
		}
	}
}

func TestIllConditionedIsSolved(t *testing.T) {
	rnd := rand.New(rand.NewPCG(6, 0))
	a := coefficient(rnd, 12, 2)
	b, c := scaled(-1, a), normal(rnd, 12, 12)
	b.Add(b, bidiagonal(12, 1e-11, 0))
	var x mat.Dense
	if err := schur.Sylvester(&x, a, b, c); err != nil {
		t.Fatal(err)
	}
	checkSolution(t, a, b, &x, c)
}

func TestExtremeScales(t *testing.T) {
	// Small integers stay exact at every scale.
	a, b := mat.NewDense(2, 2, []float64{5, -4, 6, 7}), mat.NewDense(2, 2, []float64{7, 3, -2, 6})
	c := mat.NewSymDense(2, []float64{7, -6, -6, 5})
	var want mat.Dense
	var wantSymmetric mat.SymDense
	if err := errors.Join(schur.Sylvester(&want, a, b, c), schur.Lyapunov(&wantSymmetric, a, c)); err != nil {
		t.Fatal(err)
	}
	for _, scales := range [][2]float64{{0x1p1021, 0x1p1021}, {0x1p-1070, 0x1p-1070}, {1, 0x1p1021}, {0x1p-1070, 0x1p-100}, {0x1p1021, 0x1p30}} {
		var x mat.Dense
		var y mat.SymDense
		a, b, c := scaled(scales[0], a), scaled(scales[0], b), symmetric(scaled(scales[1], c))
		if err := errors.Join(schur.Sylvester(&x, a, b, c), schur.Lyapunov(&y, a, c)); err != nil {
			t.Fatalf("scales %g: %v", scales, err)
		}
		checkClose(t, "X", scaled(scales[0]/scales[1], &x), &want, want.Norm(1))
		checkClose(t, "the symmetric X", scaled(scales[0]/scales[1], &y), &wantSymmetric, wantSymmetric.Norm(1))
	}
}

func TestNoFiniteSolution(t *testing.T) {
	one := func(x float64) *mat.SymDense { return mat.NewSymDense(1, []float64{x}) }
	for _, operands := range [][2]float64{{1e-300, 1e300}, {math.NaN(), 1}, {math.Inf(1), 1}, {1, math.Inf(-1)}, {1, math.NaN()}} {
		a, c, x, y := one(operands[0]), one(operands[1]), mat.NewDense(1, 1, []float64{7}), one(7)
		for _, err := range []error{schur.Sylvester(x, a, a, c), schur.Lyapunov(y, a, c)} {
			if err == nil || errors.Is(err, flame.ErrSingular) || x.At(0, 0) != 7 || y.At(0, 0) != 7 {
				t.Errorf("A and C of %g: the error is %v, and the destinations hold %v and %v", operands, err, x.At(0, 0), y.At(0, 0))
			}
		}
	}
}

// BenchmarkSylvester times the two Schur forms alone in between, and reports the share of the rest.
func BenchmarkSylvester(b *testing.B) {
	const n = 500
	rnd := rand.New(rand.NewPCG(7, 0))
	left, right, c := normal(rnd, n, n), normal(rnd, n, n), normal(rnd, n, n)
	var x mat.Dense
	var f schur.Form
	var forms time.Duration
	for b.Loop() {
		if err := schur.Sylvester(&x, left, right, c); err != nil {
			b.Fatal(err)
		}
		b.StopTimer()
		start := time.Now()
		if !f.Factorize(left) || !f.Factorize(right) {
			b.Fatal("no form")
		}
		forms += time.Since(start)
		b.StartTimer()
	}
	b.ReportMetric(100*(1-forms.Seconds()/b.Elapsed().Seconds()), "%outside-forms")
}

func TestUndampedModesAreRefused(t *testing.T) {
	testkit.EachISA(t, func(t *testing.T) {
		for step := 1; step <= 100; step++ {
			n, frequency := 2+step%4*5, 0.1*float64(step)
			a, c := mat.NewDense(n, n, nil), mat.NewSymDense(n, nil)
			for i := range n {
				a.Set(i, i, -float64(i/2))
				c.SetSym(i, i, -1)
			}
			a.Set(0, 1, frequency)
			a.Set(1, 0, -frequency)
			if err := schur.Lyapunov(new(mat.SymDense), a, c); !errors.Is(err, flame.ErrSingular) {
				t.Errorf("order %d with the frequency %g gives %v", n, frequency, err)
			}
		}
	})
}
