package compose

import (
	"slices"

	"github.com/goflame/goflame/derive/internal/engine/algebra"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// canReplace reports whether the results of s can be computed in the place of old.
func (s *Stage) canReplace(old *algebra.Operand) bool {
	result, own := s.Results[0], algebra.Atom{Of: old}
	if len(s.Equations) > 1 || result.Rows != old.Rows || result.Cols != old.Cols || old.Kind == program.Pivots {
		return false
	}
	value, explicit := s.Value()
	if !explicit {
		return value.Equal(whole(old)) && !mentions(s.Equations[0].Left, old)
	}
	with, _ := value.Split(own)
	if len(with) != 1 {
		return false
	}
	t := with[0]
	switch {
	case t.Is(own):
		return result.Structure.StoresLike(old.Structure)
	case len(value) > 1:
		return false
	case old.Structure == program.General:
		return result.Structure == program.General && t.Count(own) == 1 && slices.Contains(t.Factors, own) &&
			!slices.ContainsFunc(t.Factors, func(a algebra.Atom) bool { return a != own && !a.Triangular() && !isPermutation(a) })
	}
	return result.Structure.StoresLike(old.Structure) &&
		(own.Triangular() && t.Count(own) == len(t.Factors) || isCongruence(t) && t.Factors[1] == own)
}

// lastUse returns the index of the last stage that mentions o, or −1.
func (p *Plan) lastUse(o *algebra.Operand) int {
	for i, s := range slices.Backward(p.Stages) {
		if s.mentions(o) {
			return i
		}
	}
	return -1
}

func (p *Plan) producer(o *algebra.Operand) int {
	return slices.IndexFunc(p.Stages, func(s *Stage) bool { return slices.Contains(s.Results, o) })
}

// dropUnused removes the added values that nothing reads, such as the copy of a matrix whose factors were used instead.
func (p *Plan) dropUnused() {
	for i, s := range slices.Backward(slices.Clone(p.Stages)) {
		if r := s.Results[0]; len(s.Results) == 1 && p.Added(r) && p.lastUse(r) == i {
			p.Stages = slices.Delete(p.Stages, i, i+1)
			p.Operands = slices.DeleteFunc(p.Operands, func(o *algebra.Operand) bool { return o == r })
		}
	}
}

// assignStorage lets each stage replace an added value that nothing needs later. It goes
// backward, so that a run of such values that ends in an output is kept where the output is.
func (p *Plan) assignStorage() {
	// home gives, for an added value, the operand of the spec whose place it is in.
	home := map[*algebra.Operand]*algebra.Operand{}
	for i, s := range slices.Backward(p.Stages) {
		place, ok := p.placeOf(s, home)
		if !ok || len(s.Over) > 0 {
			continue
		}
		if place != nil && !slices.Contains(s.Results, place) && s.mentions(place) {
			s.Over[s.Results[0]] = place
			continue
		}
		for _, old := range p.Operands {
			if !p.Added(old) || p.lastUse(old) != i || slices.Contains(s.Results, old) || !s.canReplace(old) || !p.fitsIn(old, s, place) {
				continue
			}
			for _, r := range s.Results {
				s.Over[r] = old
			}
			home[old] = place
			break
		}
	}
	for _, s := range p.Stages {
		for _, r := range s.Results {
			for _, other := range []*algebra.Operand{p.target(r), home[r], s.Over[r]} {
				if other != nil && r.Overwrites == nil && other.Storage() != r {
					r.Overwrites = other.Storage()
				}
			}
		}
	}
}

// placeOf returns the operand of the spec in whose place the results of s are, or nil if they are in
// a workspace. That is the result itself if it has storage of its own. It is not ok if they are apart.
func (p *Plan) placeOf(s *Stage, home map[*algebra.Operand]*algebra.Operand) (place *algebra.Operand, ok bool) {
	r := s.Results[0]
	switch {
	case len(s.Results) > 1:
		return p.target(r), p.target(r) != nil && !slices.ContainsFunc(s.Results, func(o *algebra.Operand) bool { return p.target(o) != p.target(r) })
	case p.Added(r):
		return home[r], true
	case p.target(r) != nil:
		return p.target(r), true
	}
	return r, true
}

// fitsIn reports whether old, which s is to replace, can be kept in the place of its results from the moment that it is made.
func (p *Plan) fitsIn(old *algebra.Operand, s *Stage, place *algebra.Operand) bool {
	room := s.Results[0].Structure
	if len(s.Results) > 1 {
		room = place.Structure
	}
	if place == nil || !room.StoresLike(old.Structure) {
		return room.StoresLike(old.Structure)
	}
	made := p.producer(old)
	maker := p.Stages[made]
	if len(maker.Results) > 1 {
		return false // it is tied to the others
	}
	return p.producer(place) > made || p.lastUse(place) < made || p.lastUse(place) == made && maker.canReplace(place)
}
