package workers

import (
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
	b.sweep, b.steps = sweep, steps
	b.progress = slices.Grow(b.progress, blocks)[:blocks]
	clear(b.progress)
	b.finish(0)
	run(steps*blocks-steps*(steps+1)/2, b)
	*b = pipeline[S]{progress: b.progress[:0]}
	pool.Put(b)
	Do(steps, earlier[S]{sweep, steps})
}

type pipeline[S Sweep] struct {
	sweep    S
	steps    int
	progress []atomic.Int64 // the steps that each block has had
}

// decode numbers the calls of Later by step, and then by block.
func (p *pipeline[S]) decode(task int) (step, block int) {
	for ; task >= len(p.progress)-step-1; step++ {
		task -= len(p.progress) - step - 1
	}
	return step, step + 1 + task
}

func (p *pipeline[S]) ready(task int) bool {
	step, block := p.decode(task)
	return p.progress[step].Load() > int64(step) && p.progress[block].Load() == int64(step)
}

func (p *pipeline[S]) run(task int) {
	step, block := p.decode(task)
	p.sweep.Later(step, block)
	p.progress[block].Add(1)
	if block == step+1 && block < p.steps {
		p.finish(block)
	}
}

func (p *pipeline[S]) finish(step int) {
	p.sweep.Current(step)
	p.progress[step].Add(1)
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
