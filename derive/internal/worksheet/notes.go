package worksheet

import (
	"slices"
	"strings"

	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
	"github.com/goflame/goflame/derive/internal/ir/simplify"
	"github.com/goflame/goflame/derive/internal/spec"
	"github.com/goflame/goflame/derive/internal/worksheet/notation"
	"github.com/goflame/goflame/derive/internal/worksheet/typeset"
)

var structureWords = map[program.Structure]string{
	program.Lower: "lower triangular", program.UnitLower: "unit lower triangular",
	program.Upper: "upper triangular", program.UnitUpper: "unit upper triangular", program.Diagonal: "diagonal",
	program.SymmetricLower: "symmetric, stored lower", program.SymmetricUpper: "symmetric, stored upper",
}

// describeOperands adds the first note.
func (b *builder) describeOperands() {
	note := typeset.Note{Title: "Operands", Topic: typeset.OfAlgorithm}
	for _, o := range b.family.Spec.Operands {
		note.Lines = append(note.Lines, b.describeOperand(o))
	}
	for _, c := range b.family.SizeConditions {
		note.Lines = append(note.Lines, sentence("the sizes must have %", one(sizeCondition(c))))
	}
	b.Above = append(b.Above, note)
}

func sizeCondition(c family.SizeCondition) typeset.Math {
	var terms []typeset.Math
	for _, term := range c.Terms {
		terms = append(terms, dimension(term))
	}
	if c.Unequal {
		return typeset.Seq{typeset.Join(terms, " + "), typeset.Op(" ≠ " + c.Limit)}
	}
	return typeset.Seq{dimension(c.Limit), typeset.Op(" ≤ "), typeset.Join(terms, " + ")}
}

func (b *builder) describeOperand(o spec.Operand) typeset.Line {
	role := "input"
	if o.Output {
		role = "output"
	}
	text, inserts := "% is an "+role, []typeset.Line{one(typeset.Name(o.Name))}
	switch o.Kind {
	case program.Number:
		text += " scalar"
	case program.Vector:
		text, inserts = text+" vector of size %", append(inserts, one(dimension(o.Rows)))
	default:
		text, inserts = text+" matrix of size %", append(inserts, one(dimension(o.Rows), typeset.Op(" × "), dimension(o.Cols)))
	}
	var properties []string
	property := func(holds bool, words string) {
		if holds {
			properties = append(properties, words)
		}
	}
	property(o.Structure != program.General, structureWords[o.Structure])
	property(o.SPD, "positive definite")
	property(o.Nonsingular, "nonsingular")
	property(o.Kind == program.Pivots, "a permutation")
	if properties != nil {
		text += " (" + strings.Join(properties, ", ") + ")"
	}
	if o.Overwrites != "" {
		text, inserts = text+" and overwrites %", append(inserts, one(typeset.Name(o.Overwrites)))
	} else if o.Kind == program.Pivots {
		text, inserts = text+" kept as the pivots %", append(inserts, one(b.Block(formula.Block{Name: o.Name})))
	}
	return sentence(text, inserts...)
}

// dimension writes a size as a spec declares it.
func dimension(size string) typeset.Math {
	if inside, ok := strings.CutPrefix(size, "min("); ok {
		first, second, _ := strings.Cut(strings.TrimSuffix(inside, ")"), ",")
		return typeset.Call{Func: typeset.Words("min"), Args: []typeset.Math{dimension(first), dimension(second)}}
	}
	if size == program.One {
		return typeset.Op(size)
	}
	return typeset.Name(size)
}

// describeStages says, for a composed variant, which equations its loop solves.
func (b *builder) describeStages() {
	if len(b.variant.Stages) == 0 {
		return
	}
	note := typeset.Note{Title: "Stages", Topic: typeset.OfAlgorithm}
	for i, s := range b.family.Stages {
		var equations []typeset.Math
		for _, e := range s.Post {
			equations = append(equations, b.Equation(e))
		}
		when := "in"
		if i < b.variant.Stages[0] {
			when = "before"
		} else if i > slices.Max(b.variant.Stages) {
			when = "after"
		}
		note.Lines = append(note.Lines, sentence("% "+when+" the loop", conjunction(equations...)))
	}
	b.Above = append(b.Above, note)
}

func (b *builder) describePME() {
	note := typeset.Note{Title: "Partitioned matrix expression (PME)", Topic: typeset.OfProof, Due: "2"}
	var reordered formula.Assertion
	pme := b.family.PMEs[b.variant.PME]
	reorder := func(e formula.Expr) formula.Expr {
		if e = pme.InOrder(e); pme.Pivots != "" {
			reordered = append(reordered, formula.Claim{Values: []formula.Value{{Expr: e}}})
		}
		return e
	}
	for _, s := range pme.Solutions {
		var unknowns, equations []typeset.Math
		for _, e := range s.Equations {
			equations = append(equations, b.Equation(formula.Equation{Left: reorder(e.Left), Right: reorder(e.Right)}))
		}
		for _, u := range s.Unknowns {
			unknowns = append(unknowns, b.Block(u))
		}
		if s.Explicit {
			note.Lines = append(note.Lines, conjunction(equations...))
		} else {
			note.Lines = append(note.Lines, sentence("solve % for %", conjunction(equations...), list(unknowns)))
		}
	}
	if reordered != nil {
		note.Lines = append(note.Lines, sentence("where %", list(b.Reorderings(reordered))))
	}
	b.Above = append(b.Above, note)
}

