package worksheet

import (
	"slices"

	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
	"github.com/goflame/goflame/derive/internal/worksheet/notation"
	"github.com/goflame/goflame/derive/internal/worksheet/typeset"
	"github.com/goflame/goflame/derive/internal/worksheet/weakest"
)

// flame fills in the worksheet that has no indices.
func (b *builder) flame() error {
	v, before, after := b.variant, thirds(false), thirds(true)
	body, blockSize := v.Unblocked, typeset.Math(typeset.Op("1"))
	blockName := b.reserve("b", "nb")
	if !b.Unblocked {
		body, blockSize = v.Blocked, typeset.Name(blockName)
	}
	costs, err := b.flameCosts(blockName)
	if err != nil {
		return err
	}
	post := b.nameSeries()
	b.describeStages()
	b.describePME()
	conditions := b.sideConditions(body)

	b.assert("1a", "1a", nil, b.precondition(b.claims(b.family.Pre), conditions))
	for i, s := range v.Init {
		b.command("4", costs.init[i], b.Statement(b.family.Program(), s))
	}
	b.command("4", costs.init[len(v.Init)], b.partition()...)
	guards := b.guards()
	b.loop(b.assertion(v.Invariant, halves), typeset.Join(guards, and), costs.invariant, func() {
		if !b.Unblocked {
			b.command("5a", nil, sentence("choose a block size %", one(blockSize)))
		}
		b.command("5a", nil, b.repartition(" → ", before), b.sizes(func(program.Sweep) formula.Part { return formula.Part1 }, blockSize))
		b.assert("6", "6", costs.before, b.assertion(v.Before, before)...)
		for i, s := range body {
			b.command("8", costs.updates[i], b.Statement(b.family.Program(), s))
		}
		b.assert("7", "7", costs.after, b.assertion(v.After, after)...)
		b.command("5b", nil, b.repartition(" ← ", after))
	})
	b.finals(guards, costs.finals)
	b.assert("1b", "1b", costs.total, post)

	b.describeConditions(conditions)
	statements := slices.Concat(v.Init, body)
	for _, final := range v.Final {
		statements = append(statements, final.Body...)
	}
	b.describeTemporaries(statements)
	b.describeHelpers(statements)
	b.Below = append(b.Below, costs.proof)
	b.Pictures = []typeset.Picture{
		b.picture("Invariant (step 2)", "2", v.Invariant, halves),
		b.picture("Before the update (step 6)", "6", v.Before, before),
		b.picture("After the update (step 7)", "7", v.After, after),
	}
	return nil
}

// nameSeries gives a sum a name if one serves for all its parts, and returns the postcondition.
func (b *builder) nameSeries() typeset.Line {
	var series *notation.Series
	if weakest.Applies(b.family) {
		split := b.family.PMEs[0].Solutions[0].Equations[0].Right
		series = notation.NewSeries(b.Fresh("pi", "S"), b.Operation, formula.Find[formula.Sum](split)[0])
		if !series.Covers(split) {
			series = nil
		}
	}
	if series == nil {
		return b.postcondition(func(sum formula.Sum) formula.Expr { return sum })
	}
	written := b.Expr(series.Whole)
	b.Series = series
	b.Above[0].Lines = append(b.Above[0].Lines, one(b.Expr(series.Whole), equals, written))
	return b.postcondition(func(formula.Sum) formula.Expr { return series.Whole })
}

func (b *builder) postcondition(rewrite func(formula.Sum) formula.Expr) typeset.Line {
	var equations []typeset.Math
	for _, e := range b.family.Post {
		equations = append(equations, b.Equation(formula.Equation{Left: formula.Replace(e.Left, rewrite), Right: formula.Replace(e.Right, rewrite)}))
	}
	return conjunction(equations...)
}

// sweeps returns those that can end the loop, which leaves out the minimum of two others.
func (b *builder) sweeps() []program.Sweep {
	return slices.DeleteFunc(slices.Clone(b.variant.Sweeps), func(s program.Sweep) bool {
		return slices.ContainsFunc(b.Operation.Dims, func(d program.Dim) bool { return d.Name == s.Dim && d.Min != nil })
	})
}

