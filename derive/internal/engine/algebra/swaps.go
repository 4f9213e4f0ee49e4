package algebra

import (
	"github.com/goflame/goflame/derive/internal/ir/formula"
)

// ChoosePivotsFor says that the pivots reorder the rows of in, and that there are as many as dim has.
func (p *Problem) ChoosePivotsFor(in *Operand, dim string) {
	p.Pivots.Rows = dim
	p.Swaps = &Operand{Name: p.Pivots.Name, Index: p.Pivots.Index, Kind: p.Pivots.Kind, Rows: dim, Cols: in.Cols, Output: true}
}

// Swap returns the cell that is final once a part of the pivots has been applied to a part of the columns.
func (p *Problem) Swap(pivots, cols formula.Part) Cell { return Cell{p.Swaps, pivots, cols} }

// IsSwap reports whether c comes from [Problem.Swap].
func (p *Problem) IsSwap(c Cell) bool { return c.Storage == p.Swaps }
