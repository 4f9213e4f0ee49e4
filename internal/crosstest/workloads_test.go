package crosstest

import (
	"fmt"
	"math"
	"reflect"
	"testing"
	"unsafe"

	"gonum.org/v1/gonum/blas"

	flameblas "github.com/goflame/goflame/blas"
	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/poly"
	"github.com/goflame/goflame/flame/sylv"
	flamelapack "github.com/goflame/goflame/lapack"
)

var (
	ourBLAS   flameblas.Implementation
	ourLAPACK flamelapack.Implementation
)

// A workbench calls the routines at any shape, on operands that share three slices.
type workbench struct {
	a, b, c []float64
	z       []complex128
	pivots  []int
	// leastStride spreads short rows out, so that each has cache lines of its own.
	leastStride int
}

func newWorkbench(elements int) *workbench {
	floats := func() []float64 { return make([]float64, elements) }
	return &workbench{floats(), floats(), floats(), make([]complex128, 3*elements), make([]int, 1<<13), 1}
}

// fill makes A diagonally dominant if it is square and as large as can be.
func (w *workbench) fill() {
	side := w.side()
	for i := range w.a {
		w.a[i], w.b[i], w.c[i] = float64(i%89-44)/64/float64(side), float64(i%97-48)/64, 1
	}
	for i := range side {
		w.a[i*side+i] = 1
	}
	for i := range w.z {
		w.z[i] = 0x1p-20
	}
}

func (w *workbench) side() int { return int(math.Sqrt(float64(len(w.a)))) }

func (w *workbench) stride(t blas.Transpose, rows, cols int) int {
	if t == blas.Trans {
		cols = rows
	}
	return w.ld(cols)
}

func (w *workbench) ld(cols int) int { return max(cols, w.leastStride) }

func (w *workbench) gemm(tA, tB blas.Transpose, m, n, k int) {
	ourBLAS.Dgemm(tA, tB, m, n, k, 1, w.a, w.stride(tA, m, k), w.b, w.stride(tB, k, n), 0.5, w.c, w.ld(n))
}

func (w *workbench) complexGemm(t blas.Transpose, m, n, k int) {
	third := len(w.a)
	ourBLAS.Zgemm(t, t, m, n, k, 1i, w.z, w.stride(t, m, k), w.z[third:], w.stride(t, k, n), 1, w.z[2*third:], w.ld(n))
}

// sided runs the routines of level 3 that have a structured matrix on one side.
func (w *workbench) sided(side blas.Side, t blas.Transpose, order, others int) {
	m, n := order, others
	if side == blas.Right {
		m, n = n, m
	}
	ourBLAS.Dtrsm(side, blas.Upper, t, blas.Unit, m, n, 2, w.a, w.ld(order), w.b, w.ld(n))
	ourBLAS.Dtrmm(side, blas.Upper, t, blas.Unit, m, n, 0.5, w.a, w.ld(order), w.b, w.ld(n))
	ourBLAS.Dsymm(side, blas.Lower, m, n, 1, w.a, w.ld(order), w.b, w.ld(n), 0, w.c, w.ld(n))
}

func (w *workbench) syrk(t blas.Transpose, n, k int) {
	ourBLAS.Dsyrk(blas.Upper, t, n, k, 1, w.a, w.stride(t, n, k), 0.5, w.c, w.ld(n))
}

func (w *workbench) lu(m, n int) { ourLAPACK.Dgetrf(m, n, w.a, w.ld(n), w.pivots[:min(m, n)]) }

func (w *workbench) solve(n, columns int) {
	clear(w.pivots)
	ourLAPACK.Dgetrs(blas.NoTrans, n, columns, w.a, w.ld(n), w.pivots[:n], w.b, w.ld(columns))
}

func (w *workbench) cholesky(ul blas.Uplo, n int) { ourLAPACK.Dpotrf(ul, n, w.a, w.ld(n)) }

