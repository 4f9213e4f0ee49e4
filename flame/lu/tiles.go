package lu

import (
	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/tiles"
)

func factorByTiles[T flame.Float](a flame.Matrix[T], p []int, plan *flame.Plan) {
	team := tiles.Hire(float64(a.Rows()) * float64(a.Cols()) * float64(len(p)) / 3)
	defer team.Dismiss()
	s := tiles.Begin(team, strided.Matrix[T](a), plan.Block)
	factorInTiles(s, a, p, plan)
	s.End()
}

// factorTile makes one task of a panel, since the search for a pivot needs a whole column.
func factorTile[T flame.Float](s tiles.Schedule[T], a flame.Matrix[T], p []int) {
	tiles.Task(s, panel[T]{a, p}, float64(a.Rows())*float64(len(p))*float64(len(p)), strided.Matrix[T](a))
	s.ChoosesPivots()
}

type panel[T flame.Float] struct {
	a flame.Matrix[T]
	p []int
}

var panelHalves = flame.Plan{Variant: factorTilesVariant, Block: flame.Halve}

// Do halves the panel, and shares out the products between the halves. It ends on a copy with
// contiguous columns. How early that is made depends on the team, but changes no bits.
func (w panel[T]) Do(team *workers.Team) bool {
	switch raw := strided.Matrix[T](w.a); {
	case raw.RowStride() != 1 && raw.Cols() <= threshold.CopiedPanelCols(team.Size()) && move.FitsByColumns(raw):
		columns, buffer := borrowColumns(raw)
		defer buffer.Release()
		move.CopyWith(team, columns, raw)
		panel[T]{flame.Matrix[T](columns), w.p}.Do(team)
		move.CopyWith(team, raw, columns)
	case raw.Cols() > threshold.TilePanelCols:
		factorInTiles(tiles.AtOnce[T](team), w.a, w.p, &panelHalves)
	default:
		factor(w.a, w.p, nil)
	}
	return true
}

func factorUnpivotedByTiles[T flame.Float](a flame.Matrix[T], plan *flame.Plan) {
	team := tiles.Hire(tiles.Cube(a.Rows()) / 3)
	defer team.Dismiss()
	s := tiles.Begin(team, strided.Matrix[T](a), plan.Block)
	factorUnpivotedInTiles(s, a, plan)
	s.End()
}

var unpivotedHalves = flame.Plan{Variant: factorUnpivotedTilesVariant, Block: flame.Halve}

func factorUnpivotedTile[T flame.Float](s tiles.Schedule[T], a flame.Matrix[T]) {
	if a.Rows() > threshold.TileOrder {
		factorUnpivotedInTiles(s, a, &unpivotedHalves)
	} else {
		tiles.Task(s, unpivotedBlock[T]{a}, tiles.Cube(a.Rows()), strided.Matrix[T](a))
	}
}

type unpivotedBlock[T flame.Float] struct{ a flame.Matrix[T] }

func (w unpivotedBlock[T]) Do(*workers.Team) bool {
	factorUnpivoted(w.a, nil)
	return true
}
