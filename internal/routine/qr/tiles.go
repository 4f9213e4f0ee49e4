package qr

import (
	"sync"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/driver/gemm"
	"github.com/goflame/goflame/internal/tiles"
)

// A sweep is the panels of a wide matrix that have been factored and are still being applied.
// Each holds a copy of its reflectors, so their number is bounded.
type sweep struct {
	a     matrix
	tau   []float64
	width int
	open  [4]panel
}

var sweeps = sync.Pool{New: func() any { return new(sweep) }}

// factorInTiles factors panels for as long as their width suits what is left of a. It returns the columns that are done.
func factorInTiles(team *workers.Team, a matrix, tau []float64) (done int) {
	w := sweeps.Get().(*sweep)
	w.a, w.tau, w.width = a, tau, threshold.QRBlock(a.Cols())
	s, steps := tiles.Begin(team, a, w.width), 0
	for ; done < len(tau) && threshold.QRBlock(a.Cols()-done) == w.width; steps++ {
		v := w.columns(steps)
		perColumn := 2 * float64(v.Rows()) * float64(v.Cols())
		tiles.Task(s, panelTask{w, steps}, perColumn*float64(v.Cols()), v)
		if steps >= len(w.open) {
			s.AlsoWrites(w.columns(steps - len(w.open)))
		}
		cols := 0
		s.Strips(a.Below(done).Beyond(done+v.Cols()), func(strip matrix) {
			tiles.Task(s, stripTask{w, steps, strip, cols < w.width}, perColumn*float64(strip.Cols()), strip, v)
			cols += strip.Cols()
		})
		done += v.Cols()
	}
	s.End()
	for i := range min(steps, len(w.open)) {
		w.open[i].finish(team)
	}
	*w = sweep{}
	sweeps.Put(w)
	return done
}

func (w *sweep) columns(step int) matrix {
	first := step * w.width
	return w.a.Below(first).Beyond(first).Left(min(w.width, len(w.tau)-first))
}

// A panelTask factors a panel, in the place of the oldest open one.
type panelTask struct {
	*sweep
	step int
}

func (t panelTask) Do(team *workers.Team) bool {
	p, first := &t.open[t.step%len(t.open)], t.step*t.width
	if t.step >= len(t.open) {
		p.finish(team)
	}
	*p = firstPanel(t.a.Below(first).Beyond(first), t.tau[first:])
	p.factor(team)
	return true
}

// A stripTask applies a panel to some columns. Their bits do not depend on how many there are.
type stripTask struct {
	*sweep
	step   int
	c      matrix
	urgent bool // the next panel waits for it
}

func (t stripTask) Do(team *workers.Team) bool {
	if !t.urgent {
		team = nil
	}
	p, most := &t.open[t.step%len(t.open)], threshold.QRStrip(t.width)
	for strip, strips := 0, (t.c.Cols()+most-1)/most; strip < strips; strip++ {
		lo, hi := workers.Cut(t.c.Cols(), 8, strips, strip)
		c := t.c.Left(hi).Beyond(lo)
		w, buffer := scratchLike(c, len(p.tau), c.Cols())
		gemm.Uniform(team, 1, p.top.T(), c, 0, w)
		tiles.AtOnce[float64](team).SolveLeft(flame.Matrix[float64](p.s).Lower(), flame.Matrix[float64](w))
		gemm.Uniform(team, -1, p.top, w, 1, c)
		buffer.Release()
	}
	return true
}
