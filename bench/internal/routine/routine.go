// Package routine lists the LAPACK and level 3 routines that goflame declares
// itself, with each choice of their flags, as calls that gonum can make too.
package routine

import (
	"slices"
	"strings"

	"gonum.org/v1/gonum/blas"
	gonumblas "gonum.org/v1/gonum/blas/gonum"
	"gonum.org/v1/gonum/lapack"
	gonumlapack "gonum.org/v1/gonum/lapack/gonum"

	goflameblas "github.com/goflame/goflame/blas"
	goflamelapack "github.com/goflame/goflame/lapack"
)

// A Library is all the routines. Its LAPACK may call the BLAS that package blas64 has in use.
type Library struct {
	allBLAS
	allLAPACK
}

type allBLAS interface {
	blas.Float32
	blas.Float64
	blas.Complex64
	blas.Complex128
}

type allLAPACK interface {
	lapack.Float64
	Dgesv(n, nrhs int, a []float64, lda int, ipiv []int, b []float64, ldb int) bool
	Dlauum(uplo blas.Uplo, n int, a []float64, lda int)
}

// The two libraries.
var (
	Goflame = &Library{goflameblas.Implementation{}, goflamelapack.Implementation{}}
	Gonum   = &Library{gonumblas.Implementation{}, gonumlapack.Implementation{}}
)

// A Routine is a method of both libraries.
type Routine struct {
	Name  string
	Calls []Call
	// Shapes has the choices of some, but not all, of the routine's sizes. Those are named m, n and k.
	Shapes []string
}

// A Call is a routine with one choice of flags.
type Call struct {
	Flags string
	draw  func(sizes) Workload
}

// Workload draws operands of order n, the same ones every time.
func (c Call) Workload(n int) Workload { return c.Skinny(n, "", 0) }

// Skinny is like [Call.Workload], but the sizes in shape have that length.
func (c Call) Skinny(n int, shape string, length int) Workload {
	size := func(name rune) int {
		if strings.ContainsRune(shape, name) {
			return length
		}
		return n
	}
	return c.draw(sizes{size('m'), size('n'), size('k')})
}

type sizes struct{ m, n, k int }

// A layout names the rows and the columns of the operands A, B and C, or their transposes.
type layout [3]string

var square = layout{"mm", "mm", "mm"}

// of returns the rows and the columns of an operand.
func (s sizes) of(operand string) (rows, cols int) {
	named := map[byte]int{'m': s.m, 'n': s.n, 'k': s.k}
	return named[operand[0]], named[operand[1]]
}

func (l layout) shapes() (shapes []string) {
	all := l[0] + l[1] + l[2]
	for _, shape := range []string{"m", "n", "k", "mn", "mk", "nk"} {
		if strings.Trim(shape, all) == "" && strings.Trim(all, shape) != "" {
			shapes = append(shapes, shape)
		}
	}
	return shapes
}

// All has level 3 by precision, and then LAPACK.
var All = slices.Concat(realLevel3("S", singles), realLevel3("D", doubles), complexLevel3("C", complexSingles), complexLevel3("Z", complexDoubles), lapackRoutines)

// Names returns the names in [All].
func Names() (names []string) {
	for _, r := range All {
		names = append(names, r.Name)
	}
	return names
}

// Find returns the call of that routine with those flags. It panics if there is none.
func Find(name, flags string) Call {
	for _, r := range All {
		if i := slices.IndexFunc(r.Calls, func(c Call) bool { return c.Flags == flags }); r.Name == name && i >= 0 {
			return r.Calls[i]
		}
	}
	panic("routine: no call " + name + " " + flags)
}

// flags has a field for each kind of flag. A routine heeds those that it has.
type flags struct {
	side          blas.Side
	uplo          blas.Uplo
	trans, transB blas.Transpose
	diag          blas.Diag
	norm          lapack.MatrixNorm
	scaled        bool // α and β are neither 0 nor 1
	oneColumn     bool // on the right-hand side
	branches      bool // on the elements
	yes           bool // to vectors, or to going forward
}

// An option is the values of one flag.
type option []value

type value struct {
	name string
	set  func(*flags)
}

// letters returns an option whose values are named by the letters that they are.
func letters[F ~byte](field func(*flags) *F, values ...F) (o option) {
	for _, v := range values {
		o = append(o, value{string(rune(v)), func(f *flags) { *field(f) = v }})
	}
	return o
}

func either(no, yes string, field func(*flags) *bool) option {
	return option{{no, func(*flags) {}}, {yes, func(f *flags) { *field(f) = true }}}
}

func transposes(values ...blas.Transpose) option {
	return letters(func(f *flags) *blas.Transpose { return &f.trans }, values...)
}

func transposesOfB(values ...blas.Transpose) option {
	return letters(func(f *flags) *blas.Transpose { return &f.transB }, values...)
}

var (
	sides      = letters(func(f *flags) *blas.Side { return &f.side }, blas.Left, blas.Right)
	triangles  = letters(func(f *flags) *blas.Uplo { return &f.uplo }, blas.Upper, blas.Lower)
	diagonals  = letters(func(f *flags) *blas.Diag { return &f.diag }, blas.NonUnit, blas.Unit)
	norms      = letters(func(f *flags) *lapack.MatrixNorm { return &f.norm }, lapack.MaxColumnSum, lapack.MaxRowSum, lapack.MaxAbs, lapack.Frobenius)
	sums       = norms[:2]
	transposed = transposes(blas.NoTrans, blas.Trans)
	scalars    = either("", "scaled", func(f *flags) *bool { return &f.scaled })
	columns    = either("", "one column", func(f *flags) *bool { return &f.oneColumn })
	vectors    = either("values", "vectors", func(f *flags) *bool { return &f.yes })
	branching  = option{{"", func(f *flags) { f.branches = true }}}
	directions = either("backward", "forward", func(f *flags) *bool { return &f.yes })
)

// define returns the routine that run calls, with every combination of the options.
// If prepare is not nil, it turns random operands into those that the routine expects.
func define[E number](name string, l layout, prepare func(*operands[E]), run func(*Library, *operands[E]), options ...option) Routine {
	r := Routine{Name: name, Shapes: l.shapes()}
	var choose func(f flags, names []string)
	choose = func(f flags, names []string) {
		if len(names) == len(options) {
			r.Calls = append(r.Calls, Call{strings.TrimSpace(strings.Join(names, " ")), func(s sizes) Workload { return draw(l, s, f, prepare, run) }})
			return
		}
		for _, v := range options[len(names)] {
			chosen := f
			v.set(&chosen)
			choose(chosen, append(slices.Clip(names), v.name))
		}
	}
	choose(flags{}, nil)
	return r
}
