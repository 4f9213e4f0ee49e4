package blas

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/gonum"

	"github.com/goflame/goflame/internal/testkit"
)

// extremes returns a subnormal number whose reciprocal overflows, and the largest power of two.
func (n number) extremes() (tiny, huge float64) {
	if n.isSingle() {
		return 0x1p-140, 0x1p127
	}
	return 0x1p-1040, 0x1p1023
}

// result runs the call once, and returns its result and what it left in its output.
func (c *call) result() (complex128, []complex128) {
	memories, free := c.store(placement{atEnd: true})
	defer free()
	result, complaint := c.run(Implementation{}, memories)
	if complaint != "" {
		panic(complaint)
	}
	var output []complex128
	if o := c.operands[c.output()]; o != nil {
		o.each(func(_, _, place int) { output = append(output, memories[c.output()].get(place)) })
	}
	return result, output
}

func (o *operand) fill(value func(i, j int) complex128) {
	o.each(func(i, j, _ int) { o.values[i*o.cols+j] = value(i, j) })
}

func TestSolvesAtTheEndsOfTheRange(t *testing.T) {
	testkit.EachISA(t, func(t *testing.T) {
		eachRoutineThat(t, routine.solves, func(t *testing.T, r routine, rnd *rand.Rand) {
			tiny, huge := r.extremes()
			for range rounds(24) {
				c := r.drawBusy(rnd, [3]int{1 + someSize(rnd, 40), 1 + someSize(rnd, 40), 3})
				if c.scalars["alpha"] = 1; c.operands["a"].unit {
					continue
				}
				diagonal := r.round(pick(rnd, 1, 1+1i) * pick(rnd, complex(tiny, 0), complex(huge, 0)))
				c.operands["a"].fill(func(i, j int) complex128 {
					if i == j {
						return diagonal
					}
					return 0
				})
				if c.ints["tA"] == int(blas.ConjTrans) {
					diagonal = cmplx.Conj(diagonal)
				}
				c.operands[c.output()].fill(func(int, int) complex128 { return diagonal })
				_, solution := c.result()
				for _, x := range solution {
					if !(cmplx.Abs(x-1) <= r.gamma(4)) {
						t.Fatalf("%v: %v divided by itself is %v", c, diagonal, x)
					}
				}
			}
		})
	})
}

// vectorWith draws a call on n elements that are zero, but for some that are spread over the vector.
func (r routine) vectorWith(rnd *rand.Rand, n int, some ...float64) (c *call, places []int) {
	c = r.draw(rnd, 0, n, 0)
	x := c.operands["x"].values
	clear(x)
	for i, value := range some {
		lo, hi := i*n/len(some), (i+1)*n/len(some)
		places = append(places, lo+rnd.IntN(hi-lo))
		x[places[i]] = complex(value, 0)
		if r.isComplex() && rnd.IntN(2) == 0 {
			x[places[i]] = complex(0, value)
		}
	}
	return c, places
}

func specialLengths() []int {
	if testing.Short() {
		return []int{4, 17, 70}
	}
	return []int{4, 7, 8, 15, 16, 17, 33, 70, 131, 33001}
}

func TestNormOfExtremes(t *testing.T) {
	testkit.EachISA(t, func(t *testing.T) {
		eachRoutineThat(t, func(r routine) bool { return r.is("nrm2") }, func(t *testing.T, r routine, rnd *rand.Rand) {
			tiny, huge := r.extremes()
			inf, small := math.Inf(1), math.Sqrt(tiny)/1024
			for _, n := range specialLengths() {
				for _, test := range [][3]float64{
					{3 * tiny, 4 * tiny, 5 * tiny}, {3 * small, -4 * small, 5 * small}, {huge / 8 * 3, -huge / 2, huge / 8 * 5},
					{huge, tiny, huge}, {-inf, -inf, inf}, {inf, 1, inf}, {inf, math.NaN(), math.NaN()}, {0, 0, 0},
				} {
					c, _ := r.vectorWith(rnd, n, test[:2]...)
					if got, _ := c.result(); real(got) != test[2] && !(math.IsNaN(real(got)) && math.IsNaN(test[2])) {
						t.Errorf("%v: the norm of %v is %v, want %v", c, test[:2], real(got), test[2])
					}
				}
			}
		})
	})
}

func TestFirstMaximum(t *testing.T) {
	testkit.EachISA(t, func(t *testing.T) {
		eachRoutineThat(t, func(r routine) bool { return r.is("amax") }, func(t *testing.T, r routine, rnd *rand.Rand) {
			nan, inf := math.NaN(), math.Inf(1)
			for _, n := range specialLengths() {
				for winner, values := range [][]float64{{2, -2, 2, nan}, {1, -inf, nan, inf}, {1, nan, -2, 2}, {0, nan, nan, 1}} {
					c, places := r.vectorWith(rnd, n, values...)
					if got, _ := c.result(); int(real(got)) != places[winner] {
						t.Errorf("%v: got %v for %v at %v", c, real(got), values, places)
					}
					c.operands["x"].values[0] = complex(nan, 0)
					if got, _ := c.result(); got != 0 {
						t.Errorf("%v: got %v after a first NaN", c, real(got))
					}
				}
				c, _ := r.vectorWith(rnd, n, 0, nan)
				if got, _ := c.result(); got != 0 {
					t.Errorf("%v: got %v for zeros and a NaN", c, real(got))
				}
			}
		})
	})
}

