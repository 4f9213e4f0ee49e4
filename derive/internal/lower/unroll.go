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

	"github.com/goflame/goflame/derive/internal/program"
)

// A Loop is one variant of an operation.
type Loop = program.Scope

// An index is a row or column, or with run set all those from it on.
type index struct {
	at  int
	run bool
}

// A cell is an element of an operand, or a run of them.
type cell struct {
	operand  string
	row, col index
}

func (c cell) isRun() bool { return c.row.run || c.col.run }

type opKind int

const (
	mulAdd opKind = iota // dst += x·y
	mulSub               // dst −= x·y
	divide               // dst /= x
	argMax               // pivot dst := offset of the largest magnitude in the run x
	swap                 // the start of the run dst trades with the row at pivot x's offset
)

type op struct {
	kind      opKind
	dst, x, y cell
	skipZero  bool // for divide
}

// unfit is the panic by which a loop that cannot be lowered is refused.
type unfit struct{ error }

func refuse(format string, reason string) { panic(unfit{fmt.Errorf(format, reason)}) }

// An unroller expands one iteration. Dimensions without a size are long.
type unroller struct {
	Loop
	sizes map[string]int
	at    int // where part 1 is
	trace []op
}

// unroll returns the operations of each iteration of a forward loop.
func unroll(loop Loop, sizes map[string]int, iterations int) (steps [][]op) {
	v := loop.Variant
	for _, sweep := range v.Sweeps {
		if sweep.Backward {
			refuse("%s runs backward", v.Name)
		}
	}
	if len(v.Init) > 0 || len(v.Locals) > 0 {
		refuse("%s needs storage of its own", v.Name)
	}
	for at := range iterations {
		u := unroller{Loop: loop, sizes: sizes, at: at}
		for _, s := range v.Unblocked {
			u.statement(s)
		}
		steps = append(steps, u.trace)
	}
	return steps
}

func (u *unroller) indices(dim string, span program.Span) (list []index) {
	size, short := u.sizes[dim]
	if dim == program.One {
		size, short = 1, true
	}
	from, to := span.Parts()
	bounds := [4]int{0, u.at, u.at + 1, size}
	if to == 3 && !short {
		return []index{{bounds[from], true}}
	}
	for i := bounds[from]; i < bounds[to]; i++ {
		list = append(list, index{at: i})
	}
	return list
}

// A block is the cells of a reference, after any transposition.
type block struct {
	program.Ref
	rows, cols []index
}

func (u *unroller) block(r program.Ref) block {
	rows, cols := u.Shape(r)
	return block{r, u.indices(rows.Dim, rows.Span), u.indices(cols.Dim, cols.Span)}
}

func (b block) at(i, j int) cell {
	if b.Trans {
		return cell{b.Operand, b.cols[j], b.rows[i]}
	}
	return cell{b.Operand, b.rows[i], b.cols[j]}
}

func (b block) transposed() block {
	b.Trans, b.rows, b.cols = !b.Trans, b.cols, b.rows
	return b
}

func (u *unroller) emit(o op) { u.trace = append(u.trace, o) }

func (u *unroller) statement(s program.Stmt) {
	switch s := s.(type) {
	case program.MulAdd:
		u.mulAdd(s)
	case program.Solve:
		u.solve(s)
	case program.Scale:
		by, ok := s.By.(program.Ref)
		if !ok || !s.Divide {
			refuse("%s scales by other than a division by one element", u.Variant.Name)
		}
		dst := u.block(s.Dst)
		for i := range dst.rows {
			for j := range dst.cols {
				u.emit(op{kind: divide, dst: dst.at(i, j), x: u.block(by).at(0, 0), skipZero: s.SkipZero})
			}
		}
	case program.ArgMax:
		u.emit(op{kind: argMax, dst: u.block(s.Dst).at(0, 0), x: u.block(s.Column).at(0, 0)})
	case program.Swap:
		dst, pivots := u.block(s.Dst), u.block(s.Pivots)
		for i := range pivots.rows {
			for j := range dst.cols {
				top := dst.at(0, j)
				top.row.at += i
				u.emit(op{kind: swap, dst: top, x: pivots.at(i, 0)})
			}
		}
	default:
		refuse("no lowering for a %s", fmt.Sprintf("%T", s))
	}
}

// sign returns the operation that accumulates with the factor of s.
func sign(s program.MulAdd) opKind {
	if s.Overwrite || s.A.Structure != program.General || s.B.Structure != program.General {
		refuse("a product into %s is not a plain update", s.Dst.Operand)
	}
	switch s.Alpha {
	case program.Const(1):
		return mulAdd
	case program.Const(-1), program.Neg{X: program.Const(1)}:
		return mulSub
	}
	refuse("a product into %s has a factor other than ±1", s.Dst.Operand)
	return 0
}

func (u *unroller) mulAdd(s program.MulAdd) {
	dst, a, b := u.block(s.Dst), u.block(s.A), u.block(s.B)
	for i := range dst.rows {
		for j := range dst.cols {
			for k, term := range a.cols {
				if term.run {
					refuse("a product into %s sums along the long dimension", s.Dst.Operand)
				}
				u.emit(op{kind: sign(s), dst: dst.at(i, j), x: a.at(i, k), y: b.at(k, j)})
			}
		}
	}
}

// solve expands a solve with a short triangle by substitution.
func (u *unroller) solve(s program.Solve) {
	dst, t := u.block(s.Dst), u.block(s.T)
	if s.Right {
		dst, t = dst.transposed(), t.transposed()
	}
	shape := t.Structure
	if t.Trans {
		shape = shape.Transposed()
	}
	if shape != program.Lower && shape != program.UnitLower {
		refuse("a solve with %s runs backward", t.Operand)
	}
	for j := range dst.cols {
		for i := range t.rows {
			for k := range i {
				u.emit(op{kind: mulSub, dst: dst.at(i, j), x: t.at(i, k), y: dst.at(k, j)})
			}
			if !shape.Unit() {
				u.emit(op{kind: divide, dst: dst.at(i, j), x: t.at(i, i)})
			}
		}
	}
}
