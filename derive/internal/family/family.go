// Package family is the result of a derivation, as plain data: everything that
// a worksheet, a checker or an emitter needs. It also tags the variants with
// what a user chooses among them by.
package family

import (
	"fmt"
	"slices"
	"strings"

	"github.com/goflame/goflame/derive/internal/ir/cost"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
	"github.com/goflame/goflame/derive/internal/spec"
)

// A Family is the algorithms derived for one operation.
type Family struct {
	// Spec is nil for a helper.
	Spec      *spec.Spec
	Operation *program.Operation
	// Pre says that each input which will be overwritten holds its hatted value.
	Pre  formula.Assertion
	Post []formula.Equation
	// SizeConditions must hold for there to be a solution.
	SizeConditions []SizeCondition
	PMEs           []PME
	Variants       []Variant // parallel to Operation.Variants
	Rejected       []Rejected
	// Helpers are the sub-operations that any variant calls, directly or not,
	// with their default variants only. A helper has no Helpers of its own.
	Helpers []*Family
	// Stages, if there are any, do the operation one step after another in its operands and
	// the Workspace. They define its intermediate values, and the composed variants follow them.
	Stages    []Stage
	Workspace []program.Operand
	// Cropping is nil unless a sum leaves out elements at the ends of its vectors.
	Cropping *Cropping
	// Rounding returns what is proved of the rounding errors of a variant's unblocked or
	// blocked loop. It is a function so that only those who ask wait for the proof.
	Rounding func(v Variant, blocked bool) *Rounding
}

// A Stage is statements on whole operands that establish some equations.
type Stage struct {
	Post []formula.Equation
	Body []program.Stmt
	// Results are where it leaves the values that they hold.
	Results []program.Ref
}

// A Cropping says that the family's Spec restates the one that was written over windows on its vectors.
type Cropping struct {
	Spec      *spec.Spec
	Signature *program.Operation
	Windows   map[string]Window // by the names of the family's operands
	// Shortest, if not empty, is a dimension that is sure to be no longer than the others.
	Shortest string
}

// A Window is a vector without Head elements at its start and Tail at its end.
type Window struct {
	Of         string
	Head, Tail int
}

// A PME is the postcondition with some dimensions cut in two.
type PME struct {
	Dims []string
	// Solutions are in an order in which each needs only earlier ones.
	Solutions []Solution
	// Pivots, if not empty, is the permutation that is chosen.
	Pivots string
}

// InOrder returns a side of an equation of m as it is meant: with pivoting, the matrix that is factored has its rows in their final order.
func (m PME) InOrder(e formula.Expr) formula.Expr {
	return formula.Replace(e, func(b formula.Block) formula.Expr {
		if b.Hat {
			b.Order.Pivots = m.Pivots
		}
		return b
	})
}

// A Solution determines blocks of the outputs.
type Solution struct {
	Unknowns []formula.Block
	// Equations is "unknown = value" if the solution is Explicit, and otherwise
	// a problem of its own with the unknowns on the left.
	Equations []formula.Equation
	Explicit  bool
}

// A Variant is a loop with its proof.
type Variant struct {
	*program.Variant
	PME int // indexes Family.PMEs
	// Invariant is over Head and Tail. Before and After restate it over parts 0,
	// 1 and 2, at the top and at the bottom of the loop body. Each has a claim
	// for every block of an overwritten input, and for those of other outputs
	// that are defined.
	Invariant, Before, After formula.Assertion
	Cost                     *cost.Loop
	// Stages lists those of a composed variant that its loop does. The others come before or after it.
	Stages []int
}

// Rejected is a candidate invariant that gave no algorithm.
type Rejected struct {
	PME       int // −1 if there is no PME for the dimensions of Sweeps
	Sweeps    []program.Sweep
	Invariant formula.Assertion // nil if the reason covers every candidate for Sweeps
	Reason    string
}

// Program returns the operation with its helpers.
func (f *Family) Program() program.Program {
	p := program.Program{Main: f.Operation}
	for _, h := range f.Helpers {
		p.Helpers = append(p.Helpers, h.Operation)
	}
	return p
}

// Add gives v the next number, and a place in the family and its operation.
func (f *Family) Add(v Variant) {
	op := f.Operation
	v.Number = len(f.Variants) + 1
	op.Variants, f.Variants = append(op.Variants, *v.Variant), append(f.Variants, v)
	for i := range f.Variants {
		f.Variants[i].Variant = &op.Variants[i] // append may have moved them
	}
}

// Scope returns the scope of the statements of v.
func (f *Family) Scope(v Variant) program.Scope {
	return program.Scope{Operation: f.Operation, Variant: v.Variant}
}

// Flops returns the closed form of the cost of v.
func (f *Family) Flops(v Variant) string {
	loop := *v.Cost
	loop.Cases = f.Cases(v)
	return loop.Text(f.Operation.Dims)
}

// Cases returns those of the cost of v that can occur.
func (f *Family) Cases(v Variant) []cost.Case {
	if c := f.Cropping; c != nil && c.Shortest != "" {
		return slices.DeleteFunc(slices.Clone(v.Cost.Cases), func(k cost.Case) bool { return k.Smallest != c.Shortest })
	}
	return v.Cost.Cases
}

// Named returns the variant that has the given name, and panics if there is none.
func (f *Family) Named(name string) Variant {
	for _, v := range f.Variants {
		if v.Name == name {
			return v
		}
	}
	panic(fmt.Sprintf("family: %s has no variant named %s", f.Operation.Name, name))
}

// Postcondition returns the equations on one line.
func (f *Family) Postcondition() string { return formula.Conjunction(f.Post) }

// Guard returns the condition on which a loop along sweeps goes on: each Left is less than its Right.
func (f *Family) Guard(sweeps []program.Sweep) []formula.Equation {
	var guard []formula.Equation
	for _, s := range sweeps {
		for _, o := range f.Operation.Operands {
			if o.Kind == program.Pivots || o.Rows != s.Dim && o.Cols != s.Dim {
				continue
			}
			passed := formula.Block{Name: o.Name, Rows: passedPart(sweeps, o.Rows), Cols: passedPart(sweeps, o.Cols)}
			cols := o.Rows != s.Dim
			guard = append(guard, formula.Equation{Left: formula.Size{Of: passed, Cols: cols}, Right: formula.Size{Of: formula.Block{Name: o.Name}, Cols: cols}})
			break
		}
	}
	return guard
}

func passedPart(sweeps []program.Sweep, dim string) formula.Part {
	for _, s := range sweeps {
		if s.Dim == dim && s.Backward {
			return formula.Tail
		} else if s.Dim == dim {
			return formula.Head
		}
	}
	return formula.Whole
}

// Route describes sweeps in words, such as "m forward, n backward".
func (f *Family) Route(sweeps []program.Sweep) string {
	var words []string
	for _, d := range f.Operation.Dims {
		for _, s := range sweeps {
			if s.Dim != d.Name || d.Min != nil {
				continue
			}
			if s.Backward {
				words = append(words, d.Name+" backward")
			} else {
				words = append(words, d.Name+" forward")
			}
		}
	}
	return strings.Join(words, ", ")
}
