package lu

import (
	"math"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/basecase"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/kernel"
	"github.com/goflame/goflame/internal/plans"
)

// The emitted dispatchers call these for a nil plan. Each returns the plan to
// go on with, or nil once the work is done.

// squareFirst factors the square on the left of a wide matrix in one step.
var squareFirst = flame.Plan{Variant: RightLooking, Block: math.MaxInt}

func factorDefault[T flame.Float](a flame.Matrix[T], p []int) *flame.Plan {
	raw, m, n := strided.Matrix[T](a), a.Rows(), a.Cols()
	if basecase.TinyLU(raw, p) {
		return nil
	}
	if raw.RowStride() == 1 && m >= n {
		if !basecase.IsLUPanel(m, n) {
			return plans.For(plans.FactorPanel, n).PlanFor(n)
		}
		basecase.LUPanel(raw, p)
		return nil
	}
	shape := plans.Factor
	if m > threshold.LUTallRows && m/threshold.LUTallRatio >= n {
		shape = plans.FactorTall
	}
	switch rule := plans.For(shape, len(p)); {
	case shape == plans.FactorTall && takesChunks(raw, rule):
		basecase.TallLU(raw, p)
	case rule.Method == plans.Tiles:
		factorByTiles(a, p, rule.PlanFor(len(p)))
	case m < n:
		return &squareFirst
	case rule.Method == plans.Direct && shape == plans.Factor && raw.ColStride() == 1:
		if m > threshold.CallSmallLU {
			return rule.PlanFor(n)
		}
		basecase.SmallLU(raw, p)
	case (rule.Method == plans.Direct || shape == plans.FactorTall && collides(raw)) && move.FitsByColumns(raw):
		factorByColumns(raw, p)
	default:
		return rule.PlanFor(n)
	}
	return nil
}

// takesChunks reports whether a tall matrix is best factored in chunks. The rule is measured on
// panels, which need a copy for them, so a gapless matrix may overrule it. Scalar code gains nothing from them.
func takesChunks[T flame.Float](a strided.Matrix[T], rule *plans.Rule) bool {
	m, n := a.Rows(), a.Cols()
	if !threshold.LUInChunks(m, n, move.IsGapless(a), n <= kernel.PanelCols) || n > threshold.ChunkedCols || asm.Lanes[T]() == 1 {
		return false
	}
	return move.IsGapless(a) && threshold.GaplessLUInChunks(m, n) || rule.Method == plans.Direct && move.FitsByColumns(a)
}

func collides[T flame.Float](a strided.Matrix[T]) bool {
	return threshold.LUPanelCollides(a.Rows(), a.Cols(), a.RowStride()*strided.Size[T]())
}

// factorByColumns factors a copy with contiguous columns, along which the pivot
// search and the updates can use whole vectors.
func factorByColumns[T flame.Float](a strided.Matrix[T], p []int) {
	columns, buffer := borrowColumns(a)
	move.Copy(columns, a)
	factor(flame.Matrix[T](columns), p, nil)
	move.Copy(a, columns)
	buffer.Release()
}

// borrowColumns returns room for a with contiguous columns.
func borrowColumns[T flame.Float](a strided.Matrix[T]) (strided.Matrix[T], *scratch.Buffer) {
	// The kernel's vectors end with the columns, so it is the ends that are aligned.
	rows := scratch.Stride[T](a.Rows())
	room, buffer := scratch.Matrix[T](a.Cols(), rows)
	return room.T().Block(rows-a.Rows(), 0, a.Rows(), a.Cols()), buffer
}

func factorUnpivotedDefault[T flame.Float](a flame.Matrix[T]) *flame.Plan {
	if a.Rows() <= kernel.LeafOrder {
		basecase.LU(strided.Matrix[T](a))
		return nil
	}
	rule := plans.For(plans.Unpivoted, a.Rows())
	if rule.Method == plans.Tiles {
		factorUnpivotedByTiles(a, rule.PlanFor(a.Rows()))
		return nil
	}
	return rule.PlanFor(a.Rows())
}
