package check

import (
	"fmt"
	"maps"

	"github.com/goflame/goflame/derive/internal/check/exact"
	"github.com/goflame/goflame/derive/internal/check/machine"
	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// A run is one variant on one trial.
type run struct {
	*trial
	variant   family.Variant
	blocking  machine.Blocking
	frame     *machine.Frame
	costs     *costs
	step      string // what is being checked, outside statements
	iteration int
	claims    int // how many have been found true
	results   values
	stop      *machine.Stop
}

func (t *trial) start(v family.Variant, blocking machine.Blocking) *run {
	r := &run{trial: t, variant: v, blocking: blocking, step: "the loop"}
	r.frame = machine.NewFrame(t.program, t.Scope(v), t.sizes, &t.field)
	for name, m := range t.inputs {
		r.frame.Load(name, m)
	}
	return r
}

// solve runs v for its results alone. They are nil if it stops, or if the inputs
// are singular: it divides by zero, or the postcondition does.
func (t *trial) solve(v family.Variant) *run {
	r := t.start(v, nil)
	r.stop = machine.Try(func() {
		r.frame.Run(nil, nil)
		if results := r.collect(); t.defined(results) {
			t.requirePost(results)
			r.results = results
		}
	})
	return r
}

// prove runs v and asserts all that is claimed of it. The trial must have a solution.
func (t *trial) prove(v family.Variant, c *costs, blocking machine.Blocking) *run {
	r := t.start(v, blocking)
	r.costs = c
	r.stop = machine.Try(func() {
		r.frame.Run(blocking, r)
		t.requirePost(r.collect())
		r.requireTotal()
	})
	return r
}

// collect returns the inputs with the outputs that the run has left.
func (r *run) collect() values {
	r.step, r.iteration = "the postcondition (step 1b)", 0
	results := maps.Clone(r.inputs)
	maps.Copy(results, r.intermediates)
	for _, o := range r.operands {
		if o.output && !o.intermediate {
			stored := r.frame.Read(program.Ref{Operand: o.storage, Structure: o.structure})
			results[o.name] = exact.Build(r.sizes.Of(o.rows), r.sizes.Of(o.cols), stored.At)
		}
	}
	return results
}

func (t *trial) defined(results values) bool {
	for _, m := range results {
		if !m.Defined() {
			return false
		}
	}
	for _, post := range t.posts {
		for _, inverse := range formula.Find[formula.Inverse](formula.Add{post.Left, post.Right}) {
			if len(formula.Find[formula.Symbol](inverse)) > 0 {
				continue // it may need the index of a sum, and is a scalar that spreads to the result
			}
			if m, _ := alike(t.evaluator(results).eval(inverse), value{}); !m.Defined() {
				return false
			}
		}
	}
	return true
}

// requirePost fails unless the results meet the postcondition, with the largest pivots if there are any.
func (t *trial) requirePost(results values) {
	for _, post := range t.posts {
		t.evaluator(results).requireEqual(post)
	}
	for _, o := range t.operands {
		// A stage that pivots is a helper too, and is held to this there.
		if t.pivots() == nil || len(t.Stages) > 0 || !o.output || !o.structure.Triangular() {
			continue
		}
		for m, j := results[o.name], 0; j < m.Cols; j++ {
			for i := j + 1; i < m.Rows; i++ {
				if m.At(i, j).Exceeds(m.At(j, j)) {
					machine.Failf("the pivot of column %d was not the largest: %s is %v", j, o.name, m)
				}
			}
		}
	}
}

// Reached asserts what the worksheet claims at a point of the loop.
func (r *run) Reached(p machine.Point) {
	switch p {
	case machine.Boundary:
		if r.step = "the invariant (step 2)"; r.iteration == 0 {
			r.step = "the invariant after the initialization (step 4)"
		}
		r.require(r.variant.Invariant)
		r.requireCountSoFar()
		if r.frame.Passed == r.frame.Shortest() {
			r.iteration = 0
		}
	case machine.Before:
		r.step, r.iteration = "the state before the update (step 6)", r.iteration+1
		r.require(r.variant.Before)
	case machine.After:
		r.step = "the state after the update (step 7)"
		r.require(r.variant.After)
	}
}

func (r *run) require(assertion formula.Assertion) {
	e := evaluator{problem: r.problem, values: r.solution, cut: r.frame.Cut}
	for _, claim := range assertion {
		for _, v := range claim.Values {
			b := claim.Block
			got := r.frame.Read(program.Ref{Operand: b.Name, Rows: span(b.Rows), Cols: span(b.Cols), Structure: v.Structure})
			want := e.eval(v.Expr)
			if pivots, ok := v.Expr.(formula.Block); ok && r.frame.Operand(b.Name).Kind == program.Pivots {
				want = matrix(e.block(pivots))
			}
			if want := machine.Expand(got.Rows, got.Cols, v.Structure, want.shaped(got.Rows, got.Cols).At); !got.Equal(want) {
				machine.Failf("%v does not hold: %v is %v, not %v", claim, b, got, want)
			}
		}
		r.claims++
	}
	r.requireComplete(assertion)
}

// requireComplete fails if an assertion is silent on part of an overwritten input. It could be true, and prove nothing.
func (r *run) requireComplete(assertion formula.Assertion) {
	for _, o := range r.Operation.Operands {
		if o.Access != program.InOut {
			continue
		}
		cols := r.sizes.Of(o.Cols)
		claimed := make([]bool, r.sizes.Of(o.Rows)*cols)
		for _, claim := range assertion {
			if claim.Block.Name != o.Name {
				continue
			}
			top, height := r.frame.Range(o.Rows, span(claim.Block.Rows))
			left, width := r.frame.Range(o.Cols, span(claim.Block.Cols))
			for k := range height * width {
				claimed[(top+k/width)*cols+left+k%width] = true
			}
		}
		for k, ok := range claimed {
			if !ok && o.Structure.Stores(k/cols, k%cols) {
				machine.Failf("it says nothing of %s[%d,%d]", o.Name, k/cols, k%cols)
			}
		}
	}
}

// failure describes why r stopped.
func (r *run) failure() *Failure {
	step := r.step
	if r.frame.Running != nil {
		step = fmt.Sprint("the statement ", r.statement())
	}
	f := r.trial.failure(step, r.stop.Cause)
	f.Variant, f.Blocking, f.Iteration = r.variant.Label(), r.blocking, r.iteration
	return f
}

// statement returns the text of the statement under way, which may be too malformed to have one.
func (r *run) statement() (text string) {
	defer func() {
		if recover() != nil {
			text = fmt.Sprintf("%T%[1]v", r.frame.Running)
		}
	}()
	return r.frame.Scope.Text(r.program, r.frame.Running)
}
