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
}

// A Call is a routine with one choice of flags.
type Call struct {
	Flags string
	// Workload draws operands of order n, the same ones every time.
	Workload func(n int) Workload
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
func define[E number](name string, prepare func(*operands[E]), run func(*Library, *operands[E]), options ...option) Routine {
	r := Routine{Name: name}
	var choose func(f flags, names []string)
	choose = func(f flags, names []string) {
		if len(names) == len(options) {
			r.Calls = append(r.Calls, Call{strings.TrimSpace(strings.Join(names, " ")), func(n int) Workload { return draw(n, f, prepare, run) }})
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
