package schur_test

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/mat"

	"github.com/goflame/goflame/internal/testkit"
	"github.com/goflame/goflame/lapack/schur"
)

// LAPACK's units, and its threshold for a residual in them. The tests judge by gonum's own BLAS.
const roundoff, threshold = 0x1p-53, 30

func build(rows, cols int, element func(i, j int) float64) *mat.Dense {
	a := mat.NewDense(rows, cols+1, nil).Slice(0, rows, 0, cols).(*mat.Dense)
	a.Apply(func(i, j int, _ float64) float64 { return element(i, j) }, a)
	return a
}

func normal(rnd *rand.Rand, rows, cols int) *mat.Dense {
	return build(rows, cols, func(_, _ int) float64 { return rnd.NormFloat64() })
}

func product(factors ...mat.Matrix) *mat.Dense {
	var p mat.Dense
	p.Product(factors...)
	return &p
}

func scaled(factor float64, a mat.Matrix) *mat.Dense {
	var s mat.Dense
	s.Scale(factor, a)
	return &s
}

func checkClose(t *testing.T, what string, got, want mat.Matrix, size float64) {
	t.Helper()
	var difference mat.Dense
	difference.Sub(got, want)
	rows, cols := got.Dims()
	if residual := difference.Norm(1) / size / (float64(max(rows, cols)) * roundoff); !(residual < threshold) {
		t.Errorf("%d×%d: %s is off by %.3g in LAPACK's units", rows, cols, what, residual)
	}
}

func checkForm(t *testing.T, f *schur.Form, a mat.Matrix) {
	t.Helper()
	var form, z mat.Dense
	f.TTo(&form)
	f.ZTo(&z)
	checkClose(t, "Z·T·Zᵀ", product(&z, &form, z.T()), a, mat.Norm(a, 1))
	for i, value := range f.Values(nil) {
		isSecond := i > 0 && form.At(i, i-1) != 0
		if real(value) != form.At(i, i) || imag(value) < 0 != isSecond {
			t.Errorf("eigenvalue %d is %v, which is not T's", i, value)
		}
	}
}

func TestFormAndReorder(t *testing.T) {
	rnd := rand.New(rand.NewPCG(1, 0))
	isStable := func(value complex128) bool { return real(value) < 0 }
	for i, n := range append([]int{1, 2, 3, 6, 17}, testkit.UnlessShort([]int{40, 190})...) {
		scale := []float64{1, 0x1p1000, 0x1p-950}[i%3]
		a := scaled(scale, normal(rnd, n, n)).T()
		var f schur.Form
		if !f.Factorize(a) {
			t.Fatalf("order %d: no form", n)
		}
		checkForm(t, &f, a)
		stable := slices.DeleteFunc(f.Values(nil), func(value complex128) bool { return !isStable(value) })
		want := append(stable, slices.DeleteFunc(f.Values(nil), isStable)...)
		// The second of a pair moves with the first.
		if k, err := f.Reorder(func(value complex128) bool { return isStable(value) && imag(value) >= 0 }); k != len(stable) || err != nil {
			t.Fatalf("order %d: Reorder gives %d and %v, want %d", n, k, err, len(stable))
		}
		checkForm(t, &f, a)
		for j, value := range f.Values(make([]complex128, n)) {
			// This only tells the eigenvalues apart. The residual has judged their accuracy.
			if cmplx.Abs(value-want[j]) > 1e-6*scale {
				t.Errorf("order %d: eigenvalue %d is %v, want %v", n, j, value, want[j])
			}
		}
	}
}

// Nearly equal pairs with lopsided blocks are those that an exchange may have to refuse.
func TestReorderKeepsAFormOrSaysWhy(t *testing.T) {
	rnd := rand.New(rand.NewPCG(2, 0))
	spread := func() float64 { return math.Pow(10, -8*rnd.Float64()) }
	for range testkit.Fewer(400) {
		a := normal(rnd, 4, 4)
		for _, k := range []int{0, 2} {
			re, lopsided := 1+1e-3*spread(), spread()
			a.Slice(k, k+2, k, k+2).(*mat.Dense).Copy(mat.NewDense(2, 2, []float64{re, 1, -lopsided * lopsided, re}))
		}
		a.Slice(2, 4, 0, 2).(*mat.Dense).Zero()
		var f schur.Form
		f.Factorize(a)
		last := f.Values(nil)[3]
		if k, err := f.Reorder(func(value complex128) bool { return value == last }); (k == 2) != (err == nil) {
			t.Fatalf("Reorder gives %d and %v", k, err)
		}
		checkForm(t, &f, a)
	}
}

func TestFactorizeFails(t *testing.T) {
	for _, x := range []float64{math.NaN(), math.Inf(-1), math.MaxFloat64} {
		var f schur.Form
		f.Factorize(mat.NewDiagDense(2, nil))
		if f.Factorize(mat.NewDense(2, 2, []float64{x, x, x, x})) {
			t.Errorf("a matrix full of %v has a form", x)
		}
		if panicOf(func() { f.Values(nil) }) == nil {
			t.Error("the old form is still there")
		}
	}
}

func panicOf(f func()) (value any) {
	defer func() { value = recover() }()
	f()
	return nil
}

func TestPanics(t *testing.T) {
	two, three, wide := mat.NewDiagDense(2, []float64{1, 2}), mat.NewDiagDense(3, []float64{1, 2, 3}), mat.NewDense(2, 3, nil)
	var f schur.Form
	var short mat.Dense
	f.Factorize(two)
	short.SetRawMatrix(blas64.General{Rows: 2, Cols: 2, Stride: 2, Data: make([]float64, 3)})
	for i, c := range []struct {
		want error
		call func()
	}{
		{mat.ErrSquare, func() { new(schur.Form).Factorize(wide) }},
		{mat.ErrZeroLength, func() { new(schur.Form).Factorize(&mat.Dense{}) }},
		{mat.ErrIllegalStride, func() { new(schur.Form).Factorize(&short) }},
		{mat.ErrShape, func() { f.TTo(wide) }},
		{mat.ErrShape, func() { f.ZTo(wide) }},
		{mat.ErrIllegalStride, func() { f.ZTo(&short) }},
		{mat.ErrSliceLengthMismatch, func() { f.Values(make([]complex128, 3)) }},
		{mat.ErrSquare, func() { _ = schur.Sylvester(&mat.Dense{}, wide, three, wide) }},
		{mat.ErrSquare, func() { _ = schur.Sylvester(&mat.Dense{}, two, wide, wide) }},
		{mat.ErrShape, func() { _ = schur.Sylvester(&mat.Dense{}, three, two, wide) }},
		{mat.ErrShape, func() { _ = schur.Sylvester(wide, two, two, two) }},
		{mat.ErrSquare, func() { _ = schur.Lyapunov(&mat.SymDense{}, wide, two) }},
		{mat.ErrShape, func() { _ = schur.Lyapunov(&mat.SymDense{}, two, three) }},
		{mat.ErrShape, func() { _ = schur.Lyapunov(mat.NewSymDense(3, nil), two, two) }},
	} {
		if got := panicOf(c.call); got != c.want {
			t.Errorf("call %d panics with %v, want %v", i, got, c.want)
		}
	}
}
