package operation

import (
	"math/rand/v2"
	"time"
)

const (
	// A batch of small calls hides the cost of reading the clock, and stays in the nearest cache.
	batchElements, batchCalls = 2 << 10, 128
	// Calls start from many different matrices, or the processor would learn their pivots.
	startElements, fewestStarts, mostStarts = 32 << 10, 3, 1024

	lineElements = 8
)

// A Workload is a supply of operands of one size. All who are timed on it use
// the same memory, so that none is luckier in its placement.
type Workload struct {
	batch  []Operands
	room   []float64 // holds the X of each call in batch, stride apart
	stride int
	starts []Dense
	next   int
}

// Workload draws operands for size n, the same ones every time.
func (s Shape) Workload(n int) *Workload {
	rnd := rand.New(rand.NewPCG(87, uint64(n)))
	draw := func(maker Maker) *Dense {
		if maker == nil {
			return nil
		}
		operand := maker(n, rnd)
		return &operand
	}
	a, b, x := draw(s.A), draw(s.B), draw(s.X)
	w := &Workload{starts: []Dense{*x}}
	size := len(x.Data)
	for len(w.starts) < min(max(startElements/size, fewestStarts), mostStarts) {
		w.starts = append(w.starts, s.X(n, rnd))
	}
	padded := (size + lineElements - 1) / lineElements * lineElements
	w.batch = make([]Operands, min(max(batchElements/padded, 1), batchCalls))
	w.room, w.stride = make([]float64, len(w.batch)*padded), padded
	for i := range w.batch {
		w.batch[i] = Operands{
			N: n, A: a, B: b,
			X:      over(x.Rows(), x.Cols(), w.room[i*padded:][:size]),
			Pivots: make([]int, min(x.Rows(), x.Cols())),
		}
	}
	return w
}

// restore gives x its next starting value, and returns that.
func (w *Workload) restore(x *Operands) Dense {
	start := w.starts[w.next]
	w.next = (w.next + 1) % len(w.starts)
	copy(x.X.Data, start.Data)
	return start
}

// Time returns how long a number of calls take, each on fresh operands.
// Restoring the operands does not count.
func (w *Workload) Time(run func(*Operands), calls int) time.Duration {
	return w.time(Entrant{Run: run}, calls)
}

func (w *Workload) time(e Entrant, calls int) (spent time.Duration) {
	for ; calls > 0; calls -= len(w.batch) {
		batch := w.batch[:min(calls, len(w.batch))]
		for i := range batch {
			w.restore(&batch[i])
		}
		spent += e.time(Batch{batch, w.room, w.stride})
	}
	return spent
}

// Burst is Turn for a plain function.
func (w *Workload) Burst(run func(*Operands), length time.Duration, awake func()) float64 {
	return w.Turn(Entrant{Run: run}, length, awake)
}

// Turn makes calls for about the given time, and returns the seconds that one takes.
// It calls awake after the first, which has woken whatever threads take part.
func (w *Workload) Turn(e Entrant, length time.Duration, awake func()) (seconds float64) {
	e.host(func() { seconds = w.turn(e, length, awake) })
	return seconds
}

func (w *Workload) turn(e Entrant, length time.Duration, awake func()) float64 {
	// The first third warms the caches. Steps start small, in case a whole batch would take too long.
	step, warming := 1, time.Duration(0)
	for first := true; warming <= length/3; first = false {
		spent := w.time(e, step)
		if first {
			awake()
		}
		if spent >= length {
			return spent.Seconds() / float64(step)
		}
		warming += spent
		step = min(2*step, len(w.batch))
	}
	spent, calls := time.Duration(0), 0
	for spent <= length*2/3 {
		spent += w.time(e, step)
		calls += step
		step = min(2*step, len(w.batch))
	}
	return spent.Seconds() / float64(calls)
}
