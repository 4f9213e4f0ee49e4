// Package compose cuts a spec into stages, each of which one loop or a few primitives can do.
//
// It works on whole operands. It orders the equations, isolates each unknown where
// it can, factors the matrices that are inverted, associates products by their cost,
// and lets values share storage. It derives no loop: that is left to the engine.
package compose

import (
	"errors"
	"fmt"
	"slices"

	"github.com/goflame/goflame/derive/internal/engine/algebra"
	"github.com/goflame/goflame/derive/internal/engine/pme"
	"github.com/goflame/goflame/derive/internal/ir/program"
	"github.com/goflame/goflame/derive/internal/spec"
)

// maxStages limits a plan.
const maxStages = 48

// ErrWhole reports that the rules here have nothing to say about a spec.
var ErrWhole = errors.New("it cannot be cut into stages")

// A Plan is the stages that establish a postcondition, in order.
type Plan struct {
	// Problem has the spec's operands, then the values that the plan adds, and no equations.
	// Each value's Overwrites is the owner of its storage.
	*algebra.Problem
	Stages []*Stage
	// Inverted holds the sums that must be nonsingular.
	Inverted []algebra.Equation

	spec *spec.Spec
	open []equation
	// pending marks the outputs that no stage gives yet, and spd the values that are positive definite.
	pending, spd map[*algebra.Operand]bool
	named        []definition
	inverses     map[*algebra.Operand]algebra.Term // in terms of factors
	pos          spec.Pos                          // of the equation in hand
}

// An equation says that a sum is zero.
type equation struct {
	zero algebra.Sum
	pos  spec.Pos
}

// A definition says that a value holds a sum, which is then not computed again.
type definition struct {
	sum   algebra.Sum
	value *algebra.Operand
}

// New plans s. If bound is not nil, it is s in normal form, and the plan keeps its dimensions.
func New(s *spec.Spec, bound *algebra.Problem) (*Plan, error) {
	p := &Plan{Problem: &algebra.Problem{Name: s.Name}, spec: s,
		pending: map[*algebra.Operand]bool{}, spd: map[*algebra.Operand]bool{}, inverses: map[*algebra.Operand]algebra.Term{}}
	if err := p.declare(bound); err != nil {
		return nil, err
	}
	for _, post := range s.Posts {
		p.pos = post.Pos
		zero, err := pme.Expand(pme.Difference(post.Equation), p.Problem, p.invert)
		if err != nil || !conforms(zero) {
			return nil, ErrWhole
		}
		p.open = append(p.open, equation{zero, post.Pos})
	}
	for len(p.open) > 0 {
		if err := p.solveNext(); err != nil {
			return nil, err
		}
		if len(p.Stages) > maxStages {
			return nil, p.errorf("it takes more than %d stages", maxStages)
		}
	}
	if slices.ContainsFunc(p.Operands, func(o *algebra.Operand) bool { return p.pending[o] }) {
		return nil, ErrWhole
	}
	p.dropUnused()
	p.assignStorage()
	return p, nil
}

func (p *Plan) errorf(format string, args ...any) error {
	return p.pos.Errorf("cannot derive %s: %s", p.Name, fmt.Sprintf(format, args...))
}

func (p *Plan) declare(bound *algebra.Problem) error {
	if bound != nil {
		p.Dims = bound.Dims
	}
	for i, o := range p.spec.Operands {
		if o.Structure.Triangular() && o.Rows != o.Cols || o.Kind == program.Pivots && !o.Output {
			return ErrWhole
		}
		v := p.Declare(algebra.Operand{Name: o.Name, Kind: o.Kind, Rows: o.Rows, Cols: o.Cols, Structure: o.Structure,
			Output: o.Output, Overwritten: !o.Output && p.spec.Overwritten(o.Name)})
		if bound != nil {
			v.Rows, v.Cols = bound.Operands[i].Rows, bound.Operands[i].Cols
		}
		for _, size := range []string{v.Rows, v.Cols} {
			if size != program.One && p.Dim(size) == nil {
				p.Dims = append(p.Dims, program.Dim{Name: size, Declared: size})
			}
		}
		p.pending[v], p.spd[v] = o.Output, o.SPD
	}
	return nil
}

