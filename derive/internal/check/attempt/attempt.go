// Package attempt judges an invariant and an update that a user wrote, by the steps of the worksheet.
//
// It does not compare them with the derived ones. On examples with an exact solution, it fills the storage with
// what the invariant claims, runs the update, and looks for what the invariant claims one block further on.
package attempt

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/goflame/goflame/derive/internal/check"
	"github.com/goflame/goflame/derive/internal/check/exact"
	"github.com/goflame/goflame/derive/internal/check/machine"
	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// An Attempt is the text of an invariant, and of an update unless that is nil.
type Attempt struct {
	Invariant string
	Update    *string
	// Unblocked says that the update need only be right for one row or column at a time.
	Unblocked bool
}

// A Verdict is the steps of the worksheet in one direction, up to the first that fails.
type Verdict struct {
	Sweeps []program.Sweep
	Steps  []Step
	// Variant is the derived one with that invariant, or nil.
	Variant *family.Variant
	// progress orders verdicts by how far they got.
	progress int
}

// A Step is a remark on one step of the worksheet.
type Step struct {
	Label, Remark string
	Failed        bool
	// Open says that it has failed only because the judge cannot tell.
	Open bool
	// Example, if not nil, has the smallest sizes tried on which it fails.
	Example *check.Failure
}

// Right reports whether no step failed.
func (v Verdict) Right() bool { return !v.Steps[len(v.Steps)-1].Failed }

// A Judge tries attempts at one family, and keeps the examples that it has solved.
type Judge struct {
	family   *family.Family
	names    names
	examples []*check.Example
}

// NewJudge returns a judge for f.
func NewJudge(f *family.Family) *Judge {
	return &Judge{family: f, names: namesOf(f), examples: examples(f)}
}

// Try returns the verdict for the direction that fits best. Text that cannot be read is a [*spec.Error].
func (j *Judge) Try(a Attempt) (best Verdict, err error) {
	var inv invariant
	if err := parse(j.family, j.names, "-invariant", a.Invariant, func(p *parser) { inv = p.invariant() }); err != nil {
		return best, err
	}
	routes := j.routes(inv.cut)
	var body []statement
	if a.Update != nil {
		cut := map[string]bool{}
		for _, s := range routes[0] {
			cut[s.Dim] = true
		}
		if err := parse(j.family, j.names, "-update", *a.Update, func(p *parser) { body = p.update(inv, cut) }); err != nil {
			return best, err
		}
	}
	if len(j.examples) == 0 {
		return best, fmt.Errorf("no example of %s could be solved exactly, so there is nothing to try it on", j.family.Operation.Name)
	}
	for _, sweeps := range routes {
		h := hearing{Judge: j, claims: inv.claims, Verdict: Verdict{Sweeps: sweeps}}
		if h.hear(a, body); h.Right() {
			return h.Verdict, nil
		} else if best.Steps == nil || h.progress > best.progress {
			best = h.Verdict
		}
	}
	return best, nil
}

// maxCut limits the dimensions whose directions are tried in every combination.
const maxCut = 4

// routes returns every way to sweep the dimensions that are cut. The smaller of two sizes goes with both.
func (j *Judge) routes(cut map[string]bool) [][]program.Sweep {
	dims, cut := j.family.Operation.Dims, maps.Clone(cut)
	for _, d := range dims {
		if d.Min != nil && (cut[d.Name] || cut[d.Min[0]] && cut[d.Min[1]]) {
			cut[d.Name], cut[d.Min[0]], cut[d.Min[1]] = true, true, true
		}
	}
	routes := [][]program.Sweep{nil}
	for _, d := range dims {
		if !cut[d.Name] {
			continue
		}
		var longer [][]program.Sweep
		for _, route := range routes {
			for _, backward := range []bool{false, true} {
				tied := slices.ContainsFunc(route, func(s program.Sweep) bool { return s.Backward != backward }) && (d.Min != nil || len(route) >= maxCut)
				if !tied {
					longer = append(longer, append(slices.Clone(route), program.Sweep{Dim: d.Name, Backward: backward}))
				}
			}
		}
		routes = longer
	}
	return routes
}

// A hearing judges an attempt in one direction.
type hearing struct {
	*Judge
	Verdict
	claims formula.Assertion
	// states has what the claims say, by example and by how much is passed.
	states [][]state
}

func (h *hearing) pass(label, format string, args ...any) {
	h.Steps = append(h.Steps, Step{Label: label, Remark: fmt.Sprintf(format, args...)})
	h.progress += 1 << 16
}

