// Package tiles runs the statements of a factorization as their dependences allow.
//
// A loop gives its statements to a [Schedule] in the usual order. That cuts each
// into tasks on tiles of the matrix, finds from the tiles which task must wait for
// which, and lets a team run them. So a step begins as soon as its own tiles are up to
// date, while other threads still finish the steps before.
//
// How finely a statement is cut depends on the team, but no element's arithmetic
// does. One thread runs each statement whole and at once, and gets the same bits.
package tiles

import (
	"cmp"
	"math"
	"sync"
	"sync/atomic"

	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
)

// A Schedule takes statements on the blocks of one matrix, whose strides must be positive.
type Schedule[T strided.Float] struct {
	team    *workers.Team
	pending *pending[T] // nil if statements run at once
}

// A Work is the body of a task. It may share its own work out to the team.
type Work interface {
	// Do reports false if the factorization cannot go on. The later tasks, which
	// must all depend on this one, are then left out.
	Do(team *workers.Team) (ok bool)
}

type pending[T strided.Float] struct {
	team     *workers.Team
	graph    workers.Graph
	works    []Work
	cells    cells[T]
	step     int          // how many columns the next step takes
	pivots   int          // the last task that chose any, or −1
	failedAt atomic.Int64 // tasks after this one are left out
}

// spare keeps the memory of finished schedules, by precision. No task starts until the
// last is known, and fresh memory would double that time.
var spare [2]sync.Pool

// Hire returns the team for a factorization of so many multiplications. The caller must dismiss it.
func Hire(multiplications float64) *workers.Team {
	return workers.Hire(workers.Share(multiplications, threshold.ThreadProducts))
}

// Cube returns n³, for costs.
func Cube(n int) float64 { return float64(n) * float64(n) * float64(n) }

// Begin returns a schedule for a matrix that is swept in steps of the given size, or of 0 for halves.
func Begin[T strided.Float](team *workers.Team, whole strided.Matrix[T], step int) Schedule[T] {
	if team.Size() == 1 {
		return Schedule[T]{}
	}
	p, ok := spare[strided.Size[T]()/8].Get().(*pending[T])
	if !ok {
		p = new(pending[T])
	}
	p.team, p.step, p.pivots = team, cmp.Or(step, threshold.TileOrder), -1
	p.cells.reset(whole, step)
	p.failedAt.Store(math.MaxInt64)
	return Schedule[T]{team, p}
}

// AtOnce returns a schedule that shares each statement out to a team and waits for it.
// That is how a task does its own work in parallel.
func AtOnce[T strided.Float](team *workers.Team) Schedule[T] { return Schedule[T]{team: team} }

// End runs what is pending, and reports whether every task succeeded.
func (s Schedule[T]) End() (ok bool) {
	if s.pending == nil {
		return true
	}
	p := s.pending
	p.graph.Run(s.team, p)
	ok = p.failedAt.Load() == math.MaxInt64
	p.graph.Reset()
	for i := range p.works {
		p.works[i] = nil
	}
	p.team, p.works, p.cells.whole = nil, p.works[:0], strided.Matrix[T]{}
	spare[strided.Size[T]()/8].Put(p)
	return ok
}

func (p *pending[T]) Run(task int) {
	if int64(task) < p.failedAt.Load() && !p.works[task].Do(p.team) {
		p.failedAt.Store(int64(task))
	}
}

// Task gives the schedule work that writes one block, reads some others, and costs as
// much as so many multiplications in a large product. It reports false if it ran at once and failed.
func Task[T strided.Float, W Work](s Schedule[T], work W, cost float64, written strided.Matrix[T], read ...strided.Matrix[T]) (ok bool) {
	if s.pending == nil {
		return work.Do(s.team)
	}
	s.pending.add(work, cost, written, read...)
	return true
}

func (p *pending[T]) add(work Work, cost float64, written strided.Matrix[T], read ...strided.Matrix[T]) {
	task := p.graph.Add(cost)
	p.works = append(p.works, work)
	for _, block := range read {
		p.cells.read(&p.graph, task, block)
	}
	p.cells.write(&p.graph, task, written)
}

// AlsoWrites adds a block to what the newest task writes.
func (s Schedule[T]) AlsoWrites(block strided.Matrix[T]) {
	if p := s.pending; p != nil {
		p.cells.write(&p.graph, len(p.works)-1, block)
	}
}

// ChoosesPivots says that the newest task writes the pivots of the next [Schedule.Permute].
func (s Schedule[T]) ChoosesPivots() {
	if p := s.pending; p != nil {
		p.afterPivots()
		p.pivots = len(p.works) - 1
	}
}

func (p *pending[T]) afterPivots() {
	if p.pivots >= 0 {
		p.graph.After(p.pivots)
	}
}
