package lu

import (
	"math"
	"math/bits"
	"unsafe"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/driver/basecase"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/kernel"
	"github.com/goflame/goflame/internal/plans"
)

// The emitted dispatchers call these for a nil plan. Each returns the plan to
// go on with, or nil once the work is done.

// leafElements keeps a panel within the time that a kernel may take.
const leafElements = 1 << 16

// squareFirst factors the square on the left of a wide matrix in one step.
var squareFirst = flame.Plan{Variant: factorLookAheadVariant, Block: math.MaxInt}

func factorDefault[T flame.Float](a flame.Matrix[T], p []int) *flame.Plan {
	raw, m, n := strided.Matrix[T](a), a.Rows(), a.Cols()
	set := kernel.For[T]()
	if vector := (m - 1) >> bits.TrailingZeros(uint(set.Lanes)); raw.ColStride() == 1 && vector < len(set.Small) {
		for _, small := range set.Small[vector] {
			if n <= small.Cols {
				var args kernel.Small
				args.A, args.ARow, args.Rows, args.Cols, args.Pivots = raw.Data(), raw.RowStride(), m, n, unsafe.Pointer(&p[0])
				args.Steps, p[len(p)-1] = min(m-1, n), 0 // the last row leaves no choice
				small.Call(&args)
				return nil
			}
		}
	}
	if raw.RowStride() == 1 && m >= n {
		if n > kernel.PanelCols || m > leafElements/n {
			return plans.For(plans.FactorPanel, n).PlanFor(n)
		}
		var args kernel.Panel
		args.A, args.ACol, args.Rows, args.Cols, args.Pivots = raw.Data(), raw.ColStride(), m, n, unsafe.Pointer(&p[0])
		set.Panel.Call(&args)
		return nil
	}
	shape := plans.Factor
	if m/plans.TallRatio >= n {
		shape = plans.FactorTall
	}
	switch rule := plans.For(shape, len(p)); {
	case rule.Method == plans.LookAhead && rule.Plan.Block < len(p):
		factorLookAhead(a, p, rule.Plan.Block)
	case m < n:
		return &squareFirst
	case (rule.Method == plans.Direct || shape == plans.FactorTall && collides(raw)) && m < scratch.Limit/strided.Size[T]()/n-64:
		factorByColumns(raw, p)
	default:
		return rule.PlanFor(n)
	}
	return nil
}

// collides reports whether a is a panel whose rows fall in so few cache sets
// that each pass over it would miss. Then one copy is cheaper than several.
func collides[T flame.Float](a strided.Matrix[T]) bool {
	return a.Cols() <= 64 && a.Rows() > 128 && a.RowStride()%(2048/strided.Size[T]()) == 0
}

// factorByColumns factors a copy with contiguous columns, along which the pivot
// search and the updates can use whole vectors.
func factorByColumns[T flame.Float](a strided.Matrix[T], p []int) {
	// The kernel's vectors end with the columns, so it is the ends that are aligned.
	rows := scratch.Stride[T](a.Rows())
	room, buffer := scratch.Matrix[T](a.Cols(), rows)
	columns := room.T().Block(rows-a.Rows(), 0, a.Rows(), a.Cols())
	move.Copy(columns, a)
	factor(flame.Matrix[T](columns), p, nil)
	move.Copy(a, columns)
	buffer.Release()
}

func factorUnpivotedDefault[T flame.Float](a flame.Matrix[T]) *flame.Plan {
	if a.Rows() <= kernel.LeafOrder {
		basecase.Square(kernel.For[T]().LU, strided.Matrix[T](a))
		return nil
	}
	return plans.For(plans.Unpivoted, a.Rows()).PlanFor(a.Rows())
}