// describeTemporaries names the matrices and vectors of its own that the variant's statements use.
func (b *builder) describeTemporaries(statements []program.Stmt) {
	var names []typeset.Math
	for _, o := range b.variant.Locals {
		if o.Kind != program.Number && slices.ContainsFunc(statements, func(s program.Stmt) bool {
			return slices.ContainsFunc(program.Refs(s), func(r program.Ref) bool { return r.Operand == o.Name })
		}) {
			names = append(names, typeset.Name(o.Name))
		}
	}
	if names != nil {
		b.Below = append(b.Below, typeset.Note{Title: "Temporaries", Topic: typeset.OfAlgorithm, Due: "8", Lines: []typeset.Line{list(names)}})
	}
}

// describeHelpers says what the other operations that statements call compute.
func (b *builder) describeHelpers(statements []program.Stmt) {
	note := typeset.Note{Title: "Sub-problems", Topic: typeset.OfAlgorithm, Due: "8"}
	for _, h := range b.family.Helpers {
		if !slices.ContainsFunc(statements, func(s program.Stmt) bool {
			call, ok := s.(program.Call)
			return ok && call.Operation == h.Operation.Name
		}) {
			continue
		}
		helper := builder{family: h, Notation: notation.Notation{Scope: h.Scope(h.Variants[0])}}
		post := helper.postcondition(func(sum formula.Sum) formula.Expr { return sum })
		note.Lines = append(note.Lines, sentence("% establishes %", one(helper.Signature()), post))
	}
	if note.Lines != nil {
		b.Below = append(b.Below, note)
	}
}

// divisors returns what must have an inverse for values to be defined.
func divisors(values ...formula.Expr) (conditions []formula.Expr) {
	var need func(e formula.Expr)
	need = func(e formula.Expr) {
		switch e := e.(type) {
		case formula.Mul:
			for _, factor := range e {
				need(factor)
			}
		case formula.Power:
			need(e.Base)
		case formula.Neg, formula.Transpose, formula.Inverse:
			need(formula.Children(e)[0])
		case formula.Int:
		default:
			if !slices.ContainsFunc(conditions, func(c formula.Expr) bool { return simplify.Equal(c, e) }) {
				conditions = append(conditions, e)
			}
		}
	}
	for _, inverse := range formula.Find[formula.Inverse](formula.Add(values)) {
		need(inverse.X)
	}
	return conditions
}

// sideConditions returns what the statements of body divide by without a check.
func (b *builder) sideConditions(body []program.Stmt) []formula.Expr {
	var values, checked []formula.Expr
	for _, stmt := range body {
		if require, ok := stmt.(program.Require); ok {
			checked = append(checked, b.Scalar(require.Value))
		}
		scale, _ := stmt.(program.Scale)
		solve, _ := stmt.(program.Solve)
		if value := b.Value(stmt); value != nil && !scale.SkipZero && !solve.T.Structure.Unit() {
			values = append(values, value)
		}
	}
	return slices.DeleteFunc(divisors(values...), func(divisor formula.Expr) bool {
		return slices.ContainsFunc(checked, func(e formula.Expr) bool { return simplify.Equal(e, divisor) })
	})
}

// precondition adds to the given claims the conditions that inputs alone must meet.
func (b *builder) precondition(claims []typeset.Math, conditions []formula.Expr) typeset.Line {
	line := conjunction(claims...)
	for _, c := range conditions {
		varies := len(formula.Find[formula.Symbol](c)) > 0 || slices.ContainsFunc(formula.Find[formula.Block](c), func(block formula.Block) bool {
			return !slices.ContainsFunc(b.Operation.Operands, func(o program.Operand) bool {
				return o.Name == block.Name && o.Kind == program.Number && o.Access == program.In
			})
		})
		if varies {
			continue
		}
		needed := b.Condition(c, program.NonZero)[0]
		if len(claims) == 0 {
			line[0], claims = typeset.Reveal{Due: "8", Filled: needed, Blank: line[0]}, []typeset.Math{needed}
		} else {
			line = append(line, typeset.Reveal{Due: "8", Filled: typeset.Seq{and, needed}})
		}
	}
	return line
}

func (b *builder) describeConditions(conditions []formula.Expr) {
	note := typeset.Note{Title: "Side conditions", Topic: typeset.OfAlgorithm, Due: "8"}
	for _, c := range conditions {
		if b.IsNumber(c) {
			note.Lines = append(note.Lines, sentence("% since the update divides by it", b.Condition(c, program.NonZero)))
		} else {
			note.Lines = append(note.Lines, sentence("% is nonsingular, since the update solves with it", one(b.Expr(c))))
		}
	}
	if note.Lines != nil {
		b.Below = append(b.Below, note)
	}
}
