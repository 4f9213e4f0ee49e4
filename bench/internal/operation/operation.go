// Package operation describes what the benchmarks time: each operation's
// operands, cost and postcondition, and the ways to carry it out.
package operation

import (
	"fmt"
	"math/bits"
	"strings"

	"gonum.org/v1/gonum/blas"
	gonumblas "gonum.org/v1/gonum/blas/gonum"
	"gonum.org/v1/gonum/lapack"
	gonumlapack "gonum.org/v1/gonum/lapack/gonum"

	goflameblas "github.com/goflame/goflame/blas"
	"github.com/goflame/goflame/flame"
	goflamelapack "github.com/goflame/goflame/lapack"
)

// An Operation is a computation on float64 operands of one size n.
type Operation struct {
	Name     string
	Equation string
	Routine  string // what a native library is asked for
	Caption  string // its name in the docs' tables, if it is only set against Routine
	StandIn  string // what runs in the place of gonum, if that lacks the operation
	Shape
	Scale
	// Flops is the usual count. Every entrant's GFLOP/s is based on it, so that more always means sooner.
	Flops    func(n float64) float64
	Variants []flame.Variant

	block int                                       // the largest that variants run with
	with  func(plan *flame.Plan, x *Operands) error // the family's own entry point
	call  func(lib *library, x *Operands)           // the same through gonum's interfaces, if they have it
	// If they do not: the default, where that is not a nil plan, and what a gonum user would run.
	direct, baseline func(x *Operands)
	residual         func(before Dense, x *Operands) float64
}

// A Scale is the sizes worth looking at.
type Scale struct {
	Typical int   // for the report
	Few     []int // for go test
	Curve   []int // for comparing libraries, and plots
}

type library struct {
	blas.Float64
	lapack interface {
		lapack.Float64
		Dlauum(uplo blas.Uplo, n int, a []float64, lda int)
	}
}

var (
	ours   = library{goflameblas.Implementation{}, goflamelapack.Implementation{}}
	theirs = library{gonumblas.Implementation{}, gonumlapack.Implementation{}}
)

// Default returns what a user of goflame gets without choosing.
func (op *Operation) Default() Entrant {
	switch {
	case op.direct != nil:
		return Entrant{Name: "default", Run: op.direct}
	case op.call == nil:
		return op.byPlan("default", nil)
	}
	return Entrant{Name: "default", Run: func(x *Operands) { op.call(&ours, x) }}
}

// Gonum returns gonum's way, or a plain Go loop in its place. There may be neither.
func (op *Operation) Gonum() (e Entrant, ok bool) {
	if op.call == nil {
		return Entrant{Name: "gonum", Run: op.baseline}, op.baseline != nil
	}
	return Entrant{Name: "gonum", Run: func(x *Operands) { op.call(&theirs, x) }}, true
}

func (op *Operation) byPlan(name string, plan *flame.Plan) Entrant {
	return Entrant{Name: name, Run: func(x *Operands) { x.Err = op.with(plan, x) }}
}

// Block returns the block size that the variants run with: a power of two that
// leaves them four steps or more.
func (op *Operation) Block(n int) int { return min(op.block, 1<<bits.Len(uint(n/8))) }

// Entrants returns the variants, then the default, then gonum's way if there is one.
func (op *Operation) Entrants(n int) (all []Entrant) {
	for _, v := range op.Variants {
		e := op.byPlan(v.Name, &flame.Plan{Variant: v.Number, Block: op.Block(n)})
		e.Flops, _, _ = strings.Cut(v.Flops, " if ") // the first case covers square operands
		all = append(all, e)
	}
	all = append(all, op.Default())
	if gonum, ok := op.Gonum(); ok {
		all = append(all, gonum)
	}
	return all
}

// GFLOPS returns the speed of a call of size n that takes the given time.
func (op *Operation) GFLOPS(n int, seconds float64) float64 {
	return op.Flops(float64(n)) / seconds / 1e9
}

// Check makes one call and returns its relative residual, with an error if
// rounding cannot explain that.
func (op *Operation) Check(e Entrant, w *Workload) (residual float64, err error) {
	x := &w.batch[0]
	w.next, x.Err = 0, nil
	clear(x.Pivots)
	before := w.restore(x)
	e.host(func() { e.Run(x) })
	if x.Err != nil {
		return 0, fmt.Errorf("%s by %s failed at n = %d: %w", op.Name, e.Name, x.N, x.Err)
	}
	if residual = op.residual(before, x); !(residual <= residualBound(x.N)) {
		err = fmt.Errorf("%s by %s is wrong at n = %d: the residual is %.1e, and rounding explains at most %.1e",
			op.Name, e.Name, x.N, residual, residualBound(x.N))
	}
	return residual, err
}
