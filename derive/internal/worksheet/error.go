package worksheet

import (
	"fmt"
	"slices"

	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/cost"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/worksheet/typeset"
)

// boundErrors adds the error column to a sheet that is filled in, and the note that proves it.
func (b *builder) boundErrors(form Form) {
	r := b.family.Rounding(b.variant, form == Blocked)
	note := typeset.Note{Title: "Error, by induction", Topic: typeset.OfError, Due: typeset.LastStep}
	var post []typeset.Line
	for _, bound := range r.Post {
		post = append(post, b.inequality(bound))
		note.Lines = append(note.Lines, sentence("In all: %", b.inequality(bound)))
	}
	if r.Unbounded != "" {
		post = append(post, typeset.Prose(map[bool]string{true: "no bound", false: "no bound for the rest"}[post == nil]))
		note.Lines = append(note.Lines, typeset.Prose("There is "+r.Unbounded+"."))
	}
	b.Rows[len(b.Rows)-1].Error = post
	switch {
	case len(r.Post) == 0:
		note.Title = "Error"
	case form == IndexBottom || form == IndexTop:
		note.Lines = slices.Insert(note.Lines, 0, typeset.Prose("The worksheet in FLAME notation has the error invariant of this loop."))
	default:
		note.Lines = append(b.errorInvariant(r), note.Lines...)
	}
	b.Below = append(b.Below, note)
}

// A count is one half of a tally, with its name.
type count struct {
	what string
	family.Count
}

// errorInvariant fills in the column for the loop, and returns the induction.
func (b *builder) errorInvariant(r *family.Rounding) (proof []typeset.Line) {
	if b.passed == "" {
		b.passed = formula.Symbol(b.reserve("j", "p"))
	}
	k, stride := cost.Variable(cost.Passed), cost.Variable(cost.Block)
	if b.Unblocked {
		stride = cost.Int(1)
	}
	sweep := b.sweeps()[0]
	meaning := one(b.Expr(b.passed), equals, b.Expr(b.Size(sweep.Dim, cut(halves).passed(sweep)[0])))
	i, u := typeset.Name(b.Fresh("i", "t")), typeset.Name(b.Fresh("u", "eps"))
	proof = []typeset.Line{
		sentence("Model: each operation is off by a relative error of at most % and so % of them by at most %", one(u, typeset.Op(",")), one(i),
			one(gamma(i), equals, i, typeset.Op("·"), u, typeset.Op("/"), typeset.Parens{X: typeset.Seq{typeset.Op("1 − "), i, typeset.Op("·"), u}})),
		sentence("A term of a sum meets its own roundings, and one addition for each other term. Dividing an equation by "+
			"the roundings of a term that is only added leaves that term out of the bound. The outputs are the computed ones, and %", meaning),
	}
	bounds := slices.Clone(r.Finished)
	for _, d := range r.Partial {
		bounds = append(bounds, d.Bound())
	}
	var invariant []typeset.Line
	for n, bound := range bounds {
		label := fmt.Sprintf("(%d)", n+1)
		invariant = append(invariant, append(typeset.Prose(label), b.inequality(bound)...))
		counts := []count{{"terms", bound.Terms}, {"own roundings", bound.Roundings}}
		if bound.Terms.Claim.Equal(cost.Int(1)) {
			counts = []count{{"roundings", bound.Roundings}}
		}
		for _, c := range counts {
			line := sentence("Claim "+label+", "+c.what+": %", one(typeset.Seq(b.size(c.Claim)), typeset.Op(".")))
			if len(c.Base) == 0 {
				line = append(line, typeset.Prose("Base: it is empty.")...)
			} else {
				line = append(line, sentence("Base: %", b.covered(c.Base, at(c.Claim, cost.Passed, cost.Int(0)), "."))...)
			}
			proof = append(proof, append(line, sentence("Step: %", b.covered(c.Step, at(c.Claim, cost.Passed, k.Add(stride)), ""))...))
		}
	}
	updates := r.Updates
	for n := range b.Rows {
		switch row := &b.Rows[n]; {
		case row.Assertion && row.Due == "2":
			row.Error = invariant
		case row.Label == "6" && invariant != nil:
			row.Error = []typeset.Line{sentence("the bounds of step 2, for %", b.size(k))}
		case row.Label == "7" && invariant != nil:
			row.Error = []typeset.Line{sentence("the bounds of step 2, for %", b.size(k.Add(stride)))}
		case row.Due == "8" && len(updates) > 0:
			if updates[0] != nil {
				row.Error = []typeset.Line{sentence("its equation holds within %", one(gamma(typeset.Seq(b.size(*updates[0])))))}
			}
			updates = updates[1:]
		}
	}
	return proof
}

func gamma(index typeset.Math) typeset.Math {
	return typeset.Script{Base: typeset.Name("gamma"), Sub: index}
}

// size writes a count in the sizes that the spec declared.
func (b *builder) size(p cost.Polynomial) typeset.Line {
	names := map[string]cost.Polynomial{cost.Passed: cost.Variable(string(b.passed)), cost.Block: cost.Variable(string(b.block))}
	return b.Polynomial(b.family.Declared(p).Substitute(names), nil)
}

// covered writes that each of the counts is at most the claim.
func (b *builder) covered(counts []cost.Polynomial, claim cost.Polynomial, end typeset.Op) typeset.Line {
	var written []typeset.Math
	for _, p := range counts {
		written = append(written, typeset.Seq(b.size(p)))
	}
	largest := typeset.Math(typeset.Call{Func: typeset.Words("max"), Args: written})
	if len(written) == 1 {
		largest = written[0]
	}
	return typeset.Line{largest, typeset.Seq{atMost, typeset.Seq(b.size(claim)), end}}
}

func (b *builder) inequality(bound family.Bound) typeset.Line {
	magnitude := formula.Magnitude(bound.Perturbed)
	size := b.Expr(magnitude)
	if _, isSum := magnitude.(formula.Add); isSum {
		size = typeset.Parens{X: size}
	}
	return typeset.Line{b.Expr(formula.Abs{X: bound.Residual}), typeset.Seq{atMost, gamma(typeset.Seq(b.size(bound.Index()))), typeset.Op("·"), size}}
}
