package update

import (
	"maps"
	"slices"

	"github.com/goflame/goflame/derive/internal/engine/algebra"
	"github.com/goflame/goflame/derive/internal/engine/pme"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// A permutation has a factor for each part of its pivots, P(p) = diag(I, P(p_B))·P(p_T), and each
// factor mixes the rows from its own part down. Applying one to some columns is a change like any
// other, and the search places it. This file says when it can be made, and what it lets be read.

// withSwaps returns the changes after those that apply pivots. Choosing pivots takes whole
// columns, so that is one change with the cells from the diagonal down: the panel.
func (s *search) withSwaps(changes []change) []change {
	var swaps []change
	for _, cell := range s.after.Cells() {
		if !s.problem.IsSwap(cell) || s.before[cell].Final {
			continue
		}
		swap := change{cells: []algebra.Cell{cell}}
		changes = slices.DeleteFunc(changes, func(c change) bool {
			inPanel := cell.Rows == cell.Cols && c.cells[0].Cols == cell.Cols && c.cells[0].Rows >= cell.Rows
			if inPanel {
				swap.cells = append(swap.cells, c.cells...)
			}
			return inPanel
		})
		swaps = append(swaps, swap)
	}
	return append(swaps, changes...)
}

// now returns what storage holds at this moment.
func (m moment) now() algebra.State {
	state := algebra.State{}
	maps.Copy(state, m.before)
	for _, cell := range m.changed {
		state[cell] = m.after[cell]
	}
	return state
}

// applied returns the first part of the pivots that the columns have yet to get.
func (m moment) applied(cols formula.Part) formula.Part {
	next := m.cells[0].Rows
	for swap := m.problem.Swap(next, cols); m.before[swap].Final || slices.Contains(m.changed, swap); swap.Rows++ {
		next++
	}
	return next
}

// inOrder reports whether the rows of cell are in an order in which the cells being written can use
// them: their final one, or if they are the same rows, whichever order those have.
func (m moment) inOrder(cell algebra.Cell) bool {
	if m.problem.Swaps == nil {
		return true
	}
	order := func(c algebra.Cell) formula.Part { return min(m.applied(c.Cols), c.Rows+1) }
	if dst := m.dst; dst.Rows == cell.Rows {
		return order(dst) == order(cell)
	}
	return order(cell) > cell.Rows
}

// swap applies pivots to columns, and for a panel chooses them.
func (m moment) swap(c change) (recipe, bool) {
	pivots, cols := c.cells[0].Rows, c.cells[0].Cols
	if m.applied(cols) != pivots {
		return recipe{}, false
	}
	if len(c.cells) > 1 {
		return m.panel(c.cells[0], c.cells[1:])
	}
	mixed := slices.DeleteFunc(slices.Clone(m.cells), func(c algebra.Cell) bool { return c.Cols != cols || c.Rows < pivots })
	if m.applied(pivots) <= pivots || !m.alike(mixed) {
		return recipe{}, false
	}
	return recipe{StepsOf(program.Swap{Dst: downward(mixed[0]), Pivots: m.pivots(pivots)}), m.locals}, true
}

func (f *Frame) pivots(part formula.Part) program.Ref {
	return program.Ref{Operand: f.problem.Pivots.Name, Rows: program.Span(part)}
}

// downward returns top with all the rows below it.
func downward(top algebra.Cell) program.Ref {
	ref := top.Ref(program.General)
	switch ref.Rows {
	case program.Part0:
		ref.Rows = program.Whole
	case program.Part1:
		ref.Rows = program.Part12
	}
	return ref
}

// alike reports whether cells, one above the other, hold the rows of one expression, so that those can be mixed.
func (m moment) alike(cells []algebra.Cell) bool {
	state := m.now()
	anyRows := func(cell algebra.Cell) algebra.Sum {
		content, set := state[cell]
		if content.Final {
			content.Value = algebra.Of(m.problem.Results(cell)[0])
		} else if !set {
			content.Value = algebra.Of(cell.Original())
		}
		return content.Value.Map(func(t algebra.Term) algebra.Term {
			t.Factors = slices.Clone(t.Factors)
			t.Factors[0].Rows = formula.Whole
			return t
		})
	}
	return !slices.ContainsFunc(cells, func(c algebra.Cell) bool { return !anyRows(c).Equal(anyRows(cells[0])) })
}

// panel builds the known sides of cells, which must be done alike for all their rows. What is left is the
// equation on the diagonal with all those rows in it, and with pivoting.
func (m moment) panel(own algebra.Cell, cells []algebra.Cell) (recipe, bool) {
	r, prepared, factored := recipe{locals: m.locals}, m.now(), m.now()
	solution := func(c algebra.Cell) *pme.Solution { return m.pme.Of(m.problem.Results(c)[0]) }
	for _, cell := range cells {
		known := solution(cell).Equations[0].Known
		m.dst, m.locals = cell, r.locals
		part, ok := m.write(cell, program.General, known)
		if !ok {
			return r, false
		}
		r = recipe{append(r.steps, part.steps...), part.locals}
		prepared[cell], factored[cell] = algebra.Content{Value: known}, algebra.Content{Final: true}
	}
	steps, alike := joinRows(r.steps)
	if !alike {
		return r, false
	}
	top, ref := solution(cells[0]), downward(cells[0])
	args := []Argument{Input(cells[0].Original(), ref)}
	for _, u := range top.Unknowns {
		result := Input(u, ref)
		result.Output, result.Overwrites = true, args[0].Block
		args = append(args, result)
	}
	call, err := NewCall([]algebra.Sum{top.Equations[0].Core.Sub(algebra.Of(args[0].Block))}, args)
	if err != nil {
		return r, false
	}
	call.Problem.Pivots, call.Args = call.Problem.Declare(*m.problem.Pivots), append(call.Args, m.pivots(own.Rows))
	prepared[own], factored[own] = m.after[own], m.after[own]
	call.ordered, err = m.Find(prepared, factored, &r.locals)
	return recipe{append(steps, Step{Call: call}), r.locals}, err == nil
}

// joinRows merges each product into part 1 of the rows with its like for part 2. It is not ok if some step has no like.
func joinRows(steps []Step) (joined []Step, ok bool) {
	moved := func(s Step, from, to program.Span) (Step, bool) {
		product, ok := s.Stmt.(program.MulAdd)
		ok = ok && product.Dst.Rows == from && product.A.Rows == from && !product.A.Trans
		product.Dst.Rows, product.A.Rows = to, to
		return Step{Stmt: product}, ok
	}
	for rest := slices.Clone(steps); len(rest) > 0; rest = rest[1:] {
		s := rest[0]
		if twin, ok := moved(s, program.Part1, program.Part2); ok {
			i := slices.IndexFunc(rest, func(s Step) bool { _, ok := s.Stmt.(program.MulAdd); return ok && s.Stmt == twin.Stmt })
			if i < 0 {
				return nil, false
			}
			rest = slices.Delete(rest, i, i+1)
			s, _ = moved(s, program.Part1, program.Part12)
		} else if s.Call != nil || program.Refs(s.Stmt)[0].Rows != program.Part0 {
			return nil, false
		}
		joined = append(joined, s)
	}
	return joined, true
}

// pivotColumn is the base case of a panel. A single column takes its largest
// element for the pivot. If that is zero so is the column, and there is nothing to divide.
func pivotColumn(scope program.Scope, c *Call) ([]Step, error) {
	column, pivot := c.Args[0], c.Args[c.Problem.Pivots.Index]
	steps, err := Unblock(scope, c.ordered)
	for i, s := range steps {
		if scale, ok := s.Stmt.(program.Scale); ok {
			scale.SkipZero = true
			steps[i].Stmt = scale
		}
	}
	return append(StepsOf(program.ArgMax{Dst: pivot, Column: column}, program.Swap{Dst: column, Pivots: pivot}), steps...), err
}

// joinSwap adds s to the last swap among steps, if it does the same to the columns beside those and nothing between is in the way.
func joinSwap(steps []Step, s program.Swap) bool {
	for i, step := range slices.Backward(steps) {
		if earlier, ok := step.Stmt.(program.Swap); ok {
			cols, beside := earlier.Dst.Cols.Join(s.Dst.Cols)
			if earlier.Dst.Cols, s.Dst.Cols = cols, cols; !beside || earlier != s {
				return false
			}
			steps[i].Stmt = s
			return true
		}
		if slices.ContainsFunc(step.refs(), func(r program.Ref) bool { return r.Operand == s.Dst.Operand && r.Cols.Overlaps(s.Dst.Cols) }) {
			break
		}
	}
	return false
}
