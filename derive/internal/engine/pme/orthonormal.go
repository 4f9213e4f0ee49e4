package pme

import (
	"slices"

	"github.com/goflame/goflame/derive/internal/engine/algebra"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// nextOrthonormal is next by the rules for orthonormal vectors. With a triangle, they have as many free
// elements as their block has, so Q·R = B determines both. And an equation that has a known Q
// can be multiplied by Qᵀ, which leaves out the other vectors; the equation itself stays open.
func nextOrthonormal(open []block, unknown []algebra.Atom) (*Solution, []block) {
	for i, b := range open {
		for _, q := range b.zero.Blocks() {
			if !q.IsOrthonormal() {
				continue
			}
			basis := q
			basis.Trans = q.Of.Basis().Trans
			for _, b := range []block{b, b.transposed()} {
				if b.shape[0] != basis.Shape()[0] {
					continue
				}
				if s := b.factorization(basis, unknown); s != nil {
					return s, slices.Delete(open, i, i+1)
				}
				if s := b.projection(basis, unknown); s != nil {
					return s, open
				}
			}
		}
	}
	return nil, open
}

func (b block) transposed() block { return block{b.zero.T(), [2]algebra.Piece{b.shape[1], b.shape[0]}} }

// factorization returns the solution of b if its one term with unknowns is basis times a triangle.
func (b block) factorization(basis algebra.Atom, unknown []algebra.Atom) *Solution {
	core, rest := b.zero.Split(unknown...)
	if len(core) != 1 || len(core[0].Factors) != 2 || core[0].Factors[0] != basis || len(b.unknowns(unknown)) != 2 {
		return nil
	}
	if core[0].Coef < 0 {
		core, rest = core.Neg(), rest.Neg()
	}
	r := core[0].Factors[1]
	if structure := r.Structure(); !core[0].Scale().IsOne() || r.Inv || structure != program.Lower && structure != program.Upper && !r.Of.Single() {
		return nil
	}
	e := Equation{Core: core, Known: rest.Neg(), shape: b.shape}
	if basis.Trans {
		e = Equation{Core: e.Core.T(), Known: e.Known.T(), shape: b.transposed().shape}
	}
	return &Solution{Unknowns: []algebra.Atom{basis.Plain(), r.Plain()}, Equations: []Equation{e}}
}

// projection returns the solution of basisᵀ times b, if basis is known and that leaves one unknown, alone.
func (b block) projection(basis algebra.Atom, unknown []algebra.Atom) *Solution {
	if slices.Contains(unknown, basis.Plain()) {
		return nil
	}
	projected := block{algebra.Of(basis.T()).Mul(b.zero), [2]algebra.Piece{basis.Shape()[1], b.shape[1]}}
	us := projected.unknowns(unknown)
	if len(us) != 1 {
		return nil
	}
	if e := projected.equation(unknown); len(e.Core) == 1 && e.Core[0].Is(us[0]) && tile(us, e.shape) {
		return &Solution{Unknowns: us, Equations: []Equation{e}}
	}
	return nil
}