func (w *workbench) sylvester(n int) {
	a := flame.RowMajor(n, n, w.a, w.side()).UnitUpper()
	if err := sylv.Solve(a, a, flame.RowMajor(n, n, w.c, w.side())); err != nil {
		panic(err)
	}
}

func (w *workbench) qr(m, n int) {
	ourLAPACK.Dgeqrf(m, n, w.a, w.ld(n), w.b[:min(m, n)], w.c, n)
}

func (w *workbench) transpose(m, n int) {
	flame.Copy(flame.RowMajor(n, m, w.c, w.ld(m)), flame.RowMajor(m, n, w.b, w.ld(n)).T())
}

func (w *workbench) polynomial(coefficients, points int) {
	poly.EvalMany(w.c[:points], w.a[:coefficients], w.b[:points])
	poly.EvalManyCompensated(w.c[:points], w.a[:coefficients], w.b[:points])
}

// extremes runs everything at shapes that fill the slices and have a short side.
func (w *workbench) extremes(short int, announce func(what string)) {
	long, side := len(w.a)/w.ld(short), w.side()
	for _, t := range []blas.Transpose{blas.NoTrans, blas.Trans} {
		for _, s := range [][3]int{{long, short, short}, {short, long, short}, {short, short, long}, {side, side, short}, {side, short, side}, {short, side, side}} {
			announce(fmt.Sprintf("gemm %c %v", t, s))
			w.gemm(t, blas.NoTrans, s[0], s[1], s[2])
			w.gemm(t, blas.Trans, s[0], s[1], s[2])
		}
		for _, s := range [][2]int{{short, long}, {side, short}} {
			announce(fmt.Sprintf("trsm, trmm, symm or syrk %c %v", t, s))
			w.sided(blas.Left, t, s[0], s[1])
			w.sided(blas.Right, t, s[0], s[1])
			w.syrk(t, s[0], s[1])
		}
	}
	for _, s := range [][2]int{{short, long}, {long, short}} {
		announce(fmt.Sprint("LU ", s))
		w.lu(s[0], s[1])
		announce(fmt.Sprint("transposition ", s))
		w.transpose(s[0], s[1])
		announce(fmt.Sprint("polynomial ", s))
		w.polynomial(min(s[0], 1<<17), s[1])
	}
	announce(fmt.Sprint("solve with ", short))
	w.solve(short, long)
	w.solve(side, short)
}

// squares runs everything on the largest square matrices.
func (w *workbench) squares() {
	n := w.side()
	w.gemm(blas.NoTrans, blas.Trans, n, n, n)
	w.complexGemm(blas.NoTrans, n/2, n/2, n/2)
	w.sided(blas.Left, blas.NoTrans, n, n)
	w.syrk(blas.Trans, n, n)
	w.sylvester(n)
	w.cholesky(blas.Upper, n)
	w.cholesky(blas.Lower, n)
	w.cholesky(blas.Lower, 250)
	w.lu(n, n)
	w.lu(90, 90)
	w.qr(n, n/4)
	w.polynomial(n, n)
}

// aroundKernels calls before ahead of each kernel within v, and its result afterwards, until the test ends.
func aroundKernels(t testing.TB, v reflect.Value, before func() (after func())) {
	switch v.Kind() {
	case reflect.Pointer:
		aroundKernels(t, v.Elem(), before)
	case reflect.Struct:
		for _, field := range v.Fields() {
			aroundKernels(t, field, before)
		}
	case reflect.Array, reflect.Slice:
		for _, element := range v.Seq2() {
			aroundKernels(t, element, before)
		}
	case reflect.Func:
		f := (*func(unsafe.Pointer))(v.Addr().UnsafePointer()) // all take one pointer
		if inner := *f; inner != nil {
			t.Cleanup(func() { *f = inner })
			*f = func(args unsafe.Pointer) {
				after := before()
				inner(args)
				after()
			}
		}
	}
}
