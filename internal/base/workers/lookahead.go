package workers

import (
	"math"
	"slices"
	"sync/atomic"
)

// A Sweep is a loop over columns, with its body sorted by the block of columns
// that it writes. A call writes only one block, and reads only that and the
// columns of its step.
type Sweep interface {
	// Current does the work of a step on its own columns.
	Current(step int)
	// Later does the work of a step on what a block has to the right of those.
	Later(step, block int)
}

// A Shape says how a sweep is cut.
type Shape struct {
	Steps, Blocks int
	StepsInBlock  int // the steps take the first blocks, so many each
	// Open is the most steps that may have begun and not ended.
	Open int
}

// LookAhead runs a sweep. A step starts as soon as its own block is up to date,
// while other threads still apply the step before, and no thread waits at the
// end of a step. The calls that write any one block keep their order, so the
// result is that of the plain loop.
func LookAhead[S Sweep](shape Shape, sweep S) {
	b, pool := borrow[pipeline[S]]()
	b.sweep, b.Shape, b.lanes = sweep, shape, min(Threads(), shape.Blocks)
	b.blocks = slices.Grow(b.blocks, shape.Blocks)[:shape.Blocks]
	for i := range b.blocks {
		b.blocks[i].state.Store(0)
		b.blocks[i].lane.Store(int64(i % b.lanes))
	}
	run(b.lanes, b)
	*b = pipeline[S]{blocks: b.blocks[:0]}
	pool.Put(b)
}

// A pipeline has one task, a lane, for each thread. Any lane can do all the
// work, but a block stays with one lane, and so in one core's cache, until
// another runs out of work.
type pipeline[S Sweep] struct {
	Shape
	sweep    S
	lanes    int
	blocks   []columns
	finished atomic.Int64 // the steps whose Current has ended
	failed   atomic.Bool
}

type columns struct{ state, lane atomic.Int64 }

// A block's state counts perStep for each step that it has had.
const (
	busy    = 1
	begun   = 2 // the next step is its own, and has had its Current
	perStep = 4
)

func (p *pipeline[S]) needsCurrent(block, state int) bool {
	return state/perStep/p.StepsInBlock == block && state&begun == 0
}

func (p *pipeline[S]) run(lane int, age int64) {
	failed := true
	defer func() { p.failed.CompareAndSwap(false, failed) }()
	for {
		var block, state int
		var more bool
		found := func() bool {
			block, state, more = p.next(lane)
			return block >= 0 || !more
		}
		if !found() {
			await(age, found)
		}
		if block < 0 {
			failed = false
			return
		}
		if b, step := &p.blocks[block], state/perStep; b.state.CompareAndSwap(int64(state), int64(state+busy)) {
			b.lane.Store(int64(lane))
			if p.needsCurrent(block, state) {
				p.sweep.Current(step)
				p.finished.Add(1)
				b.state.Store(int64(state + begun))
			} else {
				p.sweep.Later(step, block)
				b.state.Store(int64((step + 1) * perStep))
			}
		}
	}
}

// next returns the block that a lane should work on, or −1 if none is ready,
// and reports whether work is left. A lane prefers its own blocks: the one that
// the next step waits for, and then the one furthest behind.
func (p *pipeline[S]) next(lane int) (block, state int, more bool) {
	if p.failed.Load() {
		return -1, 0, false
	}
	finished, oldest, best := int(p.finished.Load()), p.Steps, math.MaxInt
	isOver := func(block, had int) bool { return had >= min(p.Steps, (block+1)*p.StepsInBlock) }
	for i := range p.blocks {
		if had := int(p.blocks[i].state.Load()) / perStep; !isOver(i, had) {
			oldest = min(oldest, had)
		}
	}
	block = -1
	for i := range p.blocks {
		own := int(p.blocks[i].state.Load())
		had := own / perStep
		ready := had < finished
		if p.needsCurrent(i, own) {
			ready = had-oldest < p.Open
		}
		if !ready || own&busy != 0 || isOver(i, had) {
			continue
		}
		rank := had + 1
		if i == finished/p.StepsInBlock {
			rank = 0
		}
		if p.blocks[i].lane.Load() != int64(lane) {
			rank += p.Steps + 1
		}
		if rank < best {
			block, state, best = i, own, rank
		}
	}
	return block, state, oldest < p.Steps
}
