package lu

import (
	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/internal/base/workers"
)

// pipeline hands the pieces of the right-looking variant to the threads.
// Its blocks do not depend on their number, so neither does the result.
type pipeline[T flame.Float] struct {
	a           flame.Matrix[T]
	p           []int
	size, steps int
}

func factorLookAhead[T flame.Float](a flame.Matrix[T], p []int, size int) {
	blocks := func(cols int) int { return (cols + size - 1) / size }
	steps := blocks(len(p))
	w := pipeline[T]{a, p, size, steps}
	workers.LookAhead(workers.Shape{Steps: steps, Blocks: steps + blocks(a.Cols()-len(p)), StepsInBlock: 1, Open: steps}, w)
	workers.Do(steps, w)
}

// columns returns block i. A wide matrix starts a new one after its last pivot.
func (w pipeline[T]) columns(i int) flame.Step {
	lo, end := i*w.size, len(w.p)
	if i >= w.steps {
		lo, end = end+(i-w.steps)*w.size, w.a.Cols()
	}
	return flame.Step{Lo: lo, Hi: min(lo+w.size, end)}
}

func (w pipeline[T]) Current(step int) { factorCurrent(w.a, w.p, w.columns(step)) }

func (w pipeline[T]) Later(step, block int) {
	if block > step {
		factorLater(w.a, w.p, w.columns(step), w.columns(block))
	}
}

// Run does what the later steps owe a block. It comes last, when nothing reads that any more.
func (w pipeline[T]) Run(block int) {
	for step := block + 1; step < w.steps; step++ {
		factorEarlier(w.a, w.p, w.columns(step), w.columns(block))
	}
}
