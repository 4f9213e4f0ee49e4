package workers

import (
	"math"
	"slices"
	"sync/atomic"
)

// A Sweep is a loop over blocks of columns, with its body sorted by the columns
// that it writes. A call writes only the block that it is given, and reads only
// that and the block of its step.
type Sweep interface {
	// Current does the work of a step on its own block.
	Current(step int)
	// Later does the work of a step on one block to its right.
	Later(step, block int)
	// Earlier does the work of a step on one block to its left.
	Earlier(step, block int)
}

// LookAhead runs a sweep whose steps are the first of its blocks. A step starts
// as soon as its own block is up to date, while other threads still apply the
// step before, and no thread waits at the end of a step. The calls that write
// any one block keep their order, so the result is that of the plain loop.
func LookAhead[S Sweep](steps, blocks int, sweep S) {
	b, pool := borrow[pipeline[S]]()
	b.sweep, b.steps, b.lanes = sweep, steps, min(Threads(), blocks)
	b.blocks = slices.Grow(b.blocks, blocks)[:blocks]
	for i := range b.blocks {
		b.blocks[i].state.Store(0)
		b.blocks[i].lane.Store(int64(i % b.lanes))
	}
	run(b.lanes, b)
	*b = pipeline[S]{blocks: b.blocks[:0]}
	pool.Put(b)
	Do(steps, earlier[S]{sweep, steps})
}

// A pipeline has one task, a lane, for each thread. Any lane can do all the
// work, but a block stays with one lane, and so in one core's cache, until
// another runs out of work.
type pipeline[S Sweep] struct {
	sweep        S
	steps, lanes int
	blocks       []columns
	finished     atomic.Int64 // the steps whose Current has ended
	failed       atomic.Bool
}

type columns struct {
	state atomic.Int64 // twice the steps that the block has had, plus 1 while it is having one
	lane  atomic.Int64
}

func (p *pipeline[S]) run(lane int, age int64) {
	failed := true
	defer func() { p.failed.CompareAndSwap(false, failed) }()
	for {
		var block, step int
		var more bool
		found := func() bool {
			block, step, more = p.next(lane)
			return block >= 0 || !more
		}
		if !found() {
			await(age, found)
		}
		if block < 0 {
			failed = false
			return
		}
		if b := &p.blocks[block]; b.state.CompareAndSwap(int64(2*step), int64(2*step+1)) {
			b.lane.Store(int64(lane))
			if step == block {
				p.sweep.Current(step)
				p.finished.Add(1)
			} else {
				p.sweep.Later(step, block)
			}
			b.state.Add(1)
		}
	}
}

// next returns the block that a lane should work on, or −1 if none is ready,
// and reports whether work is left. A lane prefers its own blocks: the one that
// the next step waits for, and then the one furthest behind.
func (p *pipeline[S]) next(lane int) (block, step int, more bool) {
	if p.failed.Load() {
		return -1, 0, false
	}
	finished, best := int(p.finished.Load()), math.MaxInt
	block, more = -1, finished < p.steps
	for i := finished; i < len(p.blocks); i++ {
		state := int(p.blocks[i].state.Load())
		had := state / 2
		more = more || had < p.steps
		if state%2 == 1 || had >= p.steps || had >= finished && (had != i || i != finished) {
			continue
		}
		rank := had + 1
		if i == finished {
			rank = 0
		}
		if p.blocks[i].lane.Load() != int64(lane) {
			rank += p.steps + 1
		}
		if rank < best {
			block, step, best = i, had, rank
		}
	}
	return block, step, more
}

// earlier runs last, when nothing reads the finished blocks any more.
type earlier[S Sweep] struct {
	sweep S
	steps int
}

func (e earlier[S]) Run(block int) {
	for step := block + 1; step < e.steps; step++ {
		e.sweep.Earlier(step, block)
	}
}
