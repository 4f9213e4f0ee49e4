package blas

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"

	"gonum.org/v1/gonum/blas"

	"github.com/goflame/goflame/internal/testkit"
)

// families lists the routines by their types, the rest of their names, and their parameters.
var families = [][3]string{
	{"SDCZ", "swap copy", "n x incX y incY"},
	{"SDCZ", "axpy", "n alpha x incX y incY"},
	{"SDCZ", "scal", "n alpha x incX"},
	{"SD", "dot", "n x incX y incY"},
	{"CZ", "dotu dotc", "n x incX y incY"},
	{"SD", "rot", "n x incX y incY alpha beta"},
	{"SD", "rotm", "n x incX y incY p"},
	{"SD", "nrm2 asum", "n x incX"},

	{"SDCZ", "gemv", "tA m n alpha a lda x incX beta y incY"},
	{"SDCZ", "gbmv", "tA m n kL kU alpha a lda x incX beta y incY"},
	{"SD", "symv", "ul n alpha a lda x incX beta y incY"},
	{"CZ", "hemv", "ul n alpha a lda x incX beta y incY"},
	{"SD", "sbmv", "ul n k alpha a lda x incX beta y incY"},
	{"CZ", "hbmv", "ul n k alpha a lda x incX beta y incY"},
	{"SD", "spmv", "ul n alpha a x incX beta y incY"},
	{"CZ", "hpmv", "ul n alpha a x incX beta y incY"},
	{"SDCZ", "trmv trsv", "ul tA d n a lda x incX"},
	{"SDCZ", "tbmv tbsv", "ul tA d n k a lda x incX"},
	{"SDCZ", "tpmv tpsv", "ul tA d n a x incX"},
	{"SD", "ger", "m n alpha x incX y incY a lda"},
	{"CZ", "geru gerc", "m n alpha x incX y incY a lda"},
	{"SD", "syr", "ul n alpha x incX a lda"},
	{"CZ", "her", "ul n alpha x incX a lda"},
	{"SD", "spr", "ul n alpha x incX a"},
	{"CZ", "hpr", "ul n alpha x incX a"},
	{"SD", "syr2", "ul n alpha x incX y incY a lda"},
	{"CZ", "her2", "ul n alpha x incX y incY a lda"},
	{"SD", "spr2", "ul n alpha x incX y incY a"},
	{"CZ", "hpr2", "ul n alpha x incX y incY a"},

	{"SDCZ", "gemm", "tA tB m n k alpha a lda b ldb beta c ldc"},
	{"SDCZ", "trsm", "s ul tA d m n alpha a lda b ldb"},
	{"SDCZ", "trmm", "s ul tA d m n alpha a lda b ldb"},
	{"SDCZ", "symm", "s ul m n alpha a lda b ldb beta c ldc"},
	{"CZ", "hemm", "s ul m n alpha a lda b ldb beta c ldc"},
	{"SDCZ", "syrk", "ul tA n k alpha a lda beta c ldc"},
	{"CZ", "herk", "ul tA n k alpha a lda beta c ldc"},
	{"SDCZ", "syr2k", "ul tA n k alpha a lda b ldb beta c ldc"},
	{"CZ", "her2k", "ul tA n k alpha a lda b ldb beta c ldc"},
}

type routine struct {
	name, base string
	number
	params []string
}

func routines() (all []routine) {
	add := func(name, base string, n number, params string) {
		all = append(all, routine{name, base, n, strings.Fields(params)})
	}
	for _, family := range families {
		for _, base := range strings.Fields(family[1]) {
			for _, letter := range family[0] {
				add(string(letter)+base, base, number(letter), family[2])
			}
		}
	}
	for i, n := range []number("SDCZ") {
		add([]string{"Isamax", "Idamax", "Icamax", "Izamax"}[i], "amax", n, "n x incX")
	}
	for i, n := range []number("CZ") {
		add([]string{"Scnrm2", "Dznrm2"}[i], "nrm2", n, "n x incX")
		add([]string{"Scasum", "Dzasum"}[i], "asum", n, "n x incX")
		add([]string{"Csscal", "Zdscal"}[i], "scal", n, "n alpha x incX")
	}
	add("Dsdot", "dot", 'S', "n x incX y incY")
	add("Sdsdot", "sdot", 'S', "n alpha x incX y incY")
	return all
}

func (r routine) has(param string) bool { return slices.Contains(r.params, param) }
func (r routine) is(bases string) bool  { return strings.Contains(" "+bases+" ", " "+r.base+" ") }
func (r routine) solves() bool          { return r.is("trsv tbsv tpsv trsm") }

func (r routine) level() int {
	switch {
	case !r.has("a"):
		return 1
	case r.has("x"):
		return 2
	}
	return 3
}

