// Package lower turns derived loops into kernels in the vector IR.
//
// It unrolls a variant's unblocked loop at the size of a register tile, which
// gives a trace of operations on single elements and on runs along the one
// dimension that stays long. A placement then says where those live: in a tile
// of registers, or in memory, from where fused loops stream them. Nothing here
// knows which operation it is given; a loop that does not fit is an error.
package lower

import (
	"fmt"

	"github.com/goflame/goflame/derive/internal/ir/program"
	"github.com/goflame/goflame/derive/internal/simd"
)

// A Loop is one variant of an operation, with the operations that it may call.
type Loop struct {
	program.Scope
	Program program.Program
}

// An index is a row or column, or with run set all those from it on.
type index struct {
	at  int
	run bool
}

// A cell is an element of an operand, or a run of them.
type cell struct {
	operand  string
	row, col index
	inverse  bool // it stands for the element's reciprocal, which has no place in memory
}

func (c cell) isRun() bool { return c.row.run || c.col.run }

type opKind int

const (
	mulAdd   opKind = iota // dst += x·y
	mulSub                 // dst −= x·y
	multiply               // dst *= x
	divide                 // dst /= x
	assign                 // dst := value
	require                // stop unless value meets condition
	argMax                 // pivot dst := offset of the largest magnitude in the run x
	swap                   // the start of the run dst trades with the row at pivot x's offset
	compare                // whether the last pivot has the offset value decides the exchanges that follow
	exchange               // dst trades with x, if so decided
)

type op struct {
	kind      opKind
	dst, x, y cell
	skipZero  bool // for divide
	value     expr
	condition program.Condition
}

// An expr is a [cell], a [constant], a [root] or an [arithmetic].
type expr interface{ cells() []cell }

type (
	constant   float64
	root       struct{ x expr }
	arithmetic struct {
		op   simd.VecOp
		x, y expr
	}
)

func (c cell) cells() []cell       { return []cell{c} }
func (constant) cells() []cell     { return nil }
func (r root) cells() []cell       { return r.x.cells() }
func (a arithmetic) cells() []cell { return append(a.x.cells(), a.y.cells()...) }

func product(x, y expr) expr {
	switch {
	case x == constant(1):
		return y
	case y == constant(1):
		return x
	}
	return arithmetic{simd.Mul, x, y}
}

// result returns the value that an operation on numbers gives its destination, or tests.
func (o op) result() expr {
	switch o.kind {
	case mulAdd:
		return arithmetic{simd.Add, o.dst, product(o.x, o.y)}
	case mulSub:
		return arithmetic{simd.Sub, o.dst, product(o.x, o.y)}
	case multiply:
		return product(o.dst, o.x)
	case divide:
		return arithmetic{simd.Div, o.dst, o.x}
	}
	return o.value
}

// unfit is the panic by which a loop that cannot be lowered is refused.
type unfit struct{ error }

func refuse(format string, reason string) { panic(unfit{fmt.Errorf(format, reason)}) }

// attempt returns the reason why lowering was refused, if it was.
func attempt(lowering func()) (err error) {
	defer func() {
		switch failure := recover().(type) {
		case nil:
		case unfit:
			err = failure.error
		default:
			panic(failure)
		}
	}()
	lowering()
	return nil
}
