package update

import (
	"slices"

	"github.com/goflame/goflame/derive/internal/engine/algebra"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// A Step is a statement or a call.
type Step struct {
	Stmt program.Stmt
	Call *Call
	// effect is known for the last step of each product that is added and each factor that is applied.
	effect *effect
}

// StepsOf returns statements as steps.
func StepsOf(statements ...program.Stmt) []Step {
	steps := make([]Step, len(statements))
	for i, s := range statements {
		steps[i].Stmt = s
	}
	return steps
}

// A Call asks for a problem to be solved. Args has a block for each of its
// operands; an output that overwrites an input has that output's own structure.
type Call struct {
	Problem *algebra.Problem
	Args    []program.Ref
	// ordered, with pivoting, would solve it if the rows were in order already.
	ordered []Step
}

// An Argument says where a block that appears in some equations is stored.
type Argument struct {
	Block      algebra.Atom
	Ref        program.Ref
	Rows, Cols string
	Output     bool
	// Overwrites, for an output in place, is the block of an earlier argument.
	Overwrites algebra.Atom
}

// Input returns the argument for a block that is read from ref.
func Input(block algebra.Atom, ref program.Ref) Argument {
	return Argument{Block: block, Ref: ref, Rows: block.Of.Rows, Cols: block.Of.Cols}
}

// NewCall makes a problem of equations over the blocks of args. A 1×1 input
// becomes a number that commutes, and a 1×1 unit matrix the number one.
func NewCall(equations []algebra.Sum, args []Argument) (*Call, error) {
	c := &Call{Problem: new(algebra.Problem)}
	operands := map[algebra.Atom]*algebra.Operand{}
	for _, arg := range args {
		o := algebra.Operand{Name: program.Unique(arg.Block.Of.Name, c.Problem.Has), Rows: arg.Rows, Cols: arg.Cols,
			Structure: arg.Block.Structure(), Output: arg.Output, Overwrites: operands[arg.Overwrites]}
		if arg.Output {
			o.Orthonormal = arg.Block.Of.Orthonormal
		}
		if o.Single() && o.Structure.Unit() {
			continue
		}
		if o.Single() {
			o.Kind, o.Structure = program.Number, program.General
		} else if o.Cols == program.One {
			o.Kind = program.Vector
		}
		if o.Overwrites != nil {
			o.Overwrites.Overwritten = true
		}
		operands[arg.Block], c.Args = c.Problem.Declare(o), append(c.Args, arg.Ref)
	}
	for _, zero := range equations {
		zero = zero.Substitute(func(a algebra.Atom) algebra.Sum {
			o := operands[a.Plain()]
			if o == nil {
				return algebra.Sum{algebra.Word()}
			}
			return algebra.Of(algebra.Atom{Of: o, Trans: a.Trans && !o.Single(), Inv: a.Inv})
		})
		c.Problem.Equations = append(c.Problem.Equations, algebra.Equation{Zero: zero})
	}
	if !slices.ContainsFunc(c.Problem.Operands, func(o *algebra.Operand) bool { return !o.Single() }) {
		return c, nil
	}
	c.Problem.ClearInverses()
	return c, c.Problem.Bind()
}

// To returns c as a call of the operation that solves general, if it is an instance of that.
func (c *Call) To(general *algebra.Problem) (program.Call, bool) {
	binding, ok := algebra.Match(general, c.Problem)
	call := program.Call{Operation: general.Name}
	if !ok {
		return call, false
	}
	for _, o := range general.Parameters() {
		arg := c.Args[binding[o].Of.Index]
		arg.Trans = arg.Trans != binding[o].Trans
		call.Args = append(call.Args, arg)
	}
	return call, true
}
