package attempt

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/goflame/goflame/derive/internal/check"
	"github.com/goflame/goflame/derive/internal/check/exact"
	"github.com/goflame/goflame/derive/internal/check/machine"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// A state is what the storage holds at one place of a loop, on one example. Its methods must be called under [machine.Try].
type state struct {
	*Judge
	example *check.Example
	cut     machine.Cut
	// stores has each operand and variable. An element that nothing is known of is undefined.
	stores map[string]exact.Matrix
}

func undefined(int, int) exact.Number { return exact.Undefined }

// stateAt returns what the claims say at a boundary. A block of an input that they leave out is untouched.
func (j *Judge) stateAt(x *check.Example, claims formula.Assertion, sweeps []program.Sweep, passed int) state {
	s := state{j, x, machine.Cut{Sizes: x.Sizes(), Sweeps: sweeps, Passed: passed}, map[string]exact.Matrix{}}
	for _, n := range j.names {
		if m, ok := x.Input(n.Name); ok {
			s.stores[n.Name] = exact.Build(m.Rows, m.Cols, func(i, j int) exact.Number {
				if !n.Structure.Stores(i, j) {
					return exact.Undefined
				}
				return m.At(i, j)
			})
		} else if n.storage == n.Name {
			s.stores[n.Name] = exact.Build(s.cut.Sizes.Of(n.Rows), s.cut.Sizes.Of(n.Cols), undefined)
		}
	}
	for _, c := range claims {
		for _, v := range c.Values {
			m, shaped := x.Value(v.Expr, s.cut, nil)
			at := place{text: c.Block.String(), rows: span(c.Block.Rows), cols: span(c.Block.Cols)}
			if n := j.names.find(c.Block.Name); n != nil {
				at.name = &name{Operand: n.Operand, storage: n.Name}
				at.Structure = v.Structure
			}
			s.write(at, m, shaped)
		}
	}
	return s
}

func span(p formula.Part) program.Span {
	return map[formula.Part]program.Span{formula.Head: program.Part0, formula.Tail: program.Part2}[p]
}

func (s state) clone() state {
	s.stores = maps.Clone(s.stores)
	for name, m := range s.stores {
		s.stores[name] = m.Clone()
	}
	return s
}

// window returns where a place lies in its storage.
func (s state) window(at place) (top, left, rows, cols int) {
	top, rows = s.cut.Range(at.Rows, at.rows)
	left, cols = s.cut.Range(at.Cols, at.cols)
	return top, left, rows, cols
}

func (s state) read(at place) exact.Matrix {
	if at.name == nil {
		return s.stores[at.text]
	}
	stored := s.stores[at.storage]
	top, left, rows, cols := s.window(at)
	if at.Kind == program.Pivots {
		pivots, order := exact.Build(rows, 1, func(i, _ int) exact.Number { return stored.At(top+i, 0) }), s.cut.Sizes.Of(s.names.permuted(s.family, at.Name))-top
		return machine.Permute(exact.Diagonal(order, order, exact.Int(1)), pivots, rows)
	}
	whole := machine.Expand(stored.Rows, stored.Cols, at.Structure, stored.At)
	return exact.Build(rows, cols, func(i, j int) exact.Number { return whole.At(top+i, left+j) })
}

// write stores the elements of m that the structure of a place keeps. An m that is not shaped is a multiple of the identity.
func (s state) write(at place, m exact.Matrix, shaped bool) {
	for i := range m.Rows * m.Cols {
		if m.At(i/m.Cols, i%m.Cols).Bits() > maxBits {
			machine.Failf("%s gets a number of more than %d bits", at.text, maxBits)
		}
	}
	if at.name == nil {
		s.stores[at.text] = m
		return
	}
	top, left, rows, cols := s.window(at)
	if !shaped && (rows == cols || m.At(0, 0).IsZero()) {
		m = exact.Diagonal(rows, cols, m.At(0, 0))
	}
	if m.Rows != rows || m.Cols != cols {
		machine.Failf("%s is %d×%d, but its value is %d×%d", at.text, rows, cols, m.Rows, m.Cols)
	}
	for i := range rows {
		for j := range cols {
			if at.Structure.Stores(top+i, left+j) {
				s.stores[at.storage].Set(top+i, left+j, m.At(i, j))
			}
		}
	}
}

func (s state) execute(stmt statement) {
	named := map[string]exact.Matrix{}
	value := func(e formula.Expr) exact.Matrix {
		m, _ := s.example.Value(e, s.cut, named)
		return m
	}
	var results []exact.Matrix
	for i, step := range stmt.steps {
		var args []exact.Matrix
		for _, e := range step.args {
			args = append(args, value(e))
		}
		results = s.do(step, args)
		named[stepName(i)] = results[0]
	}
	switch {
	case stmt.unless != nil && one(value(stmt.unless), "what is compared with zero").IsZero():
	case len(stmt.targets) > 1:
		for i, at := range stmt.targets {
			s.write(at, results[i], true)
		}
	case len(stmt.targets) == 1:
		m, shaped := s.example.Value(stmt.value, s.cut, named)
		s.write(stmt.targets[0], m, shaped)
	}
}

func one(m exact.Matrix, what string) exact.Number {
	if m.Rows != 1 || m.Cols != 1 {
		machine.Failf("%s is %d×%d, and not one number", what, m.Rows, m.Cols)
	}
	return m.At(0, 0)
}

