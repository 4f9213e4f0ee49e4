package update

import (
	"errors"
	"maps"
	"slices"

	"github.com/goflame/goflame/derive/internal/engine/algebra"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// A Pivoted update is split at the point where pivots are chosen.
//
// With P(p) = diag(I, P(p_B))·P(p_T), the rows that are still ahead are known
// only up to the pivots to come. So Prepare must treat parts 1 and 2 of the rows
// alike, the middle columns are factored as one tall panel, and the new pivots
// are applied to the other columns before Finish tells the two parts apart.
type Pivoted struct {
	Prepare []Step
	// Panel would factor the panel if its rows were in order already.
	Panel  []Step
	Finish []Step
}

// FindPivoted is [Frame.Find] for a factorization with pivoting.
func (f *Frame) FindPivoted(before, after algebra.State, locals *[]program.Operand) (u Pivoted, err error) {
	prepared, factored := maps.Clone(before), maps.Clone(before)
	for _, s := range f.pme {
		switch cell := s.Cells()[0]; {
		case cell.Rows == formula.Part0 && after[cell].Final:
			prepared[cell], factored[cell] = after[cell], after[cell]
		case cell.Rows != formula.Part0 && cell.Cols == formula.Part1:
			prepared[cell], factored[cell] = algebra.Content{Value: s.Equations[0].Known}, after[cell]
		}
	}
	var errs [4]error
	u.Prepare, errs[0] = f.Find(before, prepared, locals)
	u.Prepare, errs[1] = joinRows(u.Prepare)
	u.Panel, errs[2] = f.Find(prepared, factored, locals)
	u.Finish, errs[3] = f.Find(factored, after, locals)
	return u, errors.Join(errs[:]...)
}

// joinRows merges each product into part 1 of the rows with its like for part 2.
func joinRows(steps []Step) ([]Step, error) {
	moved := func(s Step, from, to program.Span) (Step, bool) {
		product, ok := s.Stmt.(program.MulAdd)
		ok = ok && product.Dst.Rows == from && product.A.Rows == from && !product.A.Trans
		product.Dst.Rows, product.A.Rows = to, to
		return Step{Stmt: product}, ok
	}
	var joined []Step
	unlike := errors.New("the rows that are still to be pivoted are not all updated alike")
	for rest := slices.Clone(steps); len(rest) > 0; rest = rest[1:] {
		s := rest[0]
		if twin, ok := moved(s, program.Part1, program.Part2); ok {
			i := slices.IndexFunc(rest, func(s Step) bool { _, ok := s.Stmt.(program.MulAdd); return ok && s.Stmt == twin.Stmt })
			if i < 0 {
				return nil, unlike
			}
			rest = slices.Delete(rest, i, i+1)
			s, _ = moved(s, program.Part1, program.Part12)
		} else if s.Call != nil || program.Refs(s.Stmt)[0].Rows != program.Part0 {
			return nil, unlike
		}
		joined = append(joined, s)
	}
	return joined, nil
}
