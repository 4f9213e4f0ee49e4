package blas

import (
	"bytes"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/blas"

	"github.com/goflame/goflame/internal/testkit"
)

// A term is α·L·R, where L has k columns. With α = 0 it reads neither.
type term struct {
	alpha complex128
	l, r  matrix
	k     int
}

// scaled is the term α·M.
func scaled(alpha complex128, m matrix) term { return term{alpha: alpha, l: m} }

// exact is a complex sum in doubled precision.
type exact struct{ re, im testkit.Sum }

func (s *exact) add(x, y complex128) {
	s.re.AddProduct(real(x), real(y))
	if imag(x) != 0 || imag(y) != 0 {
		s.re.AddProduct(-imag(x), imag(y))
		s.im.AddProduct(real(x), imag(y))
		s.im.AddProduct(imag(x), real(y))
	}
}

// expect fails unless got is element (i, j) of the sum of terms, within the
// bound for so many roundings. That allows for the oracle's own, in α·L.
func (c *call) expect(t testkit.Failer, got complex128, i, j int, terms ...term) {
	var sum exact
	roundings := 6
	for _, term := range terms {
		if term.r == nil && term.alpha != 0 {
			sum.add(term.alpha, term.l(i, j))
		}
		for p := 0; p < term.k && term.alpha != 0; p++ {
			sum.add(term.alpha*term.l(i, p), term.r(p, j))
		}
		roundings += term.k
	}
	if c.isComplex() {
		roundings *= 2
	}
	if c.level() > 1 {
		roundings = min(roundings, 32) // the reference BLAS's own tests allow 16 times 2u
	}
	gamma := c.gamma(roundings)
	if c.name == "Dsdot" {
		gamma = testkit.Gamma[float64](roundings)
	}
	bound := gamma * (sum.re.Magnitude + sum.im.Magnitude)
	if distance := max(sum.re.Distance(real(got)), sum.im.Distance(imag(got))); !(distance <= bound) {
		t.Fatalf("%v: element (%d, %d) is %v, off by %g where %g is allowed", c, i, j, got, distance, bound)
	}
}

func (c *call) input(name, flag string) matrix {
	o := c.operands[name]
	if o == nil {
		return nil
	}
	if c.transposed(flag) {
		return o.matrix(o.values).transposed(c.ints[flag] == int(blas.ConjTrans))
	}
	return o.matrix(o.values)
}

// sided is α·A·M or α·M·A, as the side says.
func (c *call) sided(alpha complex128, m matrix) term {
	if c.left() {
		return term{alpha, c.input("a", "tA"), m, c.operands["a"].rows}
	}
	return term{alpha, m, c.input("a", "tA"), c.operands["a"].rows}
}

// definition returns the terms of every operand that the routine writes. For a
// solve they are the right-hand side.
func (c *call) definition() map[string][]term {
	alpha, beta, out := c.scalars["alpha"], c.scalars["beta"], c.output()
	x, y, old, conj := c.input("x", ""), c.input("y", ""), c.input(out, ""), c.base[0] == 'h' || c.is("gerc")
	rotation := func(h11, h12, h21, h22 complex128) map[string][]term {
		return map[string][]term{"x": {scaled(h11, x), scaled(h12, y)}, "y": {scaled(h21, x), scaled(h22, y)}}
	}
	outer := func(u, v matrix, k int, twice bool) []term {
		terms := []term{{alpha, u, v.transposed(conj), k}}
		if conj && twice {
			return append(terms, term{cmplx.Conj(alpha), v, u.transposed(true), k})
		} else if twice {
			return append(terms, term{alpha, v, u.transposed(false), k})
		}
		return terms
	}
	var terms []term
	switch {
	case c.is("swap"):
		return rotation(0, 1, 1, 0)
	case c.is("rot"):
		return rotation(alpha, beta, -beta, alpha)
	case c.is("rotm"):
		h := func(i int) complex128 { return complex(c.rotation[i], 0) }
		return map[blas.Flag]map[string][]term{
			blas.Rescaling: rotation(h(0), h(2), h(1), h(3)), blas.OffDiagonal: rotation(1, h(2), h(1), 1), blas.Diagonal: rotation(h(0), 1, -1, h(3)),
		}[blas.Flag(c.ints["p"])]
	case c.is("copy scal"):
		terms = []term{scaled(alpha, x)}
	case c.is("axpy"):
		terms = []term{scaled(alpha, x), scaled(1, y)}
	case c.level() == 1, c.has("kL") && c.ints["m"]*c.ints["n"] == 0, c.is("gemv") && c.ints["m"]*c.ints["n"] == 0:
		return nil
	case c.solves():
		terms = []term{scaled(alpha, old)}
	case c.has("d"):
		terms = []term{c.sided(alpha, old)}
	case out == "y":
		terms = []term{{alpha, c.input("a", "tA"), x, c.operands["x"].rows}, scaled(beta, y)}
	case out == "a" && alpha == 0, c.is("herk her2k") && beta == 1 && (alpha == 0 || c.ints["k"] == 0):
		return nil
	case out == "a" && y == nil:
		terms = append(outer(x, x, 1, false), scaled(1, old))
	case out == "a":
		terms = append(outer(x, y, 1, c.has("ul")), scaled(1, old))
	case c.is("gemm"):
		terms = []term{{alpha, c.input("a", "tA"), c.input("b", "tB"), c.ints["k"]}, scaled(beta, old)}
	case c.has("s"):
		terms = []term{c.sided(alpha, c.input("b", "")), scaled(beta, old)}
	case c.has("b"):
		terms = append(outer(c.input("a", "tA"), c.input("b", "tA"), c.ints["k"], true), scaled(beta, old))
	default:
		terms = append(outer(c.input("a", "tA"), c.input("a", "tA"), c.ints["k"], false), scaled(beta, old))
	}
	return map[string][]term{out: terms}
}