// A call is a routine with its arguments.
type call struct {
	routine
	ints     map[string]int // sizes, strides and flags
	scalars  map[string]complex128
	operands map[string]*operand
	rotation [4]float64
}

func (c *call) String() string { return fmt.Sprint(c.name, " ", c.ints, " ", c.scalars) }

func (c *call) upper() bool { return c.ints["ul"] == int(blas.Upper) }
func (c *call) left() bool  { return c.ints["s"] != int(blas.Right) }

func (c *call) transposed(flag string) bool { return c.has(flag) && c.ints[flag] != int(blas.NoTrans) }

func pick[E int | complex128](rnd *rand.Rand, choices ...E) E { return choices[rnd.IntN(len(choices))] }

// draw returns a valid call with the given sizes, and everything else at random.
func (r routine) draw(rnd *rand.Rand, m, n, k int) *call {
	return r.drawWith(rnd, m, n, k, 0, 1, 1, -0.7, 0.3+1.1i, 0.6-0.2i)
}

// drawBusy is like draw, for a call that does all of its work.
func (r routine) drawBusy(rnd *rand.Rand, size [3]int) *call {
	return r.drawWith(rnd, size[0], size[1], size[2], 1, -0.7, 0.3+1.1i)
}

func (r routine) drawWith(rnd *rand.Rand, m, n, k int, alphas ...complex128) *call {
	c := &call{routine: r, ints: map[string]int{}, scalars: map[string]complex128{"alpha": 1}, operands: map[string]*operand{}}
	for i, param := range r.params {
		switch param {
		case "m", "n", "k", "kL", "kU":
			c.ints[param] = map[string]int{"m": m, "n": n, "k": k, "kL": k, "kU": rnd.IntN(k + 3)}[param]
		case "incX", "incY":
			c.ints[param] = pick(rnd, 1, 1, 1, 1, 2, 3, -1, -2)
		case "tA", "tB":
			c.ints[param] = pick(rnd, int(blas.NoTrans), int(blas.NoTrans), int(blas.Trans), int(blas.ConjTrans))
		case "ul":
			c.ints[param] = pick(rnd, int(blas.Upper), int(blas.Lower))
		case "s":
			c.ints[param] = pick(rnd, int(blas.Left), int(blas.Right))
		case "d":
			c.ints[param] = pick(rnd, int(blas.Unit), int(blas.NonUnit))
		case "p":
			c.ints[param], c.rotation = rnd.IntN(4)-2, [4]float64{0.75, -1.5, 0.375, 2.25}
		case "alpha", "beta":
			z := r.round(pick(rnd, alphas...))
			if param == "beta" && rnd.IntN(4) == 0 {
				z = 0
			}
			if reflect.ValueOf(Implementation{}).MethodByName(r.name).Type().In(i).Kind() <= reflect.Float64 {
				z = complex(real(z), 0)
			}
			c.scalars[param] = z
		}
	}
	if c.transposed("tA") && r.number.isComplex() && strings.HasSuffix(r.base, "k") {
		c.ints["tA"] = map[byte]int{'s': int(blas.Trans), 'h': int(blas.ConjTrans)}[r.base[0]]
	}
	if r.level() == 1 && !r.has("y") {
		c.ints["incX"] = max(c.ints["incX"], -c.ints["incX"])
	}
	for _, stride := range []string{"lda", "ldb", "ldc"} {
		if r.has(stride) {
			c.ints[stride] = rnd.IntN(2) * rnd.IntN(5) // the padding, for now
		}
	}
	c.shape()
	for _, param := range r.params {
		if o := c.operands[param]; o != nil {
			c.fill(rnd, param, o)
		}
	}
	return c
}

// shape makes the operands, and raises the strides by their least values.
func (c *call) shape() {
	m, n, k := c.ints["m"], c.ints["n"], c.ints["k"]
	if !c.has("m") {
		m = n
	}
	stride := func(name string, least int) int {
		c.ints["ld"+name] += max(1, least)
		return c.ints["ld"+name]
	}
	dense := func(name, flag string, rows, cols int) {
		if rows, cols = stored(c.transposed(flag), rows, cols); c.has(name) {
			c.operands[name] = general(rows, cols, stride(name, cols))
		}
	}
	order, _ := stored(!c.left(), m, n)
	structured := "a"
	switch {
	case c.level() == 1:
	case c.is("gemm"):
		dense("a", "tA", m, k)
		dense("b", "tB", k, n)
	case c.level() == 3 && c.has("k"):
		dense("a", "tA", n, k)
		dense("b", "tA", n, k)
		structured = "c"
	case c.level() == 3:
		dense("a", "", order, order)
		dense("b", "", m, n)
	case c.has("kL"):
		c.operands["a"] = bandOf(m, n, k+c.ints["kL"], c.ints["kU"], stride("a", c.ints["kL"]+c.ints["kU"]+1))
	case c.has("k"):
		below, above := stored(c.upper(), k, 0)
		c.operands["a"] = bandOf(n, n, below, above, stride("a", k+1))
	case c.has("lda"):
		dense("a", "", m, n)
	default:
		c.operands["a"] = packedOf(c.upper(), n)
	}
	dense("c", "", m, n)
	if o := c.operands[structured]; c.has("ul") {
		o.symmetric, o.hermitian, o.unit = c.base[0] == 's', c.base[0] == 'h', c.ints["d"] == int(blas.Unit)
		o.keepTriangle(c.upper())
	}
	lenY, lenX := stored(c.transposed("tA") || !c.has("beta"), m, n)
	if c.has("x") {
		c.operands["x"] = strip(lenX, c.ints["incX"])
	}
	if c.has("y") {
		c.operands["y"] = strip(lenY, c.ints["incY"])
	}
}

