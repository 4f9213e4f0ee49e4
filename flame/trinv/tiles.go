package trinv

import (
	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/internal/view"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/tiles"
)

func invertByTiles[T flame.Float](l flame.Triangular[T], plan *flame.Plan) {
	team := tiles.Hire(tiles.Cube(l.Rows()) / 6)
	defer team.Dismiss()
	s := tiles.Begin(team, view.Raw(l), plan.Block)
	invertInTiles(s, l, plan)
	s.End()
}

var halves = flame.Plan{Variant: invertTilesVariant, Block: flame.Halve}

func invertTile[T flame.Float](s tiles.Schedule[T], l flame.Triangular[T]) {
	if l.Rows() > threshold.TileOrder {
		invertInTiles(s, l, &halves)
	} else {
		tiles.Task(s, diagonalBlock[T]{l}, tiles.Cube(l.Rows())/2, view.Raw(l))
	}
}

type diagonalBlock[T flame.Float] struct{ l flame.Triangular[T] }

func (w diagonalBlock[T]) Do(*workers.Team) bool {
	invert(w.l, nil)
	return true
}
