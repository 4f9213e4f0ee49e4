package pme

import (
	"errors"
	"slices"

	"github.com/goflame/goflame/derive/internal/engine/algebra"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

var errNotNested = errors.New("the blocks that the loop has passed need those that are ahead")

// Nested is for equations whose passed blocks are a problem of their own, though the rest is none that a rule
// solves. It returns those two systems, and the solutions for part 1 of three when that has size 1.
func Nested(p *algebra.Problem, sweep program.Sweep) (halves, next PME, err error) {
	cut, ahead := Cut{sweep.Dim}, formula.Tail
	if sweep.Backward {
		ahead = formula.Head
	}
	r := cut.Into(formula.Head, formula.Tail)
	halves = PME{new(Solution), new(Solution)}
	side := func(isAhead bool) *Solution {
		if isAhead {
			return halves[1]
		}
		return halves[0]
	}
	for _, u := range unknowns(p, r) {
		if u.Rows == formula.Whole && u.Cols == formula.Whole {
			return nil, nil, errNotNested
		}
		s := side(touches(u.Shape(), ahead))
		s.Unknowns = append(s.Unknowns, u)
	}
	for _, b := range blocks(p, r) {
		s := side(touches(b.shape, ahead))
		if s == halves[0] && len(b.unknowns(halves[1].Unknowns)) > 0 {
			return nil, nil, errNotNested
		}
		s.Equations = append(s.Equations, b.equation(s.Unknowns))
	}
	next, err = solveNext(p, sweep)
	return halves, next, err
}

func touches(shape [2]algebra.Piece, part formula.Part) bool {
	return shape[0].Part == part || shape[1].Part == part
}

// solveNext solves the block equations that part 1 adds to those that are passed. At size 1, the diagonal block of a unit triangle is the number one.
func solveNext(p *algebra.Problem, sweep program.Sweep) (PME, error) {
	r, ahead := Cut{sweep.Dim}.Into(formula.Part0, formula.Part1, formula.Part2), Route{sweep}.Ahead(sweep.Dim).Part
	added := func(shape [2]algebra.Piece) bool { return touches(shape, formula.Part1) && !touches(shape, ahead) }
	var open []block
	for _, b := range blocks(p, r) {
		b.zero = b.zero.Substitute(func(a algebra.Atom) algebra.Sum {
			if a.Rows == formula.Part1 && a.Structure().Unit() && !a.Of.Output {
				return algebra.Sum{algebra.Word()}
			}
			return algebra.Of(a)
		})
		if added(b.shape) && len(b.zero) > 0 {
			open = append(open, b)
		}
	}
	return solve(open, slices.DeleteFunc(unknowns(p, r), func(u algebra.Atom) bool { return !added(u.Shape()) }))
}
