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
	workers.LookAhead(steps, steps+blocks(a.Cols()-len(p)), pipeline[T]{a, p, size, steps})
}

// columns returns block i. A wide matrix starts a new one after its last pivot.
func (w pipeline[T]) columns(i int) flame.Step {
	lo, end := i*w.size, len(w.p)
	if i >= w.steps {
		lo, end = end+(i-w.steps)*w.size, w.a.Cols()
	}
	return flame.Step{Lo: lo, Hi: min(lo+w.size, end)}
}

func (w pipeline[T]) Current(step int)      { factorCurrent(w.a, w.p, w.columns(step)) }
func (w pipeline[T]) Later(step, block int) { factorLater(w.a, w.p, w.columns(step), w.columns(block)) }
func (w pipeline[T]) Earlier(step, block int) {
	factorEarlier(w.a, w.p, w.columns(step), w.columns(block))
}
