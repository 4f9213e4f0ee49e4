package sums

import (
	"cmp"
	"slices"

	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/cost"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// addVariants adds a loop for each choice that some member has. The others take the nearest that they have.
func (g *group) addVariants() {
	g.describePME()
	var seen [][]choice
	for _, bare := range []bool{false, true} {
		for _, carried := range []bool{false, true} {
			for _, backward := range []bool{false, true} {
				wanted := choice{backward, bare, carried}
				var choices []choice
				for _, m := range g.members {
					if c, ok := m.nearest(wanted); ok {
						choices = append(choices, c)
					}
				}
				if len(choices) == len(g.members) && !slices.ContainsFunc(seen, func(other []choice) bool { return slices.Equal(other, choices) }) {
					seen = append(seen, choices)
					g.Add(g.fuse(choices))
				}
			}
		}
	}
	g.ChooseDefaults()
}

// nearest returns c, or else c with what makes no difference to r left out, if r has that invariant.
func (r *series) nearest(c choice) (choice, bool) {
	c.bare = c.bare && r.ratios[1-c.passed()] != nil
	c.carried = c.carried && (r.weighs(c, head) || r.weighs(c, tail))
	return c, slices.Contains(r.choices(), c)
}

func (g *group) describePME() {
	m, halves := family.PME{}, []formula.Part{formula.Head, formula.Tail}
	for _, d := range g.Operation.Dims {
		m.Dims = append(m.Dims, d.Name)
	}
	var splits []formula.Expr
	for _, r := range g.members {
		splits = append(splits, r.partial(halves, halves, halves))
	}
	for _, post := range g.Spec.Posts {
		m.Solutions = append(m.Solutions, family.Solution{Unknowns: []formula.Block{post.Left.(formula.Block)}, Explicit: true,
			Equations: []formula.Equation{{Left: post.Left, Right: inOrder(post.Right, splits)}}})
		splits = splits[len(outermost(post.Right)):]
	}
	g.PMEs = []family.PME{m}
}

// fuse returns the loop that keeps the chosen invariant of every member.
func (g *group) fuse(choices []choice) family.Variant {
	v, backward := family.Variant{Variant: &program.Variant{Locals: slices.Clone(g.accumulators)}}, choices[0].backward
	halves, thirds := []formula.Part{formula.Head, formula.Tail}, []formula.Part{formula.Part0, formula.Part1, formula.Part2}
	var last program.Final
	for i, m := range g.members {
		l := m.loop(choices[i], m.callee, slices.Concat(g.Operation.Operands, v.Locals)...)
		v.Locals, v.Init = append(v.Locals, l.Locals...), append(v.Init, l.Init...)
		v.Blocked, v.Unblocked = append(v.Blocked, l.Blocked...), append(v.Unblocked, l.Unblocked...)
		v.Invariant = append(v.Invariant, l.assertion(halves, 1)...)
		v.Before, v.After = append(v.Before, l.assertion(thirds, 1+l.passed())...), append(v.After, l.assertion(thirds, 2-l.passed())...)
		if len(g.Operation.Dims) > 1 {
			last.Body = append(last.Body, inOneStep(l.Blocked, backward)...) // the loop ends with the shorter sum
		}
	}
	for _, d := range g.Operation.Dims {
		v.Sweeps = append(v.Sweeps, program.Sweep{Dim: d.Name, Backward: backward})
	}
	for _, e := range g.outside {
		last.Body = append(last.Body, g.evaluate(e)...)
	}
	if last.Body != nil {
		v.Final = append(v.Final, last)
	}
	v.Cost = cost.Count(g.Scope(v), costsIn(g.Helpers...))
	v.Cost.Blocked = cost.CountBlocked(g.Scope(v), costsIn(g.Helpers...))
	return v
}

// evaluate returns the statements for an equation outside the sums. A divisor with a sum in it can vanish for any inputs, so that is checked.
func (g *group) evaluate(e formula.Equation) (body []program.Stmt) {
	value := func(x formula.Expr) program.Scalar {
		return formula.Arithmetic(x, func(size formula.Expr) program.Scalar { return program.Extent{Dim: string(size.(formula.Symbol))} })
	}
	computed := func(b formula.Block) bool { o := g.Spec.Operand(b.Name); return o == nil || o.Output }
	for _, inverse := range slices.Backward(formula.Find[formula.Inverse](e.Right)) {
		if slices.ContainsFunc(formula.Find[formula.Block](inverse), computed) {
			body = append(body, program.Require{Value: value(inverse.X), Condition: program.NonZero})
		}
	}
	return append(body, program.Assign{Dst: program.Ref{Operand: e.Left.(formula.Block).Name}, Value: value(e.Right)})
}

// inOneStep returns a blocked body for after the loop, where part 1 is empty: all that is ahead takes its place.
func inOneStep(body []program.Stmt, backward bool) (moved []program.Stmt) {
	ahead := program.Part2
	if backward {
		ahead = program.Part0
	}
	exchange := func(s program.Span) program.Span {
		return cmp.Or(map[program.Span]program.Span{program.Part1: ahead, ahead: program.Part1}[s], s)
	}
	for _, s := range body {
		s = program.MapRefs(s, func(r program.Ref) program.Ref { r.Rows = exchange(r.Rows); return r })
		if assign, ok := s.(program.Assign); ok {
			s = program.Assign{Dst: assign.Dst, Value: program.MapExtents(assign.Value, exchange)}
		}
		moved = append(moved, s)
	}
	return moved
}
