// Package update finds the statements that take storage from one state to
// another. It writes each cell's new value in terms of what is stored at the
// time, and searches for an order in which nothing is overwritten too early.
// Every step is exact algebra on sums in normal form, so what it finds is right.
//
// The result is a list of [Step], whose calls are still problems to be solved.
// [Recurse] tells when a run of them is a smaller instance of a known problem.
// [Unblock] specialises them to block size 1, where [BaseCase] solves the scalar
// equations that calls come down to.
package update

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/goflame/goflame/derive/internal/engine/algebra"
	"github.com/goflame/goflame/derive/internal/engine/pme"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// maxAttempts limits how often each pass of a search tries to make a change.
const maxAttempts = 96

// A Budget is the work that searches may still do, counted in terms handled. Unlike
// a time limit, it gives the same family on every machine.
type Budget int

// ErrBudget reports that a search has used its budget up.
var ErrBudget = errors.New("the search for its update has reached its limit")

// spend reports whether the budget covered the work.
func (b *Budget) spend(work int) bool {
	*b -= Budget(work)
	return *b >= 0
}

// A Frame is a problem solved over one partitioning.
type Frame struct {
	problem     *algebra.Problem
	budget      *Budget
	pme         pme.PME
	cells       []algebra.Cell
	swaps       []algebra.Cell
	definitions map[algebra.Atom]algebra.Sum // of explicit unknowns, expanded
	// Leftover, for the work after a loop, is the part that it did not reach. Every
	// temporary then spans that part, so that the cost vanishes when it is empty.
	Leftover algebra.Piece
}

// NewFrame solves p with its whole dimensions refined by r.
func NewFrame(p *algebra.Problem, r algebra.Refinement, budget *Budget) (*Frame, error) {
	m, err := pme.Solve(p, r)
	if err != nil {
		return nil, err
	}
	return FrameOf(p, r, m, budget), nil
}

// FrameOf is [NewFrame] for solutions that are given. A block that has none can be read, but not changed.
func FrameOf(p *algebra.Problem, r algebra.Refinement, m pme.PME, budget *Budget) *Frame {
	f := &Frame{problem: p, budget: budget, pme: m, definitions: map[algebra.Atom]algebra.Sum{}}
	for _, o := range p.Parameters() {
		if o != p.Pivots && !o.Commutes() {
			f.cells = append(f.cells, r.Cells(algebra.Cell{Storage: o})...)
		}
	}
	if p.Swaps != nil {
		f.swaps = r.Cells(algebra.Cell{Storage: p.Swaps})
	}
	for _, s := range m {
		if s.Explicit {
			f.define(s)
		}
	}
	return f
}

// PME returns the solutions over the frame's blocks.
func (f *Frame) PME() pme.PME { return f.pme }

// Finished returns the state in which every output is final.
func (f *Frame) Finished() algebra.State {
	state := algebra.State{}
	for _, s := range f.pme {
		for _, c := range s.Cells() {
			state[c] = algebra.Content{Final: true}
		}
	}
	for _, c := range f.swaps {
		state[c] = algebra.Content{Final: true}
	}
	return state
}

// A change is the new contents of one cell, or of the cells of one solution. A swap has no solution.
type change struct {
	*pme.Solution
	cells []algebra.Cell
}

type search struct {
	*Frame
	before, after algebra.State
	changes       []change
	temporaries   bool
	deferring     bool // a new value may wait in a temporary until all others are made
	attempts      int
	deadEnds      map[progress]bool
	stored        map[version][]value
	stuck         algebra.Cell
	mostDone      int
}

// Find returns the steps from before to after. It appends the temporaries that
// they need to locals, and uses none if it can do without.
func (f *Frame) Find(before, after algebra.State, locals *[]program.Operand) ([]Step, error) {
	s := &search{Frame: f, before: before, after: after, stored: map[version][]value{}}
	for _, solution := range f.pme.ByPosition() {
		for _, c := range solution.Cells() {
			old, wasSet := before[c]
			now, isSet := after[c]
			if wasSet == isSet && old.Final == now.Final && old.Value.Equal(now.Value) || !isSet && !c.Storage.Overwritten {
				continue
			}
			if now.Final {
				s.changes = append(s.changes, change{solution, solution.Cells()})
				break
			}
			s.changes = append(s.changes, change{solution, []algebra.Cell{c}})
		}
	}
	// Solving with a triangle is more accurate than multiplying by its inverse, so invert last.
	slices.SortStableFunc(s.changes, func(a, b change) int { return cmp.Compare(a.inverts(), b.inverts()) })
	s.changes = s.withSwaps(s.changes)
	for pass := range 3 {
		s.temporaries, s.deferring = pass > 0, pass > 1 && f.swaps == nil // a value that waits would miss them
		s.deadEnds, s.mostDone, s.attempts = map[progress]bool{}, -1, 0
		if r, ok := s.order(progress{}, *locals); ok {
			if len(r.locals) > len(*locals) {
				r = s.inHalves(r, len(*locals))
			}
			*locals = r.locals
			return r.steps, nil
		}
	}
	if *f.budget < 0 {
		return nil, ErrBudget
	}
	if f.problem.IsSwap(s.stuck) {
		return nil, errors.New("the rows that are still to be pivoted are not all updated alike")
	}
	return nil, &Error{s.stuck.Block()}
}

