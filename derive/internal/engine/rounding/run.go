package rounding

import (
	"slices"

	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// A run follows the rounding errors through one list of statements.
type run struct {
	*loop
	space
	// values has the cells that hold something computed, and final those that hold outputs. The others are as on entry.
	values map[cell]value
	final  map[cell]bool
	// due has the cells that must end final, and writers the statements from the current one on that write each cell.
	due     map[cell]bool
	writers map[cell][]int
	body    []program.Stmt
	// wanted and anchors run parallel to the residuals. A residual that cannot be expanded has no cells.
	wanted, anchors []grid
	unexpanded      []string // why not
	// settled has the blocks of the residuals that the run has bounded.
	settled map[target]tally
	// reached has the index that each statement leaves its destination with.
	reached []count
	// reciprocal says that a computed reciprocal has stood in for an exact one.
	reciprocal bool
}

// A target is a block of a residual.
type target struct {
	residual   int
	rows, cols formula.Part
}

func (l *loop) newRun(s space) *run {
	r := &run{loop: l, space: s, values: map[cell]value{}, final: map[cell]bool{}, due: map[cell]bool{}, writers: map[cell][]int{}, settled: map[target]tally{}}
	r.wanted, r.anchors = make([]grid, len(l.residuals)), make([]grid, len(l.residuals))
	for i, res := range l.residuals {
		r.unexpanded = append(r.unexpanded, try(func() {
			g := s.expand(res.all())
			if res.anchor >= 0 {
				r.anchors[i] = s.expand(res.terms[res.anchor]).shaped(g.rows, g.cols)
			}
			r.wanted[i] = g
		}))
	}
	return r
}

func blockAt(ref program.Ref) formula.Block {
	return formula.Block{Name: ref.Operand, Rows: formula.Part(ref.Rows), Cols: formula.Part(ref.Cols)}
}

// written returns the cells whose values a statement changes. Swapping rows changes none.
func (r *run) written(stmt program.Stmt) (cells []cell) {
	if _, ok := stmt.(program.Swap); ok {
		return nil
	}
	for i, ref := range program.Refs(stmt) {
		if program.AccessOf(stmt, i, r.program.Operation) != program.In && r.Operand(ref.Operand).Kind != program.Pivots {
			r.cells(blockAt(ref), ref.Structure, func(c cell, _, _ int) { cells = append(cells, c) })
		}
	}
	return cells
}

// follow runs the statements, and then finishes the cells that are due.
func (r *run) follow(body []program.Stmt) {
	r.body = body
	for i, stmt := range body {
		for _, c := range r.written(stmt) {
			r.writers[c] = append(r.writers[c], i)
		}
	}
	for _, stmt := range body {
		r.reached = append(r.reached, nil)
		if why := try(func() { r.execute(stmt) }); why != "" {
			refuse("in %s, %s", r.Text(r.program, stmt), why)
		}
		for _, c := range r.written(stmt) {
			r.writers[c] = r.writers[c][1:]
		}
	}
	for c := range r.due {
		r.finish(c)
	}
}

// held returns what c holds, or an empty value and false if it is final.
func (r *run) held(c cell) (v value, ok bool) {
	if v, ok := r.values[c]; ok || r.final[c] {
		return v, ok
	}
	o := r.Operand(c.name)
	if o.Access == program.Out || !slices.ContainsFunc(r.Operation.Operands, func(p program.Operand) bool { return p.Name == c.name }) {
		refuse("the invariant says nothing of %v", c)
	}
	row, col := r.sides(c)
	return exact(blockOf(o, row, col)), true
}

// output returns the block of an output that c holds once it is final, when it is read with a structure.
func (r *run) output(c cell, structure program.Structure) sum {
	row, col := r.sides(c)
	outputs := slices.DeleteFunc(r.outputs(r.Operand(c.name)), func(o program.Operand) bool { return !stores(o.Structure, row, col) })
	if len(outputs) > 1 {
		outputs = slices.DeleteFunc(outputs, func(o program.Operand) bool { return o.Structure != structure })
	}
	if len(outputs) != 1 {
		return nil
	}
	return blockOf(outputs[0], row, col)
}

// finish gives c the name of its output, which is exact by definition, and bounds the equation that it obeys.
func (r *run) finish(c cell) {
	if _, computed := r.values[c]; !r.final[c] && (computed || r.Operand(c.name).Access != program.Out) {
		v, _ := r.held(c)
		x := r.output(c, r.Operand(c.name).Structure)
		if v.solved != nil {
			x = v.solved.of(x)
		}
		r.settle(x, v)
	}
	delete(r.values, c)
	r.final[c] = true
}

// settle bounds each block of a residual that is a multiple of left − v.
func (r *run) settle(left sum, v value) {
	var equation sum
	if try(func() { equation = left.plus(v.negated()) }) != "" {
		return
	}
	for _, transpose := range []bool{false, true} {
		if transpose {
			equation, left, v.sum = equation.transposed(), left.transposed(), v.transposed()
		}
		for at, g := range r.wanted {
			for i, row := range g.rows.parts {
				for j, col := range g.cols.parts {
					key := target{at, row.Part, col.Part}
					if t, ok := r.bound(at, i, j, equation, left, v); ok && (!transpose || r.settled[key].terms == nil) {
						r.settled[key] = t.or(r.settled[key])
					}
				}
			}
		}
	}
}

// bound returns the tally of a block of a residual, if that is a multiple of the equation left − v.
func (r *run) bound(at, i, j int, equation, left sum, v value) (t tally, ok bool) {
	res, want := r.residuals[at], r.wanted[at].cells[i][j]
	var anchor sum
	if res.anchor >= 0 {
		anchor = r.anchors[at].cells[i][j]
	}
	factor, ok := want.ratioTo(equation)
	switch {
	case !ok && len(anchor) == 0:
		extra, ok := r.likeButForReciprocals(want, equation, func(a, b sum) bool { _, ok := a.ratioTo(b); return ok })
		if !ok {
			return t, false
		}
		return whole(v.forward().add(extra)), true
	case !ok:
		return t, false
	case len(anchor) == 0:
		return whole(v.forward()), true
	case factor.times(left).equal(anchor):
		// A caller relies on the terms that stand alone in an explicit equation being only added.
		others := slices.DeleteFunc(slices.Clone(want), func(t term) bool { return anchor.find(t) >= 0 })
		return v.rounded(v.solving()), !res.explicit || v.keepsLone(others)
	}
	lone := slices.ContainsFunc(v.sum, func(t term) bool { return t.lone && factor.times(sum{t}).negated().equal(anchor) })
	return whole(v.backward()), lone && !res.explicit
}

// likeButForReciprocals reports whether want and got are alike once each element on the diagonal
// of a computed inverse is written as a reciprocal, and how many roundings that adds.
func (r *run) likeButForReciprocals(want, got sum, alike func(a, b sum) bool) (extra int64, ok bool) {
	rewrite := func(s sum) (rewritten sum) {
		most := 0
		for _, t := range s {
			used := 0
			for input, output := range r.inverses {
				for a, n := range t.powers {
					if a.Name == output && a.Rows == formula.Part1 && n > 0 {
						o, _ := r.find(input)
						diagonal := r.axis(o.Rows, formula.Part1).parts[0]
						t, used = t.times(a.sum().times(blockOf(o, diagonal, diagonal)).power(number(int64(-n)))[0]), used+n
					}
				}
			}
			rewritten, most = append(rewritten, t), max(most, used)
		}
		extra += int64(most)
		return rewritten
	}
	if len(r.inverses) == 0 || !alike(rewrite(want), rewrite(got)) {
		return 0, false
	}
	r.reciprocal = true
	return extra, true
}

// requireReciprocals refuses unless the reciprocals that were assumed are each within one rounding.
func (r *run) requireReciprocals() {
	for at, res := range r.residuals {
		if t, ok := r.settled[target{at, formula.Part1, formula.Part1}]; ok && res.anchor >= 0 && covers(constant(1)[0], t.index().join()) {
			return
		}
	}
	if r.reciprocal {
		refuse("the diagonal of the inverse takes more than one rounding")
	}
}

// A matrix is the values of a block that a statement reads.
type matrix struct {
	rows, cols axis
	at         [][]value
}

// read returns a block with all that its structure implies.
func (r *run) read(ref program.Ref) matrix {
	o, b := r.Operand(ref.Operand), blockAt(ref)
	rows, cols := r.axis(o.Rows, b.Rows), r.axis(o.Cols, b.Cols)
	m := matrix{rows: rows, cols: cols}
	if ref.Trans {
		m.rows, m.cols = cols, rows
	}
	m.at = make([][]value, len(m.rows.parts))
	for i, row := range m.rows.parts {
		for _, col := range m.cols.parts {
			m.at[i] = append(m.at[i], r.element(ref, row, col))
		}
	}
	return m
}

func (r *run) element(ref program.Ref, row, col part) value {
	if ref.Trans || ref.Structure.Symmetric() && !stores(ref.Structure, row, col) {
		ref.Trans = false
		v := r.element(ref, col, row).summed()
		v.sum = v.transposed()
		return v
	}
	c := cell{ref.Operand, row.Part, col.Part}
	switch {
	case stores(ref.Structure, row, col):
	case row.Part == col.Part:
		return exact(number(1))
	default:
		return exact(nil)
	}
	if r.due[c] && len(r.writers[c]) == 0 {
		r.finish(c)
	} else if v, ok := r.undivided(c, ref.Structure); ok {
		return v
	}
	v, ok := r.held(c)
	if !ok {
		if v = exact(r.output(c, ref.Structure)); len(v.sum) == 0 {
			refuse("%v holds two outputs at once", c)
		}
	}
	return v
}

// undivided is the rule for a computed block that is read when it lacks only a division to be an output:
// it is that output times the divisor, within the one rounding that is still to come.
func (r *run) undivided(c cell, structure program.Structure) (v value, ok bool) {
	if held, computed := r.values[c]; !computed || held.isExact() || !r.due[c] || len(r.writers[c]) != 1 || r.writers[c][0] < len(r.reached) {
		return v, false
	}
	last := r.writers[c][0]
	scale, _ := r.body[last].(program.Scale)
	by, isBlock := scale.By.(program.Ref)
	if !scale.Divide || scale.SkipZero || !isBlock || slices.ContainsFunc(r.writers[cell{by.Operand, formula.Part(by.Rows), formula.Part(by.Cols)}], func(i int) bool { return i < last }) {
		return v, false
	}
	v = exact(r.output(c, structure)).multiply(r.scalar(by), once)
	return v, len(v.sum) > 0
}

// update replaces each stored cell of dst.
func (r *run) update(dst program.Ref, next func(old func() value, i, j int) value) {
	values := map[cell]value{}
	r.cells(blockAt(dst), dst.Structure, func(c cell, i, j int) {
		row, col := r.sides(c)
		values[c] = next(func() value { return r.element(dst, row, col) }, i, j)
	})
	for c, v := range values {
		if r.final[c] {
			refuse("it changes %v, which was finished", c)
		}
		r.values[c] = v
		r.reach(v)
	}
}

// reach notes the index of the equation that the current statement leaves v with.
func (r *run) reach(v value) {
	index := v.forward()
	if !r.explicit && v.hasLone() {
		index = v.backward()
	} else if r.explicit {
		index = v.index().plus(v.solving())
	}
	last := len(r.reached) - 1
	r.reached[last] = r.reached[last].or(index)
}