// output names the operand that a routine of level 2 or 3 writes.
func (c *call) output() string {
	switch {
	case c.has("c"):
		return "c"
	case c.has("b"):
		return "b"
	case c.has("d") || c.is("scal"):
		return "x"
	case c.has("beta") || c.level() == 1:
		return "y"
	}
	return "a"
}

// fill puts NaN wherever the routine must not look.
func (c *call) fill(rnd *rand.Rand, name string, o *operand) {
	unread := c.scalars["alpha"] == 0 && !c.is("rot sdot")
	if name == c.output() && !c.is("scal trsm trmm") {
		unread = c.has("beta") && c.scalars["beta"] == 0 && c.level() > 1
	}
	o.values = make([]complex128, o.rows*o.cols)
	divisor := name == "a" && c.solves()
	o.each(func(i, j, _ int) {
		z := complex(2*rnd.Float64()-1, 2*rnd.Float64()-1)
		switch {
		case unread:
			z = nan
		case i == j && o.hermitian:
			z = complex(real(z), math.NaN())
		case divisor && i == j:
			z += 2
		case divisor:
			z *= complex(1/math.Sqrt(float64(o.rows)), 0) // so that the solution stays in range
		}
		o.values[i*o.cols+j] = c.round(z)
	})
}

// A placement says where the operands lie between inaccessible pages.
type placement struct {
	atEnd bool
	shift int // from that page, in units of the type's alignment
	extra int // elements of the slice past the operand's end
}

// store lays the operands out, with NaN in every gap, until free is called.
func (c *call) store(at placement) (memories map[string]memory, free func()) {
	size, align := int(c.goType().Size()/4), c.goType().Align()/4
	memories, frees := map[string]memory{}, []func(){}
	for name, o := range c.operands {
		length := (o.length + at.extra) * size
		words, release := testkit.Guarded[float32](length+at.shift*align, at.atEnd)
		if !at.atEnd {
			words = words[at.shift*align:]
		}
		m := memory{c.number, words[:length], size}
		for i := range m.len() {
			m.set(i, nan)
		}
		o.each(func(i, j, place int) { m.set(place, o.values[i*o.cols+j]) })
		memories[name], frees = m, append(frees, release)
	}
	return memories, func() {
		for _, release := range frees {
			release()
		}
	}
}

func (c *call) arguments(method reflect.Type, memories map[string]memory) []reflect.Value {
	args := make([]reflect.Value, len(c.params))
	for i, param := range c.params {
		arg := reflect.New(method.In(i)).Elem()
		switch {
		case arg.CanInt():
			arg.SetInt(int64(c.ints[param]))
		case arg.CanUint():
			arg.SetUint(uint64(c.ints[param]))
		case arg.CanFloat():
			arg.SetFloat(real(c.scalars[param]))
		case arg.CanComplex():
			arg.SetComplex(c.scalars[param])
		case param == "p":
			arg.FieldByName("Flag").SetInt(int64(c.ints[param]))
			for j, h := range c.rotation {
				arg.FieldByName("H").Index(j).SetFloat(h)
			}
		default:
			arg = memories[param].slice()
		}
		args[i] = arg
	}
	return args
}

// run returns the routine's result, if it has one, or what it panicked with.
func (c *call) run(impl blas.Float64, memories map[string]memory) (result complex128, complaint string) {
	defer func() {
		if value := recover(); value != nil {
			complaint = fmt.Sprint(value)
		}
	}()
	method := reflect.ValueOf(impl).MethodByName(c.name)
	for _, out := range method.Call(c.arguments(method.Type(), memories)) {
		if out.CanComplex() {
			return out.Complex(), ""
		}
		result = complex(out.Convert(reflect.TypeFor[float64]()).Float(), 0)
	}
	return result, ""
}