// fail ends the hearing, with s as the counterexample unless it is nil.
func (h *hearing) fail(label, remark, cause string, s *state) {
	step := Step{Label: label, Remark: remark, Failed: true}
	if s == nil {
		step.Remark += ": " + cause
	} else {
		step.Example = s.example.Failure(label, cause)
		if h.progress += slices.Index(h.examples, s.example); s.cut.Block > 0 {
			step.Example.Sizes = append(step.Example.Sizes, fmt.Sprintf("block size %d, after %d passed", s.cut.Block, s.cut.Passed))
		}
	}
	h.Steps = append(h.Steps, step)
}

func (h *hearing) hear(a Attempt, body []statement) {
	if !h.evaluate() {
		return
	}
	for i, v := range h.family.Variants {
		// Of the variants that differ only in the variables that they carry, the one with as many is meant.
		if h.agrees(v.Invariant, v.Sweeps) && h.hasVariablesOf(v) && (h.Variant == nil || h.carried(v.Invariant) == h.carried(h.claims) && h.carried(h.Variant.Invariant) != h.carried(h.claims)) {
			h.Variant = &h.family.Variants[i]
		}
	}
	if !h.starts() || !h.ends() {
		return
	}
	if a.Update == nil {
		h.exists()
	} else {
		h.keeps(body, a.Unblocked)
	}
}

// evaluate is step 2: the invariant must mean something wherever the boundary is.
func (h *hearing) evaluate() bool {
	h.states = make([][]state, len(h.examples))
	// The largest example comes first, since in a small one blocks of different shapes can pass for each other.
	for i, x := range slices.Backward(h.examples) {
		for passed := range (machine.Cut{Sizes: x.Sizes(), Sweeps: h.Sweeps}).Shortest() + 1 {
			if stop := machine.Try(func() { h.states[i] = append(h.states[i], h.stateAt(x, h.claims, h.Sweeps, passed)) }); stop != nil {
				h.fail("2", "the blocks of the invariant do not fit together", stop.Cause, nil)
				return false
			}
		}
	}
	return true
}

func (h *hearing) carried(claims formula.Assertion) int {
	return len(slices.DeleteFunc(slices.Clone(claims), func(c formula.Claim) bool { return h.names.find(c.Block.Name) != nil }))
}

// agrees reports whether some claims of the derivation say of the operands just what the user's do.
func (h *hearing) agrees(claims formula.Assertion, sweeps []program.Sweep) bool {
	same := claims != nil && len(sweeps) == len(h.Sweeps) && !slices.ContainsFunc(sweeps, func(s program.Sweep) bool { return !slices.Contains(h.Sweeps, s) })
	for _, states := range slices.Backward(h.states) {
		for _, s := range states {
			same = same && machine.Try(func() {
				other := h.stateAt(s.example, claims, sweeps, s.cut.Passed)
				same = s.differs(other, false) == "" && other.differs(s, false) == ""
			}) == nil && same
		}
	}
	return same
}

// hasVariablesOf reports whether each variable of the user's loop is one of the variant's, under any name.
func (h *hearing) hasVariablesOf(v family.Variant) bool {
	for _, own := range h.claims {
		isTheSame := func(theirs formula.Claim) (same bool) {
			return h.names.find(theirs.Block.Name) == nil && machine.Try(func() {
				same = !slices.ContainsFunc(slices.Concat(h.states...), func(s state) bool {
					return !h.stateAt(s.example, v.Invariant, v.Sweeps, s.cut.Passed).stores[theirs.Block.String()].Equal(s.stores[own.Block.String()])
				})
			}) == nil && same
		}
		if h.names.find(own.Block.Name) == nil && !slices.ContainsFunc(v.Invariant, isTheSame) {
			return false
		}
	}
	return true
}

// starts is step 4.
func (h *hearing) starts() bool {
	why := h.states[len(h.states)-1][0].unreachable(h.claims)
	switch {
	case why == "" || h.Variant != nil && len(h.Variant.Stages) == 0:
		h.pass("4", "the invariant can be set up before the loop")
	case h.Variant != nil:
		h.pass("4", "the invariant can be set up by the stages that come before the loop")
	default:
		h.fail("4", "the invariant cannot be set up", why, nil)
	}
	return why == "" || h.Variant != nil
}

