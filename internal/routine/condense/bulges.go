package condense

import (
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/kernel"
	"github.com/goflame/goflame/internal/routine/workspace"
)

// bulges is the product of the reflectors that chase a band of order n, from one side.
//
// A reflector shares no rows with those of later sweeps on deeper levels. So the way back may take one level
// at a time, from its last sweep to its first, and the rows that it works on then slide up through the first cache.
type bulges struct {
	n       int
	bundles []float64 // in the order of the way back
}

const bulgeRows = width + kernel.Bundle - 1

// onLevel returns the number of bundles on a level.
func (b bulges) onLevel(level int) int {
	return (b.n - 2 - level*width + kernel.Bundle - 1) / kernel.Bundle
}

// before returns the number on all earlier levels. The width holds whole bundles, so that is an arithmetic series.
func (b bulges) before(level int) int { return level * (b.onLevel(0) + b.onLevel(level-1)) / 2 }

func bulgesSize(n int, wanted bool) int {
	if !wanted {
		return 0
	}
	b := bulges{n: n}
	return workspace.VectorSize(b.before(levels(n, 0)) * bundleSize(bulgeRows))
}

func takeBulges(room *workspace.Room, n int, wanted bool) bulges {
	return bulges{n, room.Vector(bulgesSize(n, wanted))}
}

func (b bulges) areKept() bool { return len(b.bundles) > 0 }

// bundle returns the ith of a level, counted from its first sweep.
func (b bulges) bundle(level, i int) bundle {
	size := bundleSize(bulgeRows)
	return b.bundles[(b.before(level+1)-1-i)*size:][:size]
}

// add keeps a reflector, if any are kept. Those of a level must come in the order of their sweeps.
func (b bulges) add(sweep, level int, v []float64, tau float64) {
	if !b.areKept() {
		return
	}
	to, j := b.bundle(level, sweep/kernel.Bundle), sweep%kernel.Bundle
	if j == 0 {
		move.Clear(to)
	}
	// The last reflector of a level has two elements.
	if to.set(j, v, tau); j == kernel.Bundle-1 || len(v) == 2 {
		to.couple()
	}
}

// expand sets dst to the product times basisᵀ.
func (b bulges) expand(dst, basis matrix) {
	n := float64(b.n)
	strips := (b.n + threshold.ReflectStrip - 1) / threshold.ReflectStrip
	workers.Spread(workers.Share(n*n*n, threshold.ThreadProducts), strips, wayBack{b, dst, basis.T()})
}

// A wayBack takes strips of columns from src through all the bulges, to dst.
type wayBack struct {
	bulges
	dst, src matrix
}

func (w wayBack) Run(strip int) {
	first := strip * threshold.ReflectStrip
	cols := min(threshold.ReflectStrip, w.n-first)
	room, loan := workspace.New(nil, workspace.MatrixSize(w.n, cols))
	defer loan.Release()
	c := room.ZeroMatrix(w.n, cols)
	move.Copy(c, w.src.Block(0, first, w.n, cols))
	for level := range levels(w.n, 0) {
		for i := w.onLevel(level) - 1; i >= 0; i-- {
			w.bundle(level, i).apply(c.Below(1 + level*width + i*kernel.Bundle))
		}
	}
	move.Copy(w.dst.Block(0, first, w.n, cols), c)
}