// An Error names the block for which no update was found.
type Error struct{ Block formula.Block }

func (e *Error) Error() string {
	return fmt.Sprintf("no update gives %v its new value from what is still stored", e.Block)
}

func (c change) inverts() int {
	e := c.Equations[0]
	if c.Unknowns[0].Triangular() && len(e.Known) == 1 && len(e.Known[0].Factors) == 1 && e.Known[0].Factors[0].Inv {
		return 1
	}
	return 0
}

// A moment is the point in a search at which one change is made.
type moment struct {
	*search
	changed []algebra.Cell // which hold their new contents
	writing []algebra.Cell
	dst     algebra.Cell // the one of those that is in hand
	locals  []program.Operand
}

func (s *search) at(p progress, c change, locals []program.Operand) moment {
	m := moment{search: s, writing: c.cells, dst: c.cells[0], locals: locals}
	for i, other := range s.changes {
		if (p.done&^p.deferred)&(1<<i) != 0 {
			m.changed = append(m.changed, other.cells...)
		}
	}
	return m
}

func (m moment) make(c change) (recipe, bool) {
	if c.Solution == nil {
		return m.swap(c)
	}
	if m.after[c.cells[0]].Final && !c.Explicit {
		return m.solve(c.Solution)
	}
	if target, structure, ok := m.target(c); ok {
		return m.write(c.cells[0], structure, target)
	}
	return recipe{}, false
}

// target returns the new value of a cell, if it has a formula.
func (s *search) target(c change) (algebra.Sum, program.Structure, bool) {
	cell := c.cells[0]
	i := slices.IndexFunc(c.Equations, func(e pme.Equation) bool { return e.Host == cell })
	switch content, set := s.after[cell]; {
	case i < 0 || content.Final && !c.Explicit:
		return nil, 0, false
	case content.Final:
		return c.Value(), c.Equations[i].Structure, true
	case set:
		return content.Value, c.Equations[i].Structure, true
	}
	return algebra.Of(cell.Original()), c.Equations[i].Structure, true
}

// held returns what cell holds before its change. It is not ok if that cannot be changed.
func (m moment) held(cell algebra.Cell) (value algebra.Sum, ok bool) {
	content, set := m.before[cell]
	switch {
	case content.Final:
		s := m.pme.Of(m.problem.Results(cell)[0])
		return s.Value(), s.Explicit
	case !set && cell.Storage.Overwritten:
		return algebra.Of(cell.Original()), true
	}
	return content.Value, true
}

// write gives cell the value target.
func (m moment) write(cell algebra.Cell, structure program.Structure, target algebra.Sum) (recipe, bool) {
	held, ok := m.held(cell)
	if !ok {
		return recipe{}, false
	}
	dst := cell.Ref(structure)
	if _, started := m.before[cell]; !started && structure != program.General {
		if r, ok := m.byCall(cell, dst, target); ok {
			return r, true
		}
	}
	if r, ok := m.rewrite(dst, held, target); ok || !m.temporaries {
		return r, ok
	}
	// The new value needs the old one in a way that cannot be done in place.
	r, aside, ok := m.aside(cell.Original().Shape(), structure, target)
	r.add(copyOf(dst, aside))
	return r, ok
}

func copyOf(dst, src program.Ref) program.Stmt {
	return program.Add{Dst: dst, Alpha: program.Const(1), Src: &src, Overwrite: true}
}

// aside computes target in a new temporary, reading any cell.
func (m moment) aside(shape [2]algebra.Piece, structure program.Structure, target algebra.Sum) (recipe, program.Ref, bool) {
	start := recipe{locals: m.locals}
	ref := start.temporary(m.problem, shape)
	ref.Structure = structure
	m.locals, m.writing = start.locals, nil
	r, ok := m.rewrite(ref, nil, target)
	return r, ref, ok
}

func span(p algebra.Piece) program.Span { return program.Span(p.Part) }

func small(p algebra.Piece) bool { return p.Dim == program.One || p.Part == formula.Part1 }