// conforms reports whether the factors of each term fit together, as they do not where a computed number scales a matrix.
func conforms(s algebra.Sum) bool {
	for _, t := range s {
		for i := 1; i < len(t.Factors); i++ {
			_, cols := t.Factors[i-1].Dims()
			if rows, _ := t.Factors[i].Dims(); rows != cols {
				return false
			}
		}
	}
	return true
}

// Added reports whether o is a value that the spec does not declare.
func (p *Plan) Added(o *algebra.Operand) bool { return o.Index >= len(p.spec.Operands) }

// Survives reports whether o is an operand of the spec that nothing overwrites.
func (p *Plan) Survives(o *algebra.Operand) bool { return !p.Added(o) && !p.spec.Overwritten(o.Name) }

// target returns the operand that the spec says o overwrites, or nil.
func (p *Plan) target(o *algebra.Operand) *algebra.Operand {
	if p.Added(o) {
		return nil
	}
	return p.Operand(p.spec.Operands[o.Index].Overwrites)
}

// add declares a value of the plan's own.
func (p *Plan) add(name, rows, cols string, structure program.Structure) *algebra.Operand {
	name = program.Unique(name, func(name string) bool { return p.Has(name) || p.Dim(name) != nil })
	o := algebra.Operand{Name: name, Rows: rows, Cols: cols, Structure: structure, Output: true}
	if cols == program.One {
		o.Kind = program.Vector
	}
	return p.Declare(o)
}

// addFor declares a value with the shape of s, and as little storage as s can be seen to need.
func (p *Plan) addFor(name string, s algebra.Sum) *algebra.Operand {
	rows, cols := s.Dims()
	return p.add(name, rows, cols, s.Tightest(rows == cols && rows != program.One))
}

// unknowns returns the outputs in s that no stage gives yet.
func (p *Plan) unknowns(s algebra.Sum) []algebra.Atom {
	return slices.DeleteFunc(s.Blocks(), func(a algebra.Atom) bool { return !p.pending[a.Of] })
}

// solveNext takes the equation with the fewest unknowns, and with it all that have no others.
// If that solves with a matrix which another equation factors, the factors come first.
func (p *Plan) solveNext() error {
	ready := slices.DeleteFunc(slices.Clone(p.open), func(e equation) bool {
		q, _ := algebra.Orthonormality(e.zero) // which only constrains what another equation determines
		return q != nil || slices.ContainsFunc(p.unknowns(e.zero), func(u algebra.Atom) bool { return p.pending[p.target(u.Of)] })
	})
	if q, _ := algebra.Orthonormality(p.open[0].zero); len(ready) == 0 && q != nil {
		return ErrWhole
	} else if len(ready) == 0 {
		p.pos = p.open[0].pos
		return p.errorf("an output is overwritten before it can be computed; give each output an equation that uses only the earlier ones")
	}
	first := slices.MinFunc(ready, func(a, b equation) int { return len(p.unknowns(a.zero)) - len(p.unknowns(b.zero)) })
	for _, e := range ready {
		if matrix, _ := p.factorization(e.zero); matrix != nil && p.solvesWith(first.zero, matrix) {
			first = e
			break
		}
	}
	unknowns := p.unknowns(first.zero)
	if len(unknowns) == 0 {
		return ErrWhole
	}
	var group []algebra.Sum
	p.open = slices.DeleteFunc(p.open, func(e equation) bool {
		if slices.ContainsFunc(p.unknowns(e.zero), func(u algebra.Atom) bool { return !slices.Contains(unknowns, u) }) {
			return false
		}
		group = append(group, e.zero)
		return true
	})
	p.pos = first.pos
	return p.solve(unknowns, group)
}
