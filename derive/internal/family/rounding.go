package family

import (
	"fmt"
	"strings"

	"github.com/goflame/goflame/derive/internal/ir/cost"
	"github.com/goflame/goflame/derive/internal/ir/formula"
)

// A Rounding is what is proved of the rounding errors of one loop. Its polynomials are
// in the names of the dimensions, [cost.Passed] and [cost.Block].
type Rounding struct {
	// Post has the bounds that hold in the end, in the order of the equations. Unbounded is
	// empty if each has one, and is otherwise "no bound" and the reason.
	Post      []Bound
	Unbounded string
	// Finished and Partial are the error invariant: bounds on quadrants of the
	// residuals, and on the blocks that hold a value on its way.
	Finished []Bound
	Partial  []Drift
	// Updates has the index of γ that each statement of the body leaves its destination with, or nil if it does not round.
	Updates []*cost.Polynomial
}

// A Bound says that |Residual| ≤ γ·|Perturbed|, element by element. There γ has the tally's index,
// the outputs are the computed ones, and the second bars stand for [formula.Magnitude].
type Bound struct {
	Residual, Perturbed formula.Expr
	Tally
}

// A Drift says that a block of storage is within γ·|Value| of Value.
type Drift struct {
	Block formula.Block
	formula.Value
	Tally
}

// Bound returns d as a bound, in which its block stands for the storage.
func (d Drift) Bound() Bound {
	return Bound{formula.Add{d.Block, formula.Neg{X: d.Expr}}, d.Expr, d.Tally}
}

// A Tally says that each element is a sum of at most Terms terms, in any order, each of
// which is rounded at most Roundings times apart from those additions.
type Tally struct{ Terms, Roundings Count }

// Index returns the most roundings that any term meets.
func (t Tally) Index() cost.Polynomial {
	return t.Terms.Claim.Add(t.Roundings.Claim).Add(cost.Int(-1))
}

// A Count is a claim with its induction. Base has the counts that the initialization
// leaves, and Step those that an iteration does if the claims hold before it.
type Count struct {
	Claim      cost.Polynomial
	Base, Step []cost.Polynomial
}

// Declared returns p in the sizes that the spec declared.
func (f *Family) Declared(p cost.Polynomial) cost.Polynomial {
	names := map[string]cost.Polynomial{}
	for _, d := range f.Operation.Dims {
		names[d.Name] = cost.Variable(d.Declared)
	}
	return p.Substitute(names)
}

// Bounds returns the closed form of each bound of r, and then why any is missing.
func (f *Family) Bounds(r *Rounding) []string {
	var texts []string
	for _, b := range r.Post {
		index := strings.ReplaceAll(f.Declared(b.Index()).String(), " ", "")
		if strings.ContainsAny(index, "+−/·") {
			index = "(" + index + ")"
		}
		texts = append(texts, fmt.Sprintf("|%s| ≤ %s", formula.Text(b.Residual), formula.Text(formula.Mul{formula.Symbol("γ_" + index), formula.Magnitude(b.Perturbed)})))
	}
	if r.Unbounded != "" {
		texts = append(texts, r.Unbounded)
	}
	return texts
}