// ends is step 3. A loop that sweeps several dimensions may stop with part of the longer left over.
func (h *hearing) ends() bool {
	remark := "when the guard fails, the invariant gives the postcondition"
	for _, states := range h.states {
		s := states[len(states)-1]
		var why string
		machine.Try(func() { why = s.differs(h.solved(s), false) })
		leftover := slices.ContainsFunc(h.Sweeps, func(sweep program.Sweep) bool { return s.cut.Sizes.Of(sweep.Dim) > s.cut.Passed })
		if why != "" && !leftover && h.Variant == nil {
			h.fail("3", "when the guard fails, the invariant does not give the postcondition", why, &s)
			return false
		} else if why != "" {
			remark = "when the guard fails, the invariant gives the postcondition once some work after the loop is done"
		}
	}
	h.pass("3", "%s", remark)
	return true
}

// solved returns the state in which each output is where it belongs, and nothing else is known.
func (h *hearing) solved(like state) state {
	s := like.clone()
	clear(s.stores)
	for _, o := range h.family.Operation.Operands {
		outputs := o.Results
		if o.Access == program.Out && len(outputs) == 0 {
			outputs = []program.Result{{Name: o.Name, Structure: o.Structure}}
		}
		stored := like.stores[o.Name]
		s.stores[o.Name] = exact.Build(stored.Rows, stored.Cols, undefined)
		for _, r := range outputs {
			m, _ := s.example.Value(formula.Block{Name: r.Name}, s.cut, nil)
			for i := range m.Rows {
				for j := range m.Cols {
					if r.Structure.Stores(i, j) {
						s.stores[o.Name].Set(i, j, m.At(i, j))
					}
				}
			}
		}
	}
	return s
}

// exists is step 8 without an update.
func (h *hearing) exists() {
	if h.Variant != nil {
		h.pass("8", "an update that keeps the invariant exists")
		return
	}
	for _, r := range h.family.Rejected {
		if h.agrees(r.Invariant, r.Sweeps) {
			h.fail("8", "derive finds no update", r.Reason, nil)
			return
		}
	}
	h.fail("8", "derive cannot tell whether an update exists", "it is none of the invariants that the PME gives, so try it with an -update of your own", nil)
	h.Steps[len(h.Steps)-1].Open = true
}

// blockSizes are tried in turn, on each example that has room for them.
var blockSizes = []int{1, 2, 3}

// chance is how many right steps make up for one that divides by zero.
const chance = 2

// keeps is step 8. An update whose blocks fit together only if they are one wide is taken for an unblocked one.
func (h *hearing) keeps(body []statement, unblocked bool) {
	largest := h.states[len(h.states)-1]
	for passed := 0; passed+2 < len(largest) && !unblocked; passed++ {
		_, stop := h.step(largest, passed, 2, body)
		unblocked = stop != nil && stop.Kind == machine.Fault
	}
	unblocked = unblocked || h.Variant != nil && h.Variant.Single
	sizes := blockSizes
	if unblocked {
		sizes = sizes[:1]
	}
	for _, size := range sizes {
		s, why := h.counterexample(size, body)
		if why == "" {
			continue
		}
		remark := "the update does not lead from the state in step 6 to that in step 7"
		if h.progress += size << 8; size > 1 {
			remark = "the update is right for one row or column at a time, which -unblocked accepts, but not for a block"
		}
		h.fail("8", remark, why, &s)
		return
	}
	if unblocked {
		h.pass("8", "the update keeps the invariant, one row or column at a time")
	} else {
		h.pass("8", "the update keeps the invariant, for any block size")
	}
}

// counterexample returns the first state that the body gets wrong with one block size, and how, or "".
// An example may break a side condition by chance, so division by zero counts only if it is the rule.
func (h *hearing) counterexample(size int, body []statement) (first state, cause string) {
	balance := 0
	for _, states := range h.states {
		for passed := 0; passed+size < len(states); passed++ {
			switch s, stop := h.step(states, passed, size, body); {
			case stop == nil:
				if why := s.differs(states[passed+size], true); why != "" {
					return s, why
				}
				balance++
			case !strings.HasSuffix(stop.Cause, byZero):
				return s, stop.Cause
			case cause == "":
				first, cause = s, stop.Cause
				fallthrough
			default:
				balance -= chance
			}
		}
	}
	if balance >= 0 {
		cause = ""
	}
	return first, cause
}

// step runs the body once, and returns the state that it leaves.
func (h *hearing) step(states []state, passed, size int, body []statement) (s state, stop *machine.Stop) {
	s = states[passed].clone()
	s.cut.Block = size
	for i, stmt := range body {
		if stop = machine.Try(func() { s.execute(stmt) }); stop != nil {
			stop.Cause = fmt.Sprintf("in statement %d, %s", i+1, stop.Cause)
			break
		}
	}
	return s, stop
}
