package routine

import (
	"iter"
	"math/rand/v2"
	"slices"
	"time"
)

// A Workload is a batch of operands for one call. Both libraries use the same memory.
type Workload interface {
	// Turn makes calls for about the given time, and returns the seconds that one takes.
	// Restoring the operands does not count.
	Turn(lib *Library, length time.Duration) float64
	// Results makes one call, and yields its operands and what it returned.
	Results(lib *Library) iter.Seq[complex128]
}

type number interface {
	float32 | float64 | complex64 | complex128
}

// operands has three random matrices without gaps between their rows. If A is square, it is symmetric and definite.
type operands[E number] struct {
	flags
	sizes
	alpha, beta   E
	a, b, c, u, v []E // u and v are vectors
	pivots        []int
	result        E
	*room[E]
}

// room is what a routine only writes.
type room[E number] struct {
	p, q, r, work []E
	iwork         []int
}

type workload[E number] struct {
	run           func(*Library, *operands[E])
	batch, starts []operands[E]
	next          int
}

// A batch of small calls hides the cost of reading the clock, and stays in the nearest cache.
// Thin operands take so little time for their size that they need leastCalls.
const batchElements, batchCalls, leastCalls = 512, 64, 16

// Where branches depend on the operands, batches start from many sets of them in turn, or the processor would learn those.
const startingSets, startingElements = 32, 1 << 17

func draw[E number](l layout, s sizes, f flags, prepare func(*operands[E]), run func(*Library, *operands[E])) Workload {
	if f.oneColumn {
		s.n = 1
	}
	var lengths [len(l)]int
	for i, operand := range l {
		rows, cols := s.of(operand)
		lengths[i] = rows * cols
	}
	elements, longest := slices.Max(lengths[:]), max(s.m, s.n, s.k)
	rnd := rand.New(rand.NewPCG(87, uint64(longest)))
	random := func(length int) []E {
		x := make([]E, length)
		for i := range x {
			x[i] = narrow[E](complex(rnd.Float64()-0.5, rnd.Float64()-0.5))
		}
		return x
	}
	shared := &room[E]{make([]E, elements), make([]E, elements), make([]E, elements), make([]E, 8*elements+200*longest+5000), make([]int, longest)}
	w := &workload[E]{run: run}
	calls := min(max(batchElements/elements, 1), batchCalls)
	if thin := min(s.m, s.n, s.k) <= 4 && !f.oneColumn; thin && elements <= batchElements {
		calls = max(calls, leastCalls)
	}
	starts := calls
	if f.branches {
		starts = min(calls*startingSets, max(startingElements/elements, 1))
	}
	for range starts {
		x := operands[E]{flags: f, sizes: s, alpha: 1, room: shared}
		x.a, x.b, x.c, x.u, x.v, x.pivots = random(lengths[0]), random(lengths[1]), random(lengths[2]), random(longest), random(longest), rnd.Perm(s.m)
		for i, n := 0, s.m; i < n && lengths[0] == n*n; i++ {
			for j := range i {
				x.a[j*n+i] = x.a[i*n+j]
			}
			x.a[i*n+i] += narrow[E](complex(float64(n), 0))
		}
		if f.scaled {
			x.alpha, x.beta = narrow[E](0.75+0.5i), narrow[E](0.25-0.5i)
		}
		if prepare != nil {
			prepare(&x)
		}
		w.starts = append(w.starts, x)
	}
	for _, x := range w.starts[:calls] {
		x.a, x.b, x.c, x.u, x.v, x.pivots = slices.Clone(x.a), slices.Clone(x.b), slices.Clone(x.c), slices.Clone(x.u), slices.Clone(x.v), slices.Clone(x.pivots)
		w.batch = append(w.batch, x)
	}
	return w
}

func (w *workload[E]) restore() {
	for i := range w.batch {
		x, start := &w.batch[i], &w.starts[w.next]
		w.next = (w.next + 1) % len(w.starts)
		copy(x.a, start.a)
		copy(x.b, start.b)
		copy(x.c, start.c)
		copy(x.u, start.u)
		copy(x.v, start.v)
		copy(x.pivots, start.pivots)
	}
}

func (w *workload[E]) time(lib *Library) time.Duration {
	w.restore()
	start := time.Now()
	for i := range w.batch {
		w.run(lib, &w.batch[i])
	}
	return time.Since(start)
}

// The first batch warms the caches. Of the others the fastest counts, since noise only adds.
func (w *workload[E]) Turn(lib *Library, length time.Duration) float64 {
	least := w.time(lib)
	for spent := least; spent < length; {
		once := w.time(lib)
		least, spent = min(least, once), spent+max(once, 1)
	}
	return least.Seconds() / float64(len(w.batch))
}

func (w *workload[E]) Results(lib *Library) iter.Seq[complex128] {
	return func(yield func(complex128) bool) {
		w.next = 0
		w.restore()
		x := &w.batch[0]
		w.run(lib, x)
		for _, part := range [][]E{x.a, x.b, x.c, x.u, x.v, {x.result}} {
			for _, e := range part {
				if !yield(widen(e)) {
					return
				}
			}
		}
	}
}

// narrow returns z as an E, which for a real E is its real part.
func narrow[E number](z complex128) (e E) {
	switch p := any(&e).(type) {
	case *float32:
		*p = float32(real(z))
	case *float64:
		*p = real(z)
	case *complex64:
		*p = complex64(z)
	case *complex128:
		*p = z
	}
	return e
}

func widen[E number](e E) complex128 {
	switch v := any(e).(type) {
	case float32:
		return complex(float64(v), 0)
	case float64:
		return complex(v, 0)
	case complex64:
		return complex128(v)
	}
	return any(e).(complex128)
}
