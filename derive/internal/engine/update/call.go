package update

import (
	"slices"

	"github.com/goflame/goflame/derive/internal/engine/algebra"
	"github.com/goflame/goflame/derive/internal/engine/pme"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// solve builds the known sides of an implicit solution, and calls for the rest.
func (m moment) solve(s *pme.Solution) (recipe, bool) {
	var r recipe
	var equations []algebra.Sum
	var args []Argument
	overwritten := map[algebra.Cell]algebra.Atom{}
	for i, e := range s.Equations {
		known, part := e.Known, recipe{locals: m.locals}
		_, started := m.before[e.Host]
		ok, asIs := true, len(known) == 0 || len(known) == 1 && len(known[0].Factors) <= 1
		switch cell := s.Cells()[0]; {
		case e.Hosted() && (started || e.Host.Storage.Overwritten || !asIs):
			part, ok = m.write(e.Host, e.Structure, known)
			side := m.standIn(i, e.Host.Storage.Name, e.Host.Original().Shape(), e.Host.Ref(e.Structure))
			args, overwritten[e.Host], known = append(args, side), side.Block, algebra.Of(side.Block)
		case !asIs:
			if !m.temporaries {
				return r, false
			}
			structure := known.Tightest(cell.Rows == cell.Cols && s.Unknowns[0].Structure() != program.General)
			var ref program.Ref
			part, ref, ok = m.aside(cell.Original().Shape(), structure, known)
			side := m.standIn(i, ref.Operand, cell.Original().Shape(), ref)
			args, known = append(args, side), algebra.Of(side.Block)
		}
		if !ok {
			return r, false
		}
		r.steps, m.locals = append(r.steps, part.steps...), part.locals
		equations = append(equations, e.Core.Sub(known))
	}
	call, ok := m.call(equations, args, s.Unknowns, overwritten)
	return recipe{append(r.steps, call), m.locals}, ok
}

// firstStandIn is above the index of any operand.
const firstStandIn = 1 << 10

// standIn returns a new operand for the known side of equation i, which ref holds.
func (m moment) standIn(i int, name string, shape [2]algebra.Piece, ref program.Ref) Argument {
	o := &algebra.Operand{Name: name, Index: firstStandIn + i, Rows: shape[0].Dim, Cols: shape[1].Dim, Structure: ref.Structure}
	return m.input(algebra.Atom{Of: o, Rows: shape[0].Part, Cols: shape[1].Part}, ref)
}

// input knows that the leading parts of a trapezoid's dimensions have one size.
func (f *Frame) input(block algebra.Atom, ref program.Ref) Argument {
	arg := Input(block, ref)
	for _, d := range f.problem.Dims {
		if slices.Contains(d.Min, arg.Rows) && block.Rows != formula.Part2 {
			arg.Rows = d.Name
		}
		if slices.Contains(d.Min, arg.Cols) && block.Cols != formula.Part2 {
			arg.Cols = d.Name
		}
	}
	return arg
}

// byCall handles the terms of target that no primitive can put in a structured
// block as a problem of their own, and then adds the others.
func (m moment) byCall(cell algebra.Cell, dst program.Ref, target algebra.Sum) (recipe, bool) {
	original := cell.Original()
	var hard algebra.Sum
	for _, t := range target {
		if t.Count(original) > 0 || slices.ContainsFunc(t.Factors, func(a algebra.Atom) bool { return a.Inv }) && m.onDiagonal(t) {
			hard = append(hard, t)
		}
	}
	if len(hard) == 0 || len(hard) == 1 && hard[0].Is(original) || !hard.Fits(dst.Structure) {
		return recipe{}, false
	}
	result := m.problem.Results(cell)[0]
	call, ok := m.call([]algebra.Sum{algebra.Of(result).Sub(hard)}, nil, []algebra.Atom{result}, map[algebra.Cell]algebra.Atom{})
	if !ok {
		return recipe{}, false
	}
	r, ok := m.rewrite(dst, hard, target)
	r.steps = append([]Step{call}, r.steps...)
	return r, ok
}

func (m moment) onDiagonal(t algebra.Term) bool {
	return !slices.ContainsFunc(t.Factors, func(a algebra.Atom) bool {
		return a.Rows != a.Cols && a.Rows != formula.Whole && a.Cols != formula.Whole
	})
}

// call asks for equations to be solved. Their blocks are those of args, the
// unknowns, and others that it looks for in storage.
func (m moment) call(equations []algebra.Sum, args []Argument, unknowns []algebra.Atom, overwritten map[algebra.Cell]algebra.Atom) (Step, bool) {
	values := m.values(false)
	var inputs []Argument
	has := func(block algebra.Atom) bool {
		return slices.Contains(unknowns, block) || slices.ContainsFunc(slices.Concat(inputs, args), func(a Argument) bool { return a.Block == block })
	}
	for _, e := range equations {
		for _, t := range e {
			for _, s := range t.Scalars {
				if !has(s.Plain()) {
					inputs = append(inputs, Input(s.Plain(), s.Ref()))
				}
			}
		}
		for _, block := range e.Blocks() {
			_, started := m.before[block.Cell()]
			switch v, ok := find(values, block); {
			case has(block):
			case ok && !v.inverse && v.ref.Structure == block.Structure():
				inputs = append(inputs, m.input(block, v.ref))
			case slices.Contains(m.writing, block.Cell()) && !block.Of.Output && !started && overwritten[block.Cell()].Of == nil:
				inputs, overwritten[block.Cell()] = append(inputs, m.input(block, block.Ref())), block
			default:
				return Step{}, false
			}
		}
	}
	args = append(inputs, args...)
	for _, u := range unknowns {
		arg := m.input(u, u.Ref())
		arg.Output, arg.Overwrites = true, overwritten[u.Cell()]
		args = append(args, arg)
	}
	c, err := NewCall(equations, args)
	return Step{Call: c}, err == nil
}
