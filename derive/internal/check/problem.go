package check

import (
	"slices"

	"github.com/goflame/goflame/derive/internal/check/machine"
	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
	"github.com/goflame/goflame/derive/internal/spec"
)

// A problem is what a family has to solve. A helper has no spec, so there the
// engine's word is taken; the runs of its callers test that word.
type problem struct {
	*family.Family
	program  program.Program
	operands []operand
	posts    []formula.Equation
}

// An operand is an input or an output.
type operand struct {
	name, storage    string
	kind             program.Kind
	rows, cols       string // dimensions of the operation
	permutes         string // the dimension that pivots reorder
	structure        program.Structure
	output           bool
	spd, nonsingular bool
	// An intermediate is an output that is not there in the end.
	intermediate bool
}

func newProblem(p program.Program, f *family.Family) *problem {
	q := &problem{Family: f, program: p, posts: f.Post}
	for _, o := range f.Operation.Operands {
		in := operand{name: o.Name, storage: o.Name, kind: o.Kind, rows: o.Rows, cols: o.Cols, structure: o.Structure,
			output: o.Access == program.Out, nonsingular: o.Structure.Triangular(), permutes: o.Rows}
		if d := q.dim(o.Rows); d.Min != nil {
			in.permutes = d.Min[0]
		}
		q.operands = append(q.operands, in)
		for _, r := range o.Results {
			q.operands = append(q.operands, q.result(in, r))
		}
	}
	for _, o := range f.Operation.Intermediates {
		q.operands = slices.DeleteFunc(q.operands, func(own operand) bool { return own.name == o.Name })
		q.operands = append(q.operands, operand{name: o.Name, kind: o.Kind, rows: o.Rows, cols: o.Cols, permutes: o.Rows,
			structure: o.Structure, output: true, intermediate: true})
	}
	if f.Spec != nil {
		q.posts = nil
		for _, post := range f.Spec.Posts {
			q.posts = append(q.posts, post.Equation)
		}
		for i, o := range q.operands {
			if declared := f.Spec.Operand(o.name); declared != nil {
				q.operands[i].spd, q.operands[i].nonsingular = declared.SPD, declared.Nonsingular
			}
		}
	}
	return q
}

// result returns an output that overwrites in. The factors of a rectangle meet in its smaller size.
func (p *problem) result(in operand, r program.Result) operand {
	out := operand{name: r.Name, storage: in.name, kind: in.kind, rows: in.rows, cols: in.cols, structure: r.Structure, output: true}
	for _, d := range p.Operation.Dims {
		if !slices.Equal(d.Min, []string{in.rows, in.cols}) {
			continue
		}
		if !r.Structure.Stores(1, 0) {
			out.rows = d.Name
		}
		if !r.Structure.Stores(0, 1) {
			out.cols = d.Name
		}
	}
	return out
}

func (p *problem) dim(name string) program.Dim {
	for _, d := range p.Operation.Dims {
		if d.Name == name {
			return d
		}
	}
	return program.Dim{Name: name, Declared: name}
}

func (p *problem) find(name string) *operand {
	for i := range p.operands {
		if p.operands[i].name == name {
			return &p.operands[i]
		}
	}
	machine.Failf("there is no operand %s", name)
	return nil
}

// pivots returns the permutation that the operation chooses, or nil.
func (p *problem) pivots() *operand {
	if i := slices.IndexFunc(p.operands, func(o operand) bool { return o.kind == program.Pivots && o.output }); i >= 0 {
		return &p.operands[i]
	}
	return nil
}

// requireSignature fails unless the operation takes what the spec declares.
func (p *problem) requireSignature() {
	for _, o := range p.operands {
		if !o.intermediate && p.Spec.Operand(o.name) == nil {
			machine.Failf("the operation has an operand %s, and the spec has not", o.name)
		}
	}
	for _, want := range p.Spec.Operands {
		o := p.find(want.Name)
		rows, cols := o.rows, o.cols
		if o.kind == program.Pivots {
			rows, cols = o.permutes, o.permutes
		}
		if o.output != want.Output || o.structure != want.Structure || o.intermediate != (want.Output && p.Spec.Overwritten(want.Name)) ||
			!o.intermediate && o.storage != p.Spec.Storage(want.Name) ||
			(o.kind == program.Pivots) != (want.Kind == program.Pivots) || p.declared(rows) != want.Rows || p.declared(cols) != want.Cols {
			machine.Failf("%s is not as the spec declares it", want.Name)
		}
	}
}

// declared returns a dimension as the spec writes it.
func (p *problem) declared(name string) string {
	d := p.dim(name)
	if d.Min == nil {
		return d.Declared
	}
	a, b := p.declared(d.Min[0]), p.declared(d.Min[1])
	if a == b {
		return a
	}
	return spec.Min(a, b)
}