// guards runs parallel to sweeps.
func (b *builder) guards() (guards []typeset.Math) {
	for _, g := range b.family.Guard(b.sweeps()) {
		guards = append(guards, typeset.Seq{b.Expr(g.Left), less, b.Expr(g.Right)})
	}
	return guards
}

// finals adds the work that is left after the loop.
func (b *builder) finals(guards []typeset.Math, costs [][]typeset.Line) {
	stopped := b.Notation
	stopped.Stopped, stopped.Unblocked = true, false
	for i, final := range b.variant.Final {
		at := slices.IndexFunc(b.sweeps(), func(s program.Sweep) bool { return s.Dim == final.Leftover })
		if at >= 0 {
			b.command("8", nil, typeset.Line{typeset.Keyword("if"), guards[at], typeset.Keyword("then")})
		}
		b.inLoop = at >= 0
		for j, s := range final.Body {
			b.command("8", costs[i][j], stopped.Statement(b.family.Program(), s))
		}
		if b.inLoop = false; at >= 0 {
			b.command("8", nil, typeset.Line{typeset.Keyword("endif")})
		}
	}
}

// gridWidth is the most columns that the values of an operand may take as one matrix.
const gridWidth = 72

// assertion writes what each operand holds as one matrix equation, or block by
// block if that would be too wide or leave blocks open.
func (b *builder) assertion(a formula.Assertion, c cut) []typeset.Line {
	var line typeset.Line
	for rest := a; len(rest) > 0; {
		o := b.Operand(rest[0].Block.Name)
		end := slices.IndexFunc(rest, func(c formula.Claim) bool { return c.Block.Name != o.Name })
		if end < 0 {
			end = len(rest)
		}
		claims := conjunction(b.claims(rest[:end])...)
		if values, ok := b.values(o, rest[:end], c); ok {
			claims = typeset.Line{b.partitioned(o, c), typeset.Seq{equals, values}}
		}
		if rest = rest[end:]; line == nil {
			line = claims
		} else {
			line = chain(and, line, claims)
		}
	}
	if line == nil {
		line = conjunction()
	}
	if definitions := b.Reorderings(a); definitions != nil {
		return []typeset.Line{line, append(typeset.Line{typeset.Keyword("where")}, list(definitions)...)}
	}
	return []typeset.Line{line}
}

func (b *builder) values(o program.Operand, claims formula.Assertion, c cut) (typeset.Math, bool) {
	complete := b.isCut(o) && !slices.ContainsFunc(claims, isFinal)
	grid := b.grid(o, c, func(block formula.Block) typeset.Math {
		claim, ok := find(claims, block)
		if complete = complete && ok; !ok {
			return typeset.Op("")
		}
		return b.value(claim)
	})
	return grid, complete && typeset.Width(grid) <= gridWidth
}

func find(a formula.Assertion, block formula.Block) (formula.Claim, bool) {
	if i := slices.IndexFunc(a, func(c formula.Claim) bool { return c.Block == block }); i >= 0 {
		return a[i], true
	}
	return formula.Claim{}, false
}

// isFinal reports whether c is about an output that has storage of its own, and says no more than that it is there.
func isFinal(c formula.Claim) bool { return c.Values[0].Expr == c.Block }

func (b *builder) claims(a formula.Assertion) (written []typeset.Math) {
	for _, c := range a {
		if isFinal(c) {
			written = append(written, typeset.Seq{b.Block(c.Block), typeset.Words(" is final")})
		} else {
			written = append(written, typeset.Seq{b.Block(c.Block), equals, b.value(c)})
		}
	}
	return written
}

func (b *builder) value(c formula.Claim) typeset.Math {
	var values []typeset.Math
	for _, v := range c.Values {
		if block, ok := v.Expr.(formula.Block); !ok || !b.IsOne(block) || len(c.Values) == 1 {
			values = append(values, b.Expr(b.Narrow(v.Expr)))
		}
	}
	return typeset.Join(values, `\`)
}
