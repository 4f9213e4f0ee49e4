package lower

import (
	"cmp"
	"math"
	"slices"

	"github.com/goflame/goflame/derive/internal/ir/program"
)

// A block is the cells that a reference covers.
type block struct {
	operand    string
	rows, cols []index // after any transposition
	trans      bool
	structure  program.Structure
}

func (b block) at(i, j int) cell {
	if b.trans {
		return cell{operand: b.operand, row: b.cols[j], col: b.rows[i]}
	}
	return cell{operand: b.operand, row: b.rows[i], col: b.cols[j]}
}

// element returns what stands at (i, j), be it stored or implied.
func (b block) element(i, j int) expr {
	switch {
	case b.structure.Stores(i, j):
		return b.at(i, j)
	case b.structure.Symmetric():
		return b.at(j, i)
	case i == j:
		return constant(1)
	}
	return constant(0)
}

// each visits the stored elements.
func (b block) each(do func(i, j int)) {
	for i := range b.rows {
		for j := range b.cols {
			if b.structure.Stores(i, j) {
				do(i, j)
			}
		}
	}
}

func (b block) transposed() block {
	return block{b.operand, b.cols, b.rows, !b.trans, b.structure.Transposed()}
}

// A frame is one call of an operation, being unrolled.
type frame struct {
	Loop
	args map[string]block
	// locals has the formula that each local number stands for.
	locals map[string]expr
	// passed is how far the sweeps have come, and current how long part 1 is.
	passed, current int
	trace           *[]op
}

// enter binds the operands of loop to themselves. Dimensions without a size are long.
func enter(loop Loop, sizes map[string]int) *frame {
	axis := func(dim string) (list []index) {
		size, short := sizes[dim]
		switch {
		case dim == program.One:
			size = 1
		case !short:
			return []index{{run: true}}
		}
		for i := range size {
			list = append(list, index{at: i})
		}
		return list
	}
	u := &frame{Loop: loop, args: map[string]block{}, locals: map[string]expr{}, trace: new([]op)}
	for _, o := range loop.Operation.Operands {
		u.args[o.Name] = block{operand: o.Name, rows: axis(o.Rows), cols: axis(o.Cols)}
	}
	return u
}

// unroll returns the operations of each of the first iterations of a loop.
func unroll(loop Loop, sizes map[string]int, iterations int) (steps [][]op) {
	if v := loop.Variant; len(v.Init)+len(v.Locals) > 0 {
		refuse("%s needs storage of its own", v.Name)
	}
	u := enter(loop, sizes)
	for u.current = 1; u.passed < iterations; u.passed++ {
		u.run(loop.Variant.Unblocked)
		steps, *u.trace = append(steps, *u.trace), nil
	}
	return steps
}

func isLong(axis []index) bool { return len(axis) > 0 && axis[len(axis)-1].run }

// axis returns the indices along a dimension.
func (u *frame) axis(dim string) []index {
	for _, o := range u.Operation.Operands {
		if o.Rows == dim {
			return u.args[o.Name].rows
		} else if o.Cols == dim {
			return u.args[o.Name].cols
		}
	}
	if i := slices.IndexFunc(u.Operation.Dims, func(d program.Dim) bool { return d.Name == dim }); i >= 0 {
		sides := u.Operation.Dims[i].Min
		return u.axis(slices.MinFunc(sides, func(a, b string) int { return cmp.Compare(u.size(a), u.size(b)) }))
	}
	return []index{{}}
}

// size returns the size of a dimension, or the largest int if it is long.
func (u *frame) size(dim string) int {
	if axis := u.axis(dim); !isLong(axis) {
		return len(axis)
	}
	return math.MaxInt
}

func (u *frame) sweepsShort(v *program.Variant) bool {
	return !slices.ContainsFunc(v.Sweeps, func(s program.Sweep) bool { return u.size(s.Dim) == math.MaxInt })
}

// whole unrolls the variant from start to finish.
func (u *frame) whole() {
	v, iterations := u.Variant, math.MaxInt
	if !u.sweepsShort(v) {
		refuse("%s sweeps a dimension that is not part of the tile", v.Name)
	}
	for _, s := range v.Sweeps {
		iterations = min(iterations, u.size(s.Dim))
	}
	u.run(v.Init)
	for u.current = 1; u.passed < iterations; u.passed++ {
		u.run(v.Unblocked)
	}
	u.current = 0
	for _, final := range v.Final {
		if final.Leftover == "" || u.size(final.Leftover) > iterations {
			u.run(final.Body)
		}
	}
}

// call unrolls another operation in place, by its first default that sweeps only the tile.
func (u *frame) call(s program.Call) {
	callee := frame{Loop: u.Loop, args: map[string]block{}, locals: map[string]expr{}, trace: u.trace}
	callee.Operation, callee.Variant = u.Program.Operation(s.Operation), &program.Variant{Name: s.Operation}
	for i, o := range callee.Operation.Operands {
		callee.args[o.Name] = u.block(s.Args[i])
	}
	if direct := callee.Operation.Direct; len(direct) > 0 {
		callee.run(direct)
		return
	}
	for _, i := range callee.Operation.Defaults {
		if callee.Variant = &callee.Operation.Variants[i]; callee.sweepsShort(callee.Variant) {
			break
		}
	}
	callee.whole()
}

// span returns a part of an axis along dim.
func (u *frame) span(axis []index, dim string, span program.Span) (list []index) {
	sweep, swept := u.Variant.Sweep(dim)
	if !swept || span == program.Whole {
		return axis
	}
	from, to := span.Parts()
	cuts := [4]int{0, u.passed, u.passed + u.current, len(axis)}
	switch {
	case !isLong(axis) && sweep.Backward:
		cuts[1], cuts[2] = len(axis)-cuts[2], len(axis)-cuts[1]
		fallthrough
	case !isLong(axis):
		return axis[cuts[from]:cuts[to]]
	case sweep.Backward:
		refuse("%s runs backward along the long dimension", u.Variant.Name)
	case to == 3:
		return []index{{axis[0].at + cuts[from], true}}
	}
	for i := cuts[from]; i < cuts[to]; i++ {
		list = append(list, index{at: axis[0].at + i})
	}
	return list
}

func (u *frame) block(r program.Ref) block {
	o := u.Operand(r.Operand)
	b, ok := u.args[r.Operand]
	if !ok {
		// No operand has a space in its name, and no unblocked loop calls itself.
		b = block{operand: u.Operation.Name + " " + o.Name, rows: u.axis(o.Rows), cols: u.axis(o.Cols)}
	}
	b.rows, b.cols, b.structure = u.span(b.rows, o.Rows, r.Rows), u.span(b.cols, o.Cols, r.Cols), r.Structure
	if r.Trans {
		return b.transposed()
	}
	return b
}
