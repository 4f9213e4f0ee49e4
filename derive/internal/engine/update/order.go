package update

import (
	"math/bits"
	"slices"

	"github.com/goflame/goflame/derive/internal/ir/program"
)

// A progress has a bit for each change that is done, and for each of those whose value still waits in a temporary.
type progress struct{ done, deferred uint64 }

// An option is a way to make one change. Its last steps follow those of all later changes.
type option struct {
	recipe
	change int
	last   []Step
}

// order makes the changes that are not done yet.
func (s *search) order(p progress, locals []program.Operand) (recipe, bool) {
	count := bits.OnesCount64(p.done)
	if count == len(s.changes) {
		return recipe{locals: locals}, true
	}
	if s.deadEnds[p] {
		return recipe{}, false
	}
	s.deadEnds[p] = true
	var costly []option
	for i, c := range s.changes {
		if p.done&(1<<i) != 0 || s.attempts > maxAttempts || !s.budget.spend(len(s.cells)) {
			continue
		}
		s.attempts++
		r, ok := s.at(p, c, locals).make(c)
		switch o := (option{recipe: r, change: i}); {
		case !ok && count > s.mostDone:
			s.stuck, s.mostDone = c.cells[0], count
		case ok && len(r.locals) > len(locals):
			costly = append(costly, o)
		case ok && s.deferring:
			costly = append(costly, s.deferral(p, i, locals)...)
			fallthrough
		case ok:
			if r, ok := s.pursue(p, o); ok {
				return r, true
			}
		}
	}
	// What the PME solves first comes first, lest a later cell compute it again on the side.
	slices.SortStableFunc(costly, func(a, b option) int {
		return slices.Index(s.pme, s.changes[a.change].Solution) - slices.Index(s.pme, s.changes[b.change].Solution)
	})
	for _, o := range costly {
		if r, ok := s.pursue(p, o); ok {
			return r, true
		}
	}
	return recipe{}, false
}

func (s *search) pursue(p progress, o option) (recipe, bool) {
	if p.done |= 1 << o.change; o.last != nil {
		p.deferred |= 1 << o.change
	}
	rest, ok := s.order(p, o.locals)
	rest.steps = slices.Concat(o.steps, rest.steps, o.last)
	return rest, ok
}

// deferral returns the option, if there is one, of leaving a cell as it is for
// the sake of other changes that need its old value, as in an exchange.
func (s *search) deferral(p progress, i int, locals []program.Operand) []option {
	c := s.changes[i]
	target, structure, ok := s.target(c)
	if !ok || !c.cells[0].Storage.Overwritten {
		return nil
	}
	r, aside, ok := s.at(p, c, locals).aside(c.cells[0].Original().Shape(), structure, target)
	if !ok {
		return nil
	}
	return []option{{r, i, StepsOf(copyOf(c.cells[0].Ref(structure), aside))}}
}
