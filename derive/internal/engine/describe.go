package engine

import (
	"slices"
	"strings"

	"github.com/goflame/goflame/derive/internal/engine/algebra"
	"github.com/goflame/goflame/derive/internal/engine/pme"
	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

func joinAnd(texts []string) string { return strings.Join(texts, " ∧ ") }

// describe returns the family of p, as yet without variants.
func describe(p *algebra.Problem) *family.Family {
	f := &family.Family{Operation: p.Signature()}
	var outputs []algebra.Atom
	for _, o := range p.Operands {
		if o.Overwritten {
			f.Pre = append(f.Pre, original(algebra.Cell{Storage: o}))
		} else if o.Output {
			outputs = append(outputs, algebra.Atom{Of: o})
		}
	}
	for _, e := range p.Equations {
		with, without := e.Zero.Split(outputs...)
		if without = without.Neg(); len(with) > 0 && with[0].Coef < 0 {
			with, without = with.Neg(), without.Neg()
		}
		if p.Pivots != nil {
			with, without = algebra.Of(algebra.Atom{Of: p.Pivots}).Mul(without), with
		}
		f.Post = append(f.Post, formula.Equation{Left: with.Formula(), Right: without.Formula()})
	}
	for _, o := range p.Operands {
		if q := o.Basis(); o.Orthonormal != 0 {
			f.Post = append(f.Post, formula.Equation{Left: formula.Mul{q.T().Formula(), q.Formula()}, Right: formula.Identity{}})
		}
	}
	return f
}

func original(c algebra.Cell) formula.Claim {
	return formula.Claim{Block: c.Block(), Values: []formula.Value{{Expr: c.Original().Formula(), Structure: c.Original().Structure()}}}
}

func (g goal) describePME(cut pme.Cut, m pme.PME) family.PME {
	described := family.PME{Dims: cut}
	if g.Pivots != nil {
		described.Pivots = g.Pivots.Name
	}
	for _, s := range m {
		solution := family.Solution{Explicit: s.Explicit}
		for _, u := range s.Unknowns {
			solution.Unknowns = append(solution.Unknowns, u.Formula().(formula.Block))
		}
		for _, e := range s.Equations {
			solution.Equations = append(solution.Equations, e.Formula())
		}
		if s.Explicit {
			var factors []formula.Expr
			for _, a := range s.Left {
				factors = append(factors, a.Formula())
			}
			factors = append(factors, s.Equations[0].Known.Formula())
			for _, a := range s.Right {
				factors = append(factors, a.Formula())
			}
			solution.Equations[0] = formula.Equation{Left: solution.Unknowns[0], Right: formula.Product(factors...)}
			if len(s.Equations[0].Known) < 2 {
				solution.Equations[0].Right = s.Value().Formula()
			}
		}
		for i, e := range solution.Equations {
			solution.Equations[i] = formula.Equation{Left: g.restate(e.Left, cut, nil), Right: g.restate(e.Right, cut, nil)}
		}
		solution.Explicit = solution.Explicit && g.interim == nil
		described.Solutions = append(described.Solutions, solution)
	}
	return described
}

// assert returns the claims that state makes. It is over the quadrants of p's
// route, cut by r unless that is nil.
func (d *derivation) assert(p prospect, state algebra.State, r algebra.Refinement) formula.Assertion {
	var cut pme.Cut
	for _, s := range p.route {
		cut = append(cut, s.Dim)
	}
	var assertion formula.Assertion
	for _, o := range d.goal.Parameters() {
		if o == d.problem.Pivots {
			continue
		}
		var cells []algebra.Cell
		for _, quadrant := range cut.Into(formula.Head, formula.Tail).Cells(algebra.Cell{Storage: o}) {
			cells = append(cells, r.Cells(quadrant)...)
		}
		slices.SortFunc(cells, algebra.Cell.Compare)
		for _, c := range cells {
			if content, set := state[c]; set {
				assertion = append(assertion, d.claim(c, content))
			} else if o.Overwritten {
				assertion = append(assertion, original(c))
			}
		}
	}
	if d.problem.Pivots != nil {
		return d.reorder(assertion, r.Parts(cut[0], formula.Head), !p.State[d.problem.Swap(formula.Head, formula.Tail)].Final)
	}
	for _, claim := range assertion {
		for i, v := range claim.Values {
			claim.Values[i].Expr = d.goal.restate(v.Expr, cut, r)
		}
	}
	return assertion
}

func (d *derivation) claim(c algebra.Cell, content algebra.Content) formula.Claim {
	claim, results := formula.Claim{Block: c.Block()}, d.goal.Results(c)
	if !content.Final {
		structure := c.Original().Structure()
		if len(results) == 1 && structure == program.General {
			structure = results[0].Structure()
		}
		claim.Values = []formula.Value{{Expr: content.Value.Formula(), Structure: structure}}
		return claim
	}
	for _, result := range results {
		claim.Values = append(claim.Values, formula.Value{Expr: result.Formula(), Structure: result.Structure()})
	}
	return claim
}

// reorder says which pivots have been chosen, and which blocks they have been applied to.
func (d *derivation) reorder(assertion formula.Assertion, passed []formula.Part, unswapped bool) formula.Assertion {
	pivots := d.problem.Pivots.Name
	order := formula.Order{Pivots: pivots, Applied: passed[0]}
	if len(passed) > 1 {
		order.Applied = formula.Part01
	}
	for _, claim := range assertion {
		for i, v := range claim.Values {
			claim.Values[i].Expr = formula.Replace(v.Expr, func(b formula.Block) formula.Expr {
				if b.Hat && !unswapped || !b.Hat && !slices.Contains(passed, b.Rows) {
					b.Order = order
				}
				return b
			})
		}
	}
	for _, part := range passed {
		block := formula.Block{Name: pivots, Rows: part}
		assertion = append(assertion, formula.Claim{Block: block, Values: []formula.Value{{Expr: block}}})
	}
	return assertion
}
