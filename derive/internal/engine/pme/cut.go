package pme

import (
	"slices"

	"github.com/goflame/goflame/derive/internal/engine/algebra"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// A Cut is the dimensions that one loop travels along.
type Cut []string

// Cuts returns the smallest cuts: each dimension alone, except that min(m,n) goes with m and n.
func Cuts(p *algebra.Problem) []Cut {
	var cuts []Cut
	for _, d := range p.Dims {
		if d.Min != nil {
			cuts = append(cuts, append(slices.Clone(d.Min), d.Name))
		} else if !slices.ContainsFunc(p.Dims, func(other program.Dim) bool { return slices.Contains(other.Min, d.Name) }) {
			cuts = append(cuts, Cut{d.Name})
		}
	}
	return cuts
}

// Into cuts each dimension into parts.
func (c Cut) Into(parts ...formula.Part) algebra.Refinement {
	r := algebra.Refinement{}
	for _, dim := range c {
		r[algebra.Piece{Dim: dim}] = parts
	}
	return r
}

// A Route is a direction of travel for each dimension of a cut.
type Route []program.Sweep

// Routes returns every route, forward ones first. A trapezoid is cut from its top left only.
func (c Cut) Routes(p *algebra.Problem) []Route {
	routes := []Route{nil}
	forwardOnly := p.Dim(c[len(c)-1]).Min != nil
	for _, dim := range c {
		var longer []Route
		for _, r := range routes {
			longer = append(longer, append(slices.Clone(r), program.Sweep{Dim: dim}))
			if !forwardOnly {
				longer = append(longer, append(slices.Clone(r), program.Sweep{Dim: dim, Backward: true}))
			}
		}
		routes = longer
	}
	return routes
}

// refine says what the part that is passed and the part that is ahead are cut into.
func (r Route) refine(parts func(program.Sweep) (passed, ahead []formula.Part)) algebra.Refinement {
	refinement := algebra.Refinement{}
	for _, s := range r {
		head, tail := parts(s)
		if s.Backward {
			head, tail = tail, head
		}
		refinement[algebra.Piece{Dim: s.Dim, Part: formula.Head}] = head
		refinement[algebra.Piece{Dim: s.Dim, Part: formula.Tail}] = tail
	}
	return refinement
}

// Start is the partitioning before the first iteration, when nothing is passed.
func (r Route) Start() algebra.Refinement {
	return r.refine(func(program.Sweep) (_, _ []formula.Part) { return nil, []formula.Part{formula.Whole} })
}

// End is the partitioning when nothing is ahead in any dimension.
func (r Route) End() algebra.Refinement {
	return r.refine(func(program.Sweep) (_, _ []formula.Part) { return []formula.Part{formula.Whole}, nil })
}

// Before is the repartitioning at the top of an iteration, with part 1 still ahead.
func (r Route) Before() algebra.Refinement {
	return r.refine(func(s program.Sweep) (_, _ []formula.Part) { return splitThirds(s, s.Backward) })
}

// After is the repartitioning at the bottom of an iteration, with part 1 passed.
func (r Route) After() algebra.Refinement {
	return r.refine(func(s program.Sweep) (_, _ []formula.Part) { return splitThirds(s, !s.Backward) })
}

// Ahead returns the part of dim, of three, that the loop has not reached.
func (r Route) Ahead(dim string) algebra.Piece {
	if slices.Contains(r, program.Sweep{Dim: dim, Backward: true}) {
		return algebra.Piece{Dim: dim, Part: formula.Part0}
	}
	return algebra.Piece{Dim: dim, Part: formula.Part2}
}

// Stopped is the partitioning when the loop ends with something ahead in leftover alone.
// Its second result cuts whole operands likewise.
func (r Route) Stopped(leftover string) (quadrants, whole algebra.Refinement) {
	quadrants = r.refine(func(s program.Sweep) (passed, ahead []formula.Part) {
		passed, ahead = []formula.Part{formula.Part0}, []formula.Part{formula.Part2}
		if s.Backward {
			passed, ahead = ahead, passed
		}
		if s.Dim != leftover {
			ahead = nil
		}
		return passed, ahead
	})
	whole = algebra.Refinement{}
	for _, s := range r {
		whole[algebra.Piece{Dim: s.Dim}] = slices.Concat(quadrants.Parts(s.Dim, formula.Head), quadrants.Parts(s.Dim, formula.Tail))
	}
	return quadrants, whole
}

// splitThirds shares parts 0, 1 and 2 between the two sides of the boundary.
func splitThirds(s program.Sweep, middleInHead bool) (passed, ahead []formula.Part) {
	parts, split := []formula.Part{formula.Part0, formula.Part1, formula.Part2}, 1
	if middleInHead {
		split = 2
	}
	if s.Backward {
		return parts[split:], parts[:split]
	}
	return parts[:split], parts[split:]
}
