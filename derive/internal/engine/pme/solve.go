package pme

import (
	"fmt"
	"slices"

	"github.com/goflame/goflame/derive/internal/engine/algebra"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// maxTerms limits a block equation.
const maxTerms = 128

type block struct {
	zero  algebra.Sum
	shape [2]algebra.Piece
}

// Solve returns the PME of p when its whole dimensions are refined by r.
func Solve(p *algebra.Problem, r algebra.Refinement) (PME, error) {
	return solve(blocks(p, r), unknowns(p, r))
}

// unknowns returns the blocks of the outputs, but for the pivots.
func unknowns(p *algebra.Problem, r algebra.Refinement) (unknown []algebra.Atom) {
	for _, o := range p.Parameters() {
		for _, c := range r.Cells(algebra.Cell{Storage: o}) {
			if o != p.Pivots {
				unknown = append(unknown, p.Results(c)...)
			}
		}
	}
	return unknown
}

func solve(open []block, unknown []algebra.Atom) (PME, error) {
	if slices.ContainsFunc(open, func(b block) bool { return len(b.zero) > maxTerms }) {
		return nil, fmt.Errorf("a block equation has more than %d terms", maxTerms)
	}
	var m PME
	for len(open) > 0 {
		s, rest := nextOrthonormal(open, unknown)
		if s == nil {
			s, rest = next(open, unknown)
		}
		if s == nil {
			stuck := slices.MinFunc(open, func(a, b block) int { return len(a.unknowns(unknown)) - len(b.unknowns(unknown)) })
			e := stuck.equation(unknown)
			return nil, &Error{e.Formula(), len(e.Core) == 0}
		}
		if !s.keepsUnitDiagonal() {
			return nil, fmt.Errorf("the block equation %v does not give a unit diagonal", s.Equations[0].Formula())
		}
		s.isolate()
		s.findHosts()
		m, open = append(m, s), rest
		unknown = slices.DeleteFunc(unknown, func(u algebra.Atom) bool { return slices.Contains(s.Unknowns, u) })
	}
	if len(unknown) > 0 {
		return nil, fmt.Errorf("no block equation determines %s", formula.Text(unknown[0].Formula()))
	}
	return m, nil
}

// blocks returns the block equations, without those that repeat or transpose another.
func blocks(p *algebra.Problem, r algebra.Refinement) []block {
	var list []block
	for _, e := range p.Equations {
		for _, i := range r.Parts(e.Rows, formula.Whole) {
			for _, j := range r.Parts(e.Cols, formula.Whole) {
				zero := r.Block(e.Zero, i, j)
				forms := []algebra.Sum{zero, zero.Neg(), zero.T(), zero.T().Neg()}
				if len(zero) > 0 && !slices.ContainsFunc(list, func(b block) bool { return slices.ContainsFunc(forms, b.zero.Equal) }) {
					list = append(list, block{zero, [2]algebra.Piece{{Dim: e.Rows, Part: i}, {Dim: e.Cols, Part: j}}})
				}
			}
		}
	}
	return list
}

func (b block) unknowns(unknown []algebra.Atom) []algebra.Atom {
	return slices.DeleteFunc(b.zero.Blocks(), func(a algebra.Atom) bool { return !slices.Contains(unknown, a) })
}

// equation sorts the terms to the two sides, with the first unknown neither negated nor only transposed.
func (b block) equation(unknown []algebra.Atom) Equation {
	core, rest := b.zero.Split(unknown...)
	e := Equation{Core: core, Known: rest.Neg(), shape: b.shape}
	if len(core) == 0 {
		if rest[0].Coef > 0 {
			e.Known = rest
		}
		return e
	}
	first := b.unknowns(unknown)[0]
	if !slices.ContainsFunc(core, func(t algebra.Term) bool { return slices.Contains(t.Factors, first) }) && !first.Structure().Symmetric() {
		e = Equation{Core: e.Core.T(), Known: e.Known.T(), shape: [2]algebra.Piece{b.shape[1], b.shape[0]}}
	}
	if e.Core[0].Coef < 0 {
		e.Core, e.Known = e.Core.Neg(), e.Known.Neg()
	}
	return e
}

// next takes out of open an equation that has as many elements as its unknowns, or else two.
func next(open []block, unknown []algebra.Atom) (*Solution, []block) {
	for i, b := range open {
		if us := b.unknowns(unknown); len(us) > 0 {
			if e := b.equation(unknown); tile(us, e.shape) {
				return &Solution{Unknowns: us, Equations: []Equation{e}}, slices.Delete(open, i, i+1)
			}
		}
	}
	for i, a := range open {
		for j, b := range open[:i] {
			us := a.unknowns(unknown)
			if len(us) != 2 || !slices.Equal(us, b.unknowns(unknown)) {
				continue
			}
			e, f := b.equation(unknown), a.equation(unknown)
			if e.shape == f.shape && tile(us[:1], e.shape) && tile(us[1:], e.shape) && us[0].Cell() != us[1].Cell() {
				return &Solution{Unknowns: us, Equations: []Equation{e, f}}, slices.Delete(slices.Delete(open, i, i+1), j, j+1)
			}
		}
	}
	return nil, open
}

// tile reports whether the unknowns fit in a block of the given shape without overlap, and are free to be anything.
func tile(unknowns []algebra.Atom, shape [2]algebra.Piece) bool {
	for _, u := range unknowns {
		if u.Of.Orthonormal != 0 || (algebra.Atom{Of: u.Of.Storage(), Rows: u.Rows, Cols: u.Cols}).Shape() != shape {
			return false
		}
	}
	for _, at := range [][2]int{{0, 0}, {0, 1}, {1, 0}} {
		owners := 0
		for _, u := range unknowns {
			if u.Structure().Stores(at[0], at[1]) {
				owners++
			}
		}
		if owners > 1 {
			return false
		}
	}
	return true
}

// keepsUnitDiagonal checks the diagonal of the equation if no unknown is stored there.
func (s *Solution) keepsUnitDiagonal() bool {
	if slices.ContainsFunc(s.Unknowns, func(u algebra.Atom) bool { return !u.Structure().Unit() }) {
		return true
	}
	e := s.Equations[0]
	return len(e.Core.Sub(e.Known).Substitute(func(a algebra.Atom) algebra.Sum {
		if a.Structure().Unit() {
			return algebra.Sum{algebra.Word()}
		}
		return algebra.Of(a)
	})) == 0
}

// isolate makes s explicit if triangular factors are all that surround its unknown.
func (s *Solution) isolate() {
	core, x := s.Equations[0].Core, s.Unknowns[0]
	if len(s.Unknowns) != 1 || len(core) != 1 || !core[0].Scale().IsOne() || core[0].Count(x) != 1 {
		return
	}
	word := core[0].Factors
	at := slices.Index(word, x)
	if at < 0 || !algebra.AllTriangular(word[:at]) || !algebra.AllTriangular(word[at+1:]) {
		return
	}
	if len(word) == 1 || x.Structure() == program.General {
		s.Explicit = true
		s.Left, s.Right = algebra.Word(word[:at]...).Inverse().Factors, algebra.Word(word[at+1:]...).Inverse().Factors
	}
}

// findHosts gives each equation the cell of an unknown to build its known side in.
func (s *Solution) findHosts() {
	cells := s.Cells()
	if s.Unknowns[0].IsOrthonormal() {
		cells = cells[:1]
	}
	if len(cells) != len(s.Equations) {
		return
	}
	if own, _ := s.Equations[0].Known.Split(cells[len(cells)-1].Original()); len(own) > 0 {
		slices.Reverse(cells)
	}
	for i, c := range cells {
		e := &s.Equations[i]
		if s.Explicit {
			e.Host, e.Structure = c, s.Unknowns[0].Structure()
			return
		}
		if own, _ := e.Core.Split(c.Original()); len(own) > 0 && c.Storage.Overwritten {
			continue
		}
		room := c.Original().Structure()
		for structure := program.General; structure <= program.SymmetricUpper; structure++ {
			if !structure.Unit() && structure.StoresLike(room) && e.Known.Fits(structure) && (!e.Hosted() || structure == room) {
				e.Host, e.Structure = c, structure
			}
		}
	}
}
