package compose

import (
	"maps"
	"slices"

	"github.com/goflame/goflame/derive/internal/engine/algebra"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
	"github.com/goflame/goflame/derive/internal/spec"
)

// A Stage determines some values from earlier ones.
type Stage struct {
	Pos       spec.Pos
	Results   []*algebra.Operand
	Equations []Equation
	// Over gives, for a result that is computed in place, the value that it replaces.
	Over map[*algebra.Operand]*algebra.Operand
}

// An Equation has the results of its stage in Left. With pivoting, the permutation may be in Right.
type Equation struct{ Left, Right algebra.Sum }

// Value returns what the one result of s is, if s says that outright.
func (s *Stage) Value() (algebra.Sum, bool) {
	return s.Equations[0].Right, len(s.Results) == 1 && len(s.Equations) == 1 && s.Equations[0].Left.Equal(whole(s.Results[0]))
}

// Pivots returns the permutation that s chooses, or nil.
func (s *Stage) Pivots() *algebra.Operand {
	if i := slices.IndexFunc(s.Results, func(o *algebra.Operand) bool { return o.Kind == program.Pivots }); i >= 0 {
		return s.Results[i]
	}
	return nil
}

// Permutation returns the permutation that s applies last, on which side, and the stage without it.
func (s *Stage) Permutation() (applied algebra.Atom, right bool, rest *Stage, ok bool) {
	value, explicit := s.Value()
	if !explicit || len(value) != 1 {
		return applied, false, s, false
	}
	t := value[0]
	at := slices.IndexFunc(t.Factors, isPermutation)
	if at < 0 {
		return applied, false, s, false
	}
	applied, t.Factors = t.Factors[at], slices.Delete(slices.Clone(t.Factors), at, at+1)
	return applied, at > 0, &Stage{s.Pos, s.Results, []Equation{{s.Equations[0].Left, algebra.Sum{t}}}, s.Over}, true
}

// mentions reports whether o is in an equation of s.
func (s *Stage) mentions(o *algebra.Operand) bool {
	return slices.ContainsFunc(s.Equations, func(e Equation) bool { return mentions(e.Left, o) || mentions(e.Right, o) })
}

func mentions(s algebra.Sum, o *algebra.Operand) bool {
	return slices.ContainsFunc(s, func(t algebra.Term) bool {
		return slices.ContainsFunc(slices.Concat(t.Scalars, t.Factors), func(a algebra.Atom) bool { return a.Of == o })
	})
}

// Post returns the equations of s as they are written.
func (s *Stage) Post() (post []formula.Equation) {
	for _, e := range s.Equations {
		if last := e.Left[len(e.Left)-1:]; len(e.Right) == 0 && len(e.Left) > 1 {
			e.Left, e.Right = e.Left.Sub(last), last.Neg()
		}
		post = append(post, formula.Equation{Left: e.Left.Formula(), Right: e.Right.Formula()})
	}
	return post
}

// Spec returns s as a spec of its own, whose sizes are the dimensions of the plan.
func (p *Plan) Spec(s *Stage) *spec.Spec {
	own := &spec.Spec{Name: p.Name}
	for _, o := range p.Operands {
		if !s.mentions(o) {
			continue
		}
		operand := spec.Operand{Pos: s.Pos, Name: o.Name, Kind: o.Kind, Rows: o.Rows, Cols: o.Cols, Structure: o.Structure, Output: slices.Contains(s.Results, o)}
		if o.Kind == program.Number && !o.Commutes() {
			operand.Kind = program.Vector // a number that is written stays a 1×1 matrix
		}
		if old := s.Over[o]; old != nil {
			operand.Overwrites = old.Name
		}
		own.Operands = append(own.Operands, operand)
	}
	hat := func(b formula.Block) formula.Expr { return formula.Block{Name: b.Name, Hat: own.Overwritten(b.Name)} }
	for _, e := range s.Post() {
		own.Posts = append(own.Posts, spec.Post{Pos: s.Pos, Equation: formula.Equation{Left: formula.Replace(e.Left, hat), Right: formula.Replace(e.Right, hat)}})
	}
	return own
}

// assign adds the stage x = value.
func (p *Plan) assign(x *algebra.Operand, value algebra.Sum) {
	p.emit(&Stage{Results: []*algebra.Operand{x}, Equations: []Equation{{whole(x), value}}})
}

// emit adds s, after a copy of anything that it overwrites too early.
func (p *Plan) emit(s *Stage) {
	if s.Pos = p.pos; s.Over == nil {
		s.Over = map[*algebra.Operand]*algebra.Operand{}
	}
	for _, r := range s.Results {
		old := p.target(r)
		if p.pending[r] = false; old == nil {
			continue
		}
		_, explicit := s.Value()
		if explicit && s.mentions(old) && !s.canReplace(old) || slices.ContainsFunc(p.open, func(e equation) bool { return mentions(e.zero, old) }) {
			p.preserve(old, s)
		}
		p.named = slices.DeleteFunc(p.named, func(d definition) bool { return d.value == old })
		maps.DeleteFunc(p.inverses, func(_ *algebra.Operand, inverse algebra.Term) bool { return mentions(algebra.Sum{inverse}, old) })
		if s.mentions(old) {
			s.Over[r] = old
		}
	}
	p.Stages = append(p.Stages, s)
}

// preserve copies old for the equations to come, and for s unless that can work in place.
func (p *Plan) preserve(old *algebra.Operand, s *Stage) {
	copied := p.add(old.Name+"c", old.Rows, old.Cols, old.Structure)
	p.assign(copied, whole(old))
	p.spd[copied] = p.spd[old]
	if inverse, ok := p.inverses[old]; ok {
		p.inverses[copied] = inverse
	}
	rename := func(a algebra.Atom) algebra.Sum {
		if a.Of == old {
			a.Of = copied
		}
		return algebra.Of(a)
	}
	for i, e := range p.open {
		p.open[i].zero = e.zero.Substitute(rename)
	}
	for i, d := range p.named {
		p.named[i].sum = d.sum.Substitute(rename)
	}
	if value, explicit := s.Value(); explicit && !s.canReplace(old) {
		s.Equations[0].Right = value.Substitute(rename)
	}
}
