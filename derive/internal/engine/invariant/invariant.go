// Package invariant lists the candidate loop invariants of a PME, and tests
// them against the start and the end of the loop.
//
// It first cuts the PME into tasks, the smallest pieces of work that an invariant
// can hold done or not done, and orders them by dependence. A cell is built in up
// to three stages: factors are applied to what it held on entry, products are
// added, and the result is solved with. Scaling, copying and adding single blocks
// are not tasks: they go with the first that is done. With pivoting, applying a part of
// the pivots to a part of the columns is a task too.
package invariant

import (
	"cmp"
	"errors"
	"fmt"
	"math/bits"
	"slices"

	"github.com/goflame/goflame/derive/internal/engine/algebra"
	"github.com/goflame/goflame/derive/internal/engine/pme"
	"github.com/goflame/goflame/derive/internal/ir/formula"
)

// MaxCandidates limits the candidates of one PME.
const MaxCandidates = 256

// ErrTooManyCandidates reports that a PME has more than MaxCandidates.
var ErrTooManyCandidates = fmt.Errorf("the partitioned equation has more than %d candidate invariants", MaxCandidates)

// A Candidate is a set of tasks that holds all that they depend on.
type Candidate struct {
	Done    TaskSet
	State   algebra.State
	partial int
}

// Candidates returns every candidate, in the order that numbers the variants:
// fewest unfinished cells first, then fewest tasks, then earliest tasks.
func Candidates(g *Graph) ([]Candidate, error) {
	sets, seen := []TaskSet{0}, map[TaskSet]bool{}
	for at := 0; at < len(sets); at++ {
		for i, needs := range g.Needs {
			if larger := sets[at] | 1<<i; larger != sets[at] && sets[at].Has(needs) && !seen[larger] {
				sets, seen[larger] = append(sets, larger), true
			}
		}
		if len(sets) > MaxCandidates {
			return nil, ErrTooManyCandidates
		}
	}
	var list []Candidate
	for _, done := range sets {
		c := Candidate{Done: done, State: g.State(done)}
		for _, content := range c.State {
			if !content.Final {
				c.partial++
			}
		}
		list = append(list, c)
	}
	slices.SortStableFunc(list, func(a, b Candidate) int {
		return cmp.Or(a.partial-b.partial, bits.OnesCount64(uint64(a.Done))-bits.OnesCount64(uint64(b.Done)), cmp.Compare(a.Done, b.Done))
	})
	return list, nil
}

// Check returns why a loop along route cannot keep c, or nil if nothing shows
// at its start or end.
func (c Candidate) Check(p *algebra.Problem, g *Graph, route pme.Route) error {
	start, end := route.Start(), route.End()
	for _, cell := range c.State.Cells() {
		content := c.State[cell]
		if !p.IsSwap(cell) && len(start.Cells(cell)) > 0 && (content.Final || !trivial(start.Block(content.Value, formula.Whole, formula.Whole))) {
			return fmt.Errorf("it does not hold at the start, when %v is all of %s, without real work", cell.Block(), cell.Storage.Name)
		}
	}
	for _, job := range g.Jobs {
		cell := job.Cells()[0]
		if c.Done.Has(job.Tasks) || len(end.Cells(cell)) == 0 {
			continue
		}
		content, started := c.State[cell]
		if !started || !job.Explicit || len(end.Block(job.Value().Sub(content.Value), formula.Whole, formula.Whole)) > 0 {
			return fmt.Errorf("it does not imply the postcondition at the end, when %v is all of %s and is unfinished", cell.Block(), cell.Storage.Name)
		}
	}
	if p.Pivots != nil {
		below := algebra.Cell{Storage: g.Jobs[0].Cells()[0].Storage, Rows: formula.Tail, Cols: formula.Head}
		if route[0].Backward {
			return errors.New("pivots are chosen from the first row down")
		}
		if !c.State[below].Final {
			return fmt.Errorf("choosing the pivots takes whole columns, so %v must be finished too", below.Block())
		}
	}
	return nil
}

// trivial reports whether s takes no more than copying, scaling and adding.
func trivial(s algebra.Sum) bool {
	return !slices.ContainsFunc(s, func(t algebra.Term) bool { return len(t.Factors) > 1 || len(t.Factors) == 1 && t.Factors[0].Inv })
}