// verify runs the call, and checks every result and that nothing else has changed.
func (c *call) verify(t testkit.Failer, at placement) {
	memories, free := c.store(at)
	defer free()
	before := snapshot(memories)
	c.verifyOn(t, memories, func(name string, place int) {
		size := 4 * memories[name].size
		copy(before[name][size*place:], memories[name].bytes()[size*place:][:size])
	})
	if name := changed(before, memories); name != "" {
		t.Fatalf("%v: wrote outside its result, in %s", c, name)
	}
}

// verifyOn runs the call and checks every result, whose places it reports.
func (c *call) verifyOn(t testkit.Failer, memories map[string]memory, written func(name string, place int)) {
	result, complaint := c.run(Implementation{}, memories)
	if complaint != "" {
		t.Fatalf("%v: %s", c, complaint)
	}
	c.verifyResult(t, result)
	for name, terms := range c.definition() {
		o, m := c.operands[name], memories[name]
		values := make([]complex128, len(o.values))
		o.each(func(i, j, place int) {
			values[i*o.cols+j] = m.get(place)
			written(name, place)
		})
		residual := c.solves() && c.scalars["alpha"] != 0
		if residual {
			terms = append(terms, c.sided(-1, o.matrix(values)))
		}
		// A large result is sampled, at a step that walks over all rows and columns.
		step, count := 1+len(values)/3000*6, 0
		o.each(func(i, j, _ int) {
			if count++; count%step != 0 && i+1 < o.rows && j+1 < o.cols {
				return
			}
			if residual {
				c.expect(t, 0, i, j, terms...)
			} else {
				c.expect(t, values[i*o.cols+j], i, j, terms...)
			}
		})
	}
}

func (c *call) verifyResult(t testkit.Failer, result complex128) {
	x, y, n := c.input("x", ""), c.input("y", ""), c.ints["n"]
	one := func(int, int) complex128 { return 1 }
	size := func(i, _ int) complex128 {
		return c.round(complex(math.Abs(real(x(i, 0)))+math.Abs(imag(x(i, 0))), 0))
	}
	switch {
	case c.is("dot dotu dotc"):
		c.expect(t, result, 0, 0, term{1, x.transposed(c.is("dotc")), y, n})
	case c.is("sdot") && n > 0:
		c.expect(t, result, 0, 0, term{1, x.transposed(false), y, n}, scaled(c.scalars["alpha"], one))
	case c.is("nrm2"):
		c.expect(t, result*result, 0, 0, term{1, x.transposed(true), x, n})
	case c.is("asum"):
		c.expect(t, result, 0, 0, term{1, one, size, n})
	case c.is("amax"):
		want := min(n-1, 0)
		for i := range n {
			if real(size(i, 0)) > real(size(want, 0)) {
				want = i
			}
		}
		if int(real(result)) != want {
			t.Fatalf("%v: got %v, want %d", c, real(result), want)
		}
	}
}

func snapshot(memories map[string]memory) map[string][]byte {
	copies := map[string][]byte{}
	for name, m := range memories {
		copies[name] = bytes.Clone(m.bytes())
	}
	return copies
}

// changed names an operand that differs from its snapshot, if there is one.
func changed(before map[string][]byte, memories map[string]memory) string {
	for name, m := range memories {
		if !bytes.Equal(before[name], m.bytes()) {
			return name
		}
	}
	return ""
}
