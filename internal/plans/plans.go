// Package plans holds the measured table that says which variant and block size
// each family uses by default. `go run ./bench -tune` rewrites it.
package plans

import (
	"math"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/internal/asm"
)

// A Case is a family on one kind of operand. Its size is the order of the triangle.
type Case int

const (
	Solve        Case = iota // trsm
	SolveRows                // trsv, for a triangle with contiguous rows
	SolveColumns             // trsv, for one with contiguous columns
	Factor                   // pivoted LU
	FactorTall               // the same with at least threshold.LUTallRatio times more rows than columns
	FactorPanel              // the same with contiguous columns
	Unpivoted                // LU without pivoting
	Multiply                 // trmm
	Cholesky
	Invert            // trinv
	TransposeMultiply // ttmm
	Cases
)

var caseNames = [Cases]string{"trsm", "trsv-rows", "trsv-columns", "lupiv", "lupiv-tall", "lupiv-panel", "lu", "trmm", "chol", "trinv", "ttmm"}

func (c Case) String() string { return caseNames[c] }

// A Method is a way to carry out a rule.
type Method int

const (
	// Loop runs the rule's plan.
	Loop Method = iota
	// Direct leaves the loops of this case: the work goes to a kernel, except that LU
	// copies a tall operand to get contiguous columns. Where the operand does
	// not allow that, the rule's plan runs.
	Direct
	// Tiles runs the variant that the family has for a schedule of tiles, with the plan's
	// block size. It is for sizes above threshold.TileOrder, where its tasks end.
	Tiles
)

var methodNames = [...]string{"loop", "direct", "tiles"}

func (m Method) String() string { return methodNames[m] }

// Unbounded is the UpTo of a case's last rule.
const Unbounded = math.MaxInt

// A Rule serves the sizes above those of the rule before, up to UpTo.
type Rule struct {
	UpTo   int
	Method Method
	Plan   flame.Plan
	halves flame.Plan
}

// NewRule returns a rule with a plan of one level.
func NewRule(upTo int, method Method, variant, block int) Rule {
	return Rule{upTo, method, flame.Plan{Variant: variant, Block: block}, flame.Plan{Variant: variant, Block: flame.Halve}}
}

// PlanFor returns the rule's plan, or one that halves if a block would be the whole problem again.
func (r *Rule) PlanFor(size int) *flame.Plan {
	if r.Plan.Block >= size {
		return &r.halves
	}
	return &r.Plan
}

// A Table is the rules of one instruction set, in order of size.
type Table struct {
	Rules [Cases][]Rule
}

// Tables is indexed by the instruction set. Only the tuner and tests change
// it, while nothing else runs.
var Tables = mustParse(checkedIn)

// Active returns the table for the kernels in use.
func Active() *Table { return &Tables[asm.Active] }

// For returns the rule for a size.
func For(c Case, size int) *Rule {
	rules, i := Active().Rules[c], 0
	for size > rules[i].UpTo {
		i++
	}
	return &rules[i]
}