const byZero = "it divides by zero"

func (s state) do(step step, args []exact.Matrix) []exact.Matrix {
	var x exact.Number
	switch step.kind {
	case load:
		return []exact.Matrix{s.read(step.place)}
	case call:
		return s.call(step.operation, args)
	case divisor:
		if x = one(args[0], "the divisor"); x.IsZero() {
			panic(&machine.Stop{Kind: machine.Refused, Cause: byZero})
		}
	case squareRoot:
		// A new root would stay in the example's field, and slow every later use of it.
		field := *s.example.Field()
		if x = field.Sqrt(one(args[0], "what the root is taken of")); field.Roots() > s.example.Field().Roots() {
			panic(&machine.Stop{Kind: machine.TooIrrational, Cause: fmt.Sprintf("it takes the root of %v, which the solution has no use for", args[0].At(0, 0))})
		}
	case argMax:
		column, largest := args[0], 0
		if column.Cols != 1 || column.Rows == 0 {
			machine.Failf("a pivot is sought in a %d×%d block, which is no column", column.Rows, column.Cols)
		}
		for i := range column.Rows {
			if column.At(i, 0).Exceeds(column.At(largest, 0)) {
				largest = i
			}
		}
		x = exact.Int(int64(largest))
	}
	return []exact.Matrix{exact.Diagonal(1, 1, x)}
}

// call runs the default variant of an operation on its inputs, and returns what it writes.
func (s state) call(op *program.Operation, args []exact.Matrix) (results []exact.Matrix) {
	sizes, inputs := machine.Sizes{program.One: 1}, map[string]exact.Matrix{}
	for _, o := range op.Operands {
		if o.Access == program.Out {
			continue
		}
		inputs[o.Name], args = args[0], args[1:]
		for _, side := range []struct {
			dim  string
			size int
		}{{o.Rows, inputs[o.Name].Rows}, {o.Cols, inputs[o.Name].Cols}} {
			if size, known := sizes[side.dim]; known && size != side.size {
				machine.Failf("the argument for %s of %s is %d×%d, which does not fit", o.Name, op.Name, inputs[o.Name].Rows, inputs[o.Name].Cols)
			}
			sizes[side.dim] = side.size
		}
	}
	sizes.Complete(op.Dims)
	field := *s.example.Field()
	frame := machine.NewFrame(s.family.Program(), program.Scope{Operation: op, Variant: &op.Variants[op.Defaults[0]]}, sizes, &field)
	for name, m := range inputs {
		frame.Load(name, m)
	}
	if stop := machine.Try(func() { frame.Run(nil, nil) }); stop != nil {
		panic(&machine.Stop{Kind: machine.Refused, Cause: fmt.Sprintf("in %s, %s", op.Name, stop.Cause)})
	}
	for _, o := range op.Operands {
		if o.Access != program.In {
			results = append(results, frame.Read(program.Ref{Operand: o.Name, Structure: o.Structure}))
		}
	}
	return results
}

// differs names the first block in which s lacks something that want has, and says what it should be. It returns "" if there is none.
// Unless all is set it looks only at the operands.
func (s state) differs(want state, all bool) string {
	for _, storage := range slices.Sorted(maps.Keys(want.stores)) {
		n, m := s.names.find(storage), want.stores[storage]
		if n == nil {
			if got := s.stores[storage]; all && !got.Equal(m) {
				return fmt.Sprintf("%s is %s, but should be %s", storage, text(got), text(m))
			}
			continue
		}
		for _, rows := range s.spans(n.Rows) {
			for _, cols := range s.spans(n.Cols) {
				top, left, height, width := s.window(place{name: n, rows: rows, cols: cols})
				wanted := exact.Build(height, width, func(i, j int) exact.Number { return m.At(top+i, left+j) })
				same := true
				got := exact.Build(height, width, func(i, j int) exact.Number {
					if !wanted.At(i, j).Defined() {
						return exact.Undefined
					}
					x := s.stores[storage].At(top+i, left+j)
					same = same && x.Equal(wanted.At(i, j))
					return x
				})
				if !same {
					return fmt.Sprintf("%s is %s, but should be %s", s.blockName(storage, rows, cols), text(got), text(wanted))
				}
			}
		}
	}
	return ""
}

func (s state) spans(dim string) []program.Span {
	if slices.ContainsFunc(s.cut.Sweeps, func(sweep program.Sweep) bool { return sweep.Dim == dim }) {
		return []program.Span{program.Part0, program.Part1, program.Part2}
	}
	return []program.Span{program.Whole}
}

// blockName names a block as the loop body does, or outside it as the invariant does.
func (s state) blockName(storage string, rows, cols program.Span) string {
	b := formula.Block{Name: storage, Rows: formula.Part(rows), Cols: formula.Part(cols)}
	if halves := map[formula.Part]formula.Part{formula.Part0: formula.Head, formula.Part2: formula.Tail}; s.cut.Block == 0 {
		b.Rows, b.Cols = halves[b.Rows], halves[b.Cols]
	}
	return b.String()
}

// text writes a block, with ⋆ for an element that is not stored or not defined.
func text(m exact.Matrix) string {
	written := m.String()
	if m.Rows == 1 && m.Cols == 1 {
		if written = m.At(0, 0).String(); !m.Defined() {
			return written
		}
	}
	return strings.ReplaceAll(written, exact.Undefined.String(), "⋆")
}
