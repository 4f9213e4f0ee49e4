// Package check is a second opinion on a derivation. It shares no algebra with
// the engine: it runs each variant on random numbers, exactly, and evaluates
// every claim that is made of it.
//
// Assertions speak of the outputs as they will be on exit. Those are known before
// a run: either they were drawn and the inputs made to fit, or some variant
// computed them and they met the spec's postcondition.
package check

import (
	"fmt"
	"maps"
	"slices"

	"github.com/goflame/goflame/derive/internal/check/exact"
	"github.com/goflame/goflame/derive/internal/check/machine"
	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

const (
	// attempts limits the typical trials for a shape. One is enough unless it is singular or refused.
	attempts = 12
	// degenerateTrials are spread over the shapes with no size above degenerateSize.
	degenerateTrials = 64
	degenerateSize   = 3
)

// Options narrow or vary a check.
type Options struct {
	// Variant, if not empty, is the number or name of the only one to check.
	Variant string
	// Seed chooses the operands.
	Seed uint64
}

// A Tally is the evidence for one variant.
type Tally struct {
	Operation string
	Variant   string // its label
	// Runs counts those that reached the postcondition, and Claims the claims found true in them.
	Runs, Claims int
	// Refused counts the runs that a side condition stopped.
	Refused int
}

// Family checks f and its helpers. The tallies of f's variants come first.
// A mistake in the derivation is returned as a [*Failure].
func Family(f *family.Family, o Options) ([]Tally, error) {
	variants, err := f.Select(o.Variant)
	if err != nil {
		return nil, err
	}
	var tallies []Tally
	// Callees come first, so that no caller is blamed for them.
	for _, h := range slices.Backward(f.Helpers) {
		passed, failure := operation(f.Program(), h, h.Variants, o.Seed)
		if failure != nil {
			return nil, failure
		}
		tallies = append(passed, tallies...)
	}
	passed, failure := operation(f.Program(), f, variants, o.Seed)
	if failure != nil {
		return nil, failure
	}
	return append(passed, tallies...), nil
}

// operation checks some variants of f, which is part of p.
func operation(p program.Program, f *family.Family, variants []family.Variant, seed uint64) (tallies []Tally, failure *Failure) {
	c := &checker{problem: newProblem(p, f), seed: seed}
	for _, v := range variants {
		c.subjects = append(c.subjects, &subject{v, newCosts(v.Cost), Tally{Operation: f.Operation.Name, Variant: v.Label()}})
	}
	failure = c.check()
	for _, s := range c.subjects {
		tallies = append(tallies, s.tally)
	}
	return tallies, failure
}

// A checker is the work on one operation.
type checker struct {
	*problem
	subjects []*subject
	seed     uint64
	// looped says that some trial with no size below 2 has been solved.
	looped bool
}

type subject struct {
	variant family.Variant
	costs   *costs
	tally   Tally
}

func (c *checker) check() (failure *Failure) {
	stop := machine.Try(func() {
		if c.Spec != nil {
			c.requireSignature()
		}
		list := shapes(len(free(c.Operation.Dims)), c.seed)
		if failure = smallestFailure(list, c.tryTypical); failure == nil {
			failure = smallestFailure(list, c.tryDegenerate)
		}
		if failure == nil && !c.looped {
			machine.Failf("no variant solves it for any inputs that were drawn")
		}
	})
	if stop != nil {
		return &Failure{Operation: c.Operation.Name, Step: "the specification", Cause: stop.Cause}
	}
	return failure
}

func (c *checker) tryTypical(s shape) *Failure {
	sizes, random := s.sizes(c.Operation.Dims), s.random(c.seed)
	for attempt := range attempts {
		t := c.typical(sizes, random, attempt)
		failure, refusal := c.trial(t, attempt == attempts-1)
		if failure != nil {
			return failure
		}
		if t.solution != nil && refusal == nil {
			c.looped = c.looped || !slices.ContainsFunc(s, func(size int) bool { return size < 2 })
			break
		}
		if attempt == attempts-1 && refusal != nil {
			refusal.stop.Cause += fmt.Sprintf(", which refuses inputs that have a solution, the last of %d draws", attempts)
			return refusal.failure()
		}
	}
	return nil
}

func (c *checker) tryDegenerate(s shape) *Failure {
	if slices.ContainsFunc(s, func(size int) bool { return size == 0 || size > degenerateSize }) {
		return nil
	}
	sizes, random, count := s.sizes(c.Operation.Dims), s.random(c.seed), degenerateTrials
	for range s {
		count = max(count/degenerateSize, 2)
	}
	for range count {
		if failure, _ := c.trial(c.degenerate(sizes, random), false); failure != nil {
			return failure
		}
	}
	return nil
}

// trial returns the first failure on t, or else a run that refused it although it has a solution.
// It leaves t without one if the inputs seem singular, unless told to insist on one that was planted.
func (c *checker) trial(t *trial, insist bool) (failure *Failure, refusal *run) {
	if solved, failure := t.runStages(); !solved {
		return failure, nil
	}
	if wrong := c.findSolution(t, insist); t.solution == nil && wrong != nil {
		return wrong.failure(), nil
	} else if t.solution == nil {
		return nil, nil
	}
	// Calls run unblocked loops, so those are tried first.
	for _, blocked := range []bool{false, true} {
		for _, s := range c.subjects {
			ways := []machine.Blocking{nil}
			if blocked && s.variant.Single {
				continue
			} else if blocked {
				ways = blockings(machine.Cut{Sizes: t.sizes, Sweeps: s.variant.Sweeps}.Shortest())
			}
			for _, blocking := range ways {
				switch r := t.prove(s.variant, s.costs, blocking); {
				case r.stop == nil:
					s.tally.Runs++
					s.tally.Claims += r.claims
				case r.stop.Kind == machine.Refused:
					s.tally.Refused++
					refusal = r
				default:
					return r.failure(), nil
				}
			}
		}
	}
	if failure = t.checkPMEs(); failure == nil {
		failure = t.checkDirect()
	}
	return failure, refusal
}

// findSolution sets the solution of t to what the variants compute, and returns
// the first of the subjects that went wrong on the way. A planted solution is kept
// only if some variant agrees or goes wrong, since singular inputs have others.
func (c *checker) findSolution(t *trial, insist bool) (wrong *run) {
	planted := t.solution
	t.solution = nil
	for _, v := range c.Variants {
		r := t.solve(v)
		switch {
		case r.results != nil && (planted == nil || maps.EqualFunc(planted, r.results, exact.Matrix.Equal)):
			t.solution = r.results
			return nil
		case r.results != nil && t.solution == nil:
			t.solution = r.results
		case r.stop == nil:
		case r.stop.Kind == machine.TooIrrational && planted == nil:
			return wrong
		case r.stop.Kind == machine.Fault && wrong == nil && slices.ContainsFunc(c.subjects, func(s *subject) bool { return s.variant.Number == v.Number }):
			wrong = r
		}
	}
	if t.solution == nil && (wrong != nil || insist) {
		t.solution = planted
	}
	return wrong
}