// An infinity must not reach, as 0·Inf in a masked lane or an unused triangle, what does not depend on it.
func TestInfinityStaysWhereItBelongs(t *testing.T) {
	applies := func(r routine) bool { return r.has("d") && !r.solves() }
	testkit.EachISA(t, func(t *testing.T) {
		eachRoutineThat(t, applies, func(t *testing.T, r routine, rnd *rand.Rand) {
			for range rounds(8) {
				c := r.drawBusy(rnd, [3]int{2 + rnd.IntN(40), 2 + rnd.IntN(40), 20})
				_, want := c.result()
				// Nothing else depends on this corner of the operand.
				values, corner := c.operands[c.output()].values, 0
				if c.upper() != c.transposed("tA") != c.left() {
					corner = len(values) - 1
				}
				values[corner] = complex(math.Inf(1), 0)
				_, got := c.result()
				for i := range got {
					if (got[i] == want[i]) == (i == corner) {
						t.Fatalf("%v: element %d was %v and is %v", c, i, want[i], got[i])
					}
				}
			}
		})
	})
}

func TestRotg(t *testing.T) {
	for _, scale := range []float64{0x1p-1074, 0x1p-1040, 0x1p-500, 1, 0x1p600, 0x1p1021} {
		if c, s, r, z := (Implementation{}).Drotg(3*scale, -4*scale); c != -0.6 || s != 0.8 || r != -5*scale || z != 1/c {
			t.Errorf("Drotg at scale %g: got %v, %v, %v, %v", scale, c, s, r, z)
		}
	}
	if c, _, _, z := (Implementation{}).Drotg(0x1p-500, 0x1p510); c != 0x1p-1010 || z != 0x1p1010 {
		t.Errorf("Drotg lost a tiny cosine: got %v, %v", c, z)
	}
	if c, s, r, _ := (Implementation{}).Drotg(15*0x1p1020*0.8, -0x1p1023*1.125); c != 0.8 || s != -0.6 || r != 15*0x1p1020 {
		t.Errorf("Drotg near overflow: got %v, %v, %v", c, s, r)
	}
	for _, scale := range []float32{0x1p-149, 1, 0x1p125} {
		if c, s, r, z := (Implementation{}).Srotg(-4*scale, 3*scale); c != 0.8 || s != -0.6 || r != -5*scale || z != s {
			t.Errorf("Srotg at scale %g: got %v, %v, %v, %v", scale, c, s, r, z)
		}
	}
}

func TestRotmg(t *testing.T) {
	values := []float64{0, -0.75, 0.5, 3, 0x1p-30, 0x1p40, -0x1p50}
	n := len(values)
	for i := range n * n * n * n {
		d1, d2, x1, y1 := values[i%n], values[i/n%n], values[i/n/n%n], values[i/n/n/n]
		p, rd1, rd2, rx1 := Implementation{}.Drotmg(d1, d2, x1, y1)
		if q, qd1, qd2, qx1 := (gonum.Implementation{}).Drotmg(d1, d2, x1, y1); p != q || rd1 != qd1 || rd2 != qd2 || rx1 != qx1 {
			t.Fatalf("Drotmg(%v, %v, %v, %v) = %v, %v, %v, %v, want %v, %v, %v, %v", d1, d2, x1, y1, p, rd1, rd2, rx1, q, qd1, qd2, qx1)
		}
		single, _, _, sx1 := Implementation{}.Srotmg(float32(d1), float32(d2), float32(x1), float32(y1))
		if single.Flag != p.Flag || single.H[2] != float32(p.H[2]) || sx1 != float32(rx1) {
			t.Fatalf("Srotmg(%v, %v, %v, %v) = %v, %v, want %v, %v", d1, d2, x1, y1, single, sx1, p, rx1)
		}
	}
	// The weighted squares overflow or underflow, but the rotation does not depend on the scale.
	for _, xy := range [][2]float64{{3, 0x1p-40}, {0.5, -3}} {
		want, _, _, wantX := Implementation{}.Drotmg(0x1p20, 5, xy[0], xy[1])
		for _, scale := range []float64{0x1p-900, 0x1p-540, 0x1p540, 0x1p1010} {
			if p, _, _, x := (Implementation{}).Drotmg(0x1p20, 5, scale*xy[0], scale*xy[1]); p != want || x != scale*wantX {
				t.Errorf("Drotmg of %v at scale %g: got %v, %v", xy, scale, p, x)
			}
		}
	}
	// Rescaling an infinite weight would never end.
	if _, d1, _, _ := (Implementation{}).Drotmg(math.Inf(1), 1, 1, 1); !math.IsInf(d1, 1) {
		t.Errorf("an infinite weight became %v", d1)
	}
}

func TestCopyBetweenOverlappingSlices(t *testing.T) {
	const n = 100000
	for _, shift := range [][2]int{{0, 3}, {3, 0}} {
		x := make([]float64, n+3)
		for i := range x {
			x[i] = float64(i)
		}
		Implementation{}.Dcopy(n, x[shift[0]:], 1, x[shift[1]:], 1)
		for i, got := range x[shift[1]:][:n] {
			if got != float64(i+shift[0]) {
				t.Fatalf("from %d to %d: element %d is %v", shift[0], shift[1], i, got)
			}
		}
	}
}
