package rounding

import (
	"fmt"
	"slices"

	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/cost"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// A loop is the work on one form of one variant.
type loop struct {
	*analysis
	induction
	family    *family.Family
	variant   family.Variant
	residuals []residual
	inverses  map[string]string
	// explicit says that the strongest residual is a bound on the error itself.
	explicit bool
}

// cut returns the space in which the parts have these sizes. Those that are nil are empty.
func (l *loop) cut(passed, block *cost.Polynomial, ahead func(dim string) bool) space {
	return newSpace(l.family.Scope(l.variant), func(s program.Sweep) (parts []part) {
		behind, before := formula.Part0, formula.Part2
		if s.Backward {
			behind, before = before, behind
		}
		if passed != nil {
			parts = append(parts, newPart(behind, *passed))
		}
		if block != nil {
			parts = append(parts, newPart(formula.Part1, *block))
		}
		if ahead(s.Dim) {
			parts = append(parts, newPart(before, cost.Variable(aheadOf+s.Dim)))
		}
		return parts
	})
}

func all(string) bool { return true }

// partial returns the value that a claim gives a block. An inverse that is an output goes by the name of that.
func (l *loop) partial(c formula.Claim) formula.Expr {
	return formula.Replace(c.Values[0].Expr, func(e formula.Inverse) formula.Expr {
		if b, ok := e.X.(formula.Block); ok && l.inverses[b.Name] != "" {
			return formula.Block{Name: l.inverses[b.Name], Rows: b.Rows, Cols: b.Cols}
		}
		return e
	})
}

// claimed visits each cell that the invariant speaks of. One that holds a value on its way comes with that value.
// Sums are split at the boundary by the derivation, which gives them as restated.
func (r *run) claimed(restated formula.Assertion, visit func(c cell, state family.State, v value)) {
	for i, claim := range r.variant.Invariant {
		o, state := r.Operand(claim.Block.Name), r.stateOf(claim)
		if o.Kind == program.Pivots {
			continue
		}
		structure := claim.Values[0].Structure
		if len(claim.Values) > 1 {
			structure = o.Structure
		}
		if at := slices.IndexFunc(restated, func(c formula.Claim) bool { return c.Block == claim.Block }); at >= 0 && len(formula.Find[formula.Sum](claim.Values[0].Expr)) > 0 {
			claim = restated[at]
		}
		var g grid
		if state == family.Partial {
			g = r.expand(r.partial(claim)).shaped(r.axis(o.Rows, claim.Block.Rows), r.axis(o.Cols, claim.Block.Cols))
		}
		r.cells(claim.Block, structure, func(c cell, row, col int) {
			if state == family.Partial {
				visit(c, state, value{sum: g.cells[row][col], tally: unknown(fmt.Sprint(i))})
			} else {
				visit(c, state, value{})
			}
		})
	}
}

// assume makes the invariant hold, with tallies that are yet to be found.
func (r *run) assume(restated formula.Assertion) {
	r.claimed(restated, func(c cell, state family.State, v value) {
		if state == family.Partial {
			r.values[c] = v
		}
		r.final[c] = state == family.Finished
	})
}

// establish runs the statements, and notes what the tallies of the invariant must cover for it to hold after them.
func (r *run) establish(body []program.Stmt, restated formula.Assertion, needs map[string]count) {
	r.past = true
	r.claimed(restated, func(c cell, state family.State, _ value) {
		if state == family.Finished {
			r.due[c] = true
		}
	})
	r.follow(body)
	r.claimed(restated, func(c cell, state family.State, want value) {
		if _, computed := r.values[c]; state == family.Finished || state != family.Partial && !computed {
			return
		}
		got, _ := r.held(c)
		got = got.summed()
		if state == family.Partial && got.equal(want.sum) && got.keepsLone(want.sum) {
			need(needs, want.tally, got.tally)
		} else if extra, ok := r.likeButForReciprocals(want.sum, got.sum, sum.equal); ok && state == family.Partial {
			need(needs, want.tally, got.rounded(constant(extra)))
		} else {
			refuse("%v is not computed from the terms that the invariant gives it, but from others that are equal only without rounding", c)
		}
	})
	r.requireReciprocals()
}

// quadrant returns the block of the invariant that a block of a residual lies in.
func (r *run) quadrant(t target, past bool) target {
	s, g := r.space, r.wanted[t.residual]
	s.past = past
	return target{t.residual, s.half(g.rows.dim, t.rows), s.half(g.cols.dim, t.cols)}
}

func (t target) unknown() tally { return unknown(fmt.Sprintf("%d.%d.%d", t.residual, t.rows, t.cols)) }

// targets returns the blocks of a residual that are not zero by structure.
func (r *run) targets(residual int) (list []target) {
	g := r.wanted[residual]
	for i, row := range g.rows.parts {
		for j, col := range g.cols.parts {
			if len(g.cells[i][j]) > 0 {
				list = append(list, target{residual, row.Part, col.Part})
			}
		}
	}
	return list
}

// known returns the tally of a block of a residual after the run, if the given quadrants were bounded before it.
func (r *run) known(t target, quadrants []target) (tally, bool) {
	if q := r.quadrant(t, false); slices.Contains(quadrants, q) {
		return q.unknown(), true
	}
	bound, ok := r.settled[t]
	return bound, ok
}

// kept returns the most quadrants of a residual that are empty at the start and that the body keeps bounded.
func (l *loop) kept(residual int, start, body *run) (quadrants []target) {
	for _, t := range body.targets(residual) {
		q := body.quadrant(t, true)
		if !slices.Contains(quadrants, q) && !slices.ContainsFunc(start.targets(residual), func(t target) bool { return start.quadrant(t, true) == q }) {
			quadrants = append(quadrants, q)
		}
	}
	for again := true; again; {
		again = false
		for _, t := range body.targets(residual) {
			at := slices.Index(quadrants, body.quadrant(t, true))
			if _, ok := body.known(t, quadrants); !ok && at >= 0 {
				quadrants, again = slices.Delete(quadrants, at, at+1), true
			}
		}
	}
	for _, t := range body.targets(residual) {
		if q := body.quadrant(t, true); slices.Contains(quadrants, q) {
			bound, _ := body.known(t, quadrants)
			need(l.step, q.unknown(), bound)
		}
	}
	return quadrants
}

// exits returns the work after the loop, for each dimension that can end it.
func (l *loop) exits() map[string]*run {
	exits := map[string]*run{}
	isMin := func(dim string) bool {
		return slices.ContainsFunc(l.family.Operation.Dims, func(d program.Dim) bool { return d.Name == dim && d.Min != nil })
	}
	for _, c := range l.family.Cases(l.variant) {
		r := l.newRun(l.cut(new(cost.Variable(cost.Passed)), nil, func(dim string) bool { return dim != c.Smallest && !isMin(dim) }))
		r.assume(nil)
		for _, o := range r.Operation.Operands {
			for _, out := range r.outputs(o) {
				if o.Kind != program.Pivots {
					r.cells(formula.Block{Name: o.Name}, out.Structure, func(c cell, _, _ int) { r.due[c] = true })
				}
			}
		}
		var body []program.Stmt
		for _, final := range l.variant.Final {
			if final.Leftover != c.Smallest {
				body = append(body, final.Body...)
			}
		}
		r.follow(body)
		exits[c.Smallest] = r
	}
	return exits
}

// closed returns the tally of a whole residual in terms of the sizes, if every block of it is bounded.
func (l *loop) closed(residual int, quadrants []target, exits map[string]*run) family.Tally {
	var total tally
	for _, c := range l.family.Cases(l.variant) {
		r, worst := exits[c.Smallest], tally{}
		if why := r.unexpanded[residual]; why != "" {
			refuse("%s", why)
		}
		for _, t := range r.targets(residual) {
			bound, ok := r.known(t, quadrants)
			if !ok {
				refuse("no update computes its terms one by one, so no rule ties its residual to the roundings")
			}
			worst = worst.or(tally{l.resolve(bound.terms, same), l.resolve(bound.roundings, same)})
		}
		end := map[string]cost.Polynomial{cost.Passed: cost.Variable(c.Smallest)}
		for _, s := range l.sweeps {
			end[aheadOf+s.Dim] = cost.Variable(s.Dim).Sub(cost.Variable(c.Smallest))
		}
		for _, d := range l.family.Operation.Dims {
			if slices.Contains(d.Min, c.Smallest) {
				end[cost.Passed], end[aheadOf+d.Name] = cost.Variable(d.Name), cost.Polynomial{}
			}
		}
		total = total.or(tally{count{worst.terms.join().Substitute(end)}, count{worst.roundings.join().Substitute(end)}})
	}
	return family.Tally{Terms: family.Count{Claim: total.terms.join()}, Roundings: family.Count{Claim: total.roundings.join()}}
}
