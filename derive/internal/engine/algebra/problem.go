package algebra

import (
	"slices"

	"github.com/goflame/goflame/derive/internal/ir/program"
)

// A Problem is a system of equations to be solved for its outputs. A spec is
// one, and so is each step of an algorithm.
type Problem struct {
	Name      string
	Dims      []program.Dim
	Operands  []*Operand
	Equations []Equation
	// Pivots, if not nil, is a permutation that is to be chosen. The equation
	// is then a factorization, and holds for the input with its rows permuted.
	Pivots *Operand
	// Swaps then owns no storage, but its cells say in a [State] which pivots have been applied to which columns.
	Swaps *Operand
	// Reserved lists names that belong to a larger problem, of which this is a stage.
	Reserved []string
}

// An Equation says that a Rows×Cols matrix is Zero.
type Equation struct {
	Zero       Sum
	Rows, Cols string
}

// An Operand is an input or an output of a problem.
type Operand struct {
	Name        string
	Index       int // in Problem.Operands
	Kind        program.Kind
	Rows, Cols  string
	Structure   program.Structure
	Output      bool
	Orthonormal Orthonormal
	// Overwrites is the input whose storage an output takes, and Overwritten marks that input.
	Overwrites  *Operand
	Overwritten bool
}

// Storage returns the operand that owns the memory of o.
func (o *Operand) Storage() *Operand {
	if o.Overwrites != nil {
		return o.Overwrites
	}
	return o
}

// Single reports whether o is 1×1.
func (o *Operand) Single() bool { return o.Rows == program.One && o.Cols == program.One }

// Commutes reports whether o is a constant number, which scales any term. A
// number that is written is a 1×1 matrix instead.
func (o *Operand) Commutes() bool { return o.Kind == program.Number && !o.Output && !o.Overwritten }

// Declare appends a copy of o to the operands of p, and returns the copy.
func (p *Problem) Declare(o Operand) *Operand {
	o.Index = len(p.Operands)
	p.Operands = append(p.Operands, &o)
	return &o
}

// Parameters returns the operands that own storage.
func (p *Problem) Parameters() []*Operand {
	return slices.DeleteFunc(slices.Clone(p.Operands), func(o *Operand) bool { return o.Overwrites != nil })
}

// Outputs returns the outputs that are kept in the storage of o.
func (p *Problem) Outputs(o *Operand) []*Operand {
	return slices.DeleteFunc(slices.Clone(p.Operands), func(out *Operand) bool { return !out.Output || out.Storage() != o })
}

// Signature returns the operation that solves p, as yet without variants.
func (p *Problem) Signature() *program.Operation {
	op := &program.Operation{Name: p.Name, Dims: p.Dims}
	for _, o := range p.Parameters() {
		operand := program.Operand{Name: o.Name, Kind: o.Kind, Rows: o.Rows, Cols: o.Cols, Structure: o.Structure}
		if o.Output {
			operand.Access = program.Out
		}
		if o.Overwritten {
			operand.Access = program.InOut
		}
		for _, out := range p.Outputs(o) {
			if out != o {
				operand.Results = append(operand.Results, program.Result{Name: out.Name, Structure: out.Structure})
			}
		}
		op.Operands = append(op.Operands, operand)
	}
	return op
}
