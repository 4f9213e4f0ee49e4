// Package rounding derives bounds on the rounding errors of a family's loops.
//
// It starts from the standard model: one operation multiplies its exact result by 1 + δ, or
// divides it, with |δ| ≤ u. A product of k such factors is within γ_k = k·u/(1 − k·u) of one.
//
// It runs the unblocked or the blocked body once, on symbols. Each block holds a sum of products of blocks,
// with a tally of its roundings. A block that is finished takes the name of its output, and the equation
// that it then obeys is looked for among the blocks of the postcondition's residual. The tallies that the
// invariant must claim come out as a recurrence, whose solution is verified for all sizes.
package rounding

import (
	"fmt"
	"slices"
	"sync"

	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/cost"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// A refusal is why there is no bound.
type refusal string

// refuse stops the enclosing try.
func refuse(format string, args ...any) { panic(refusal(fmt.Sprintf(format, args...))) }

// try calls f, and returns why it refused or "".
func try(f func()) (why string) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case refusal:
			why = string(r)
		default:
			panic(r)
		}
	}()
	f()
	return ""
}

// An analysis is the work on a family and its helpers.
type analysis struct {
	main    *family.Family
	program program.Program
	results map[form]*result
}

type form struct {
	operation string
	variant   int
	blocked   bool
}

// A result is a [family.Rounding] with the residuals that its Post bounds.
type result struct {
	family.Rounding
	chosen []residual
}

// Attach sets Rounding in f and its helpers. Each bound is derived when it is first asked for, by any goroutine.
func Attach(f *family.Family) {
	a := &analysis{main: f, program: f.Program(), results: map[form]*result{}}
	var lock sync.Mutex
	for _, f := range append([]*family.Family{f}, f.Helpers...) {
		f.Rounding = func(v family.Variant, blocked bool) *family.Rounding {
			lock.Lock()
			defer lock.Unlock()
			return &a.derive(f, v, blocked && !v.Single).Rounding
		}
	}
}

// summary returns the result for the loop that a call of the operation runs.
func (a *analysis) summary(operation string) *result {
	f := a.main
	if at := slices.IndexFunc(f.Helpers, func(h *family.Family) bool { return h.Operation.Name == operation }); at >= 0 {
		f = f.Helpers[at]
	}
	return a.derive(f, f.Variants[f.Operation.Defaults[0]], false)
}

func (a *analysis) derive(f *family.Family, v family.Variant, blocked bool) *result {
	key := form{f.Operation.Name, v.Number, blocked}
	if a.results[key] == nil {
		a.results[key] = &result{Rounding: family.Rounding{Unbounded: "no bound: it calls itself"}}
		l := &loop{analysis: a, family: f, variant: v, induction: induction{sweeps: v.Sweeps, block: once,
			base: map[string]count{}, step: map[string]count{}, claims: map[string]cost.Polynomial{}, solving: map[string]bool{}}}
		body, r := v.Unblocked, new(result)
		if blocked {
			body, l.block = v.Blocked, once.Add(cost.Variable(beyond))
		}
		if why := try(func() { l.prove(body, r) }); why != "" {
			r = &result{Rounding: family.Rounding{Unbounded: "no bound: " + why}}
		}
		a.results[key] = r
	}
	return a.results[key]
}

func (l *loop) prove(statements []program.Stmt, out *result) {
	if len(l.variant.Stages) > 0 {
		refuse("it works in stages, and no rule carries the errors of one stage through the next")
	}
	uncut := l.cut(nil, nil, all)
	l.residuals = uncut.residualsOf(l.family.Post)
	l.inverses, l.explicit = uncut.inversesIn(l.residuals), l.residuals[0].explicit

	start := l.newRun(uncut)
	start.establish(l.variant.Init, nil, l.base)
	body := l.newRun(l.cut(new(cost.Variable(cost.Passed)), &l.block, all))
	body.assume(l.variant.Before)
	body.establish(statements, l.variant.After, l.step)
	exits := l.exits()

	for i, claim := range l.variant.Invariant {
		if start.stateOf(claim) == family.Partial {
			value := formula.Value{Expr: l.partial(claim), Structure: claim.Values[0].Structure}
			out.Partial = append(out.Partial, family.Drift{Block: claim.Block, Value: value, Tally: l.proof(unknown(fmt.Sprint(i)))})
		}
	}
	for _, index := range body.reached {
		var restated *cost.Polynomial
		if index = l.resolve(index, l.before); len(index) > 0 && !index.is(0) {
			restated = new(l.restated(index.join(), true))
		}
		out.Updates = append(out.Updates, restated)
	}
	for equation, post := range l.family.Post {
		why := ""
		for at, res := range l.residuals {
			if res.equation != equation {
				continue
			}
			why = try(func() {
				quadrants := l.kept(at, start, body)
				bound := family.Bound{Residual: res.all(), Perturbed: res.rest(), Tally: l.closed(at, quadrants, exits)}
				out.Finished = append(out.Finished, l.written(res, quadrants)...)
				out.Post, out.chosen = append(out.Post, bound), append(out.chosen, res)
			})
			if why == "" {
				break
			}
		}
		if why != "" && out.Unbounded == "" {
			out.Unbounded = fmt.Sprintf("no bound for %v: %s", post, why)
		}
	}
	if len(out.Post) == 0 {
		out.Rounding = family.Rounding{Unbounded: out.Unbounded}
	}
}

// written returns the bounds on some quadrants of a residual, without those that mirror another.
func (l *loop) written(res residual, quadrants []target) (bounds []family.Bound) {
	if len(quadrants) == 0 {
		return nil
	}
	s := newSpace(l.family.Scope(l.variant), func(s program.Sweep) []part {
		return []part{newPart(formula.Head, cost.Variable(s.Dim)), newPart(formula.Tail, cost.Variable(s.Dim))}
	})
	g := s.expand(res.all())
	rest := s.expand(res.rest()).shaped(g.rows, g.cols)
	var shown []sum
	for j, col := range g.cols.parts {
		for i, row := range g.rows.parts {
			at := slices.IndexFunc(quadrants, func(q target) bool { return q.rows == row.Part && q.cols == col.Part })
			if at < 0 || slices.ContainsFunc(shown, g.cells[i][j].transposed().equal) {
				continue
			}
			shown = append(shown, g.cells[i][j])
			bounds = append(bounds, family.Bound{Residual: l.inOrder(g.cells[i][j].written()), Perturbed: l.inOrder(rest.cells[i][j].written()), Tally: l.proof(quadrants[at].unknown())})
		}
	}
	return bounds
}

// inOrder puts the rows of the blocks in e in the order that the pivots so far have left them in.
func (l *loop) inOrder(e formula.Expr) formula.Expr {
	pivots := l.family.PMEs[l.variant.PME].Pivots
	return formula.Replace(e, func(b formula.Block) formula.Expr {
		if pivots != "" && (b.Hat || b.Rows == formula.Tail) {
			b.Order = formula.Order{Pivots: pivots, Applied: formula.Head}
		}
		return b
	})
}
