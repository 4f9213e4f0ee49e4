package ttmm

import (
	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/tiles"
)

func multiplyByTiles[T flame.Float](l flame.Matrix[T], plan *flame.Plan) {
	team := tiles.Hire(tiles.Cube(l.Rows()) / 6)
	defer team.Dismiss()
	s := tiles.Begin(team, strided.Matrix[T](l), plan.Block)
	multiplyInTiles(s, l, plan)
	s.End()
}

var halves = flame.Plan{Variant: multiplyTilesVariant, Block: flame.Halve}

func multiplyTile[T flame.Float](s tiles.Schedule[T], l flame.Matrix[T]) {
	if l.Rows() > threshold.TileOrder {
		multiplyInTiles(s, l, &halves)
	} else {
		tiles.Task(s, diagonalBlock[T]{l}, tiles.Cube(l.Rows())/2, strided.Matrix[T](l))
	}
}

type diagonalBlock[T flame.Float] struct{ l flame.Matrix[T] }

func (w diagonalBlock[T]) Do(*workers.Team) bool {
	multiply(w.l, nil)
	return true
}
