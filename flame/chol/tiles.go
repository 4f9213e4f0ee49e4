package chol

import (
	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/tiles"
)

func factorByTiles[T flame.Float](a flame.Matrix[T], plan *flame.Plan) bool {
	team := tiles.Hire(tiles.Cube(a.Rows()) / 6)
	defer team.Dismiss()
	s := tiles.Begin(team, strided.Matrix[T](a), plan.Block)
	return factorInTiles(s, a, plan) && s.End()
}

var halves = flame.Plan{Variant: factorTilesVariant, Block: flame.Halve}

func factorTile[T flame.Float](s tiles.Schedule[T], a flame.Matrix[T]) bool {
	if a.Rows() > threshold.TileOrder {
		return factorInTiles(s, a, &halves)
	}
	return tiles.Task(s, diagonalBlock[T]{a}, tiles.Cube(a.Rows())/2, strided.Matrix[T](a))
}

type diagonalBlock[T flame.Float] struct{ a flame.Matrix[T] }

func (w diagonalBlock[T]) Do(*workers.Team) bool { return factor(w.a, nil) }
