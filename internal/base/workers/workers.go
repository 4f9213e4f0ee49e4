// Package workers spreads the tasks of a job over a pool of goroutines.
//
// The caller always works on its own job, so a job finishes even if no worker
// ever comes. Jobs may nest. Workers start on demand, spin briefly between jobs
// and then sleep.
package workers

import (
	"os"
	"runtime"
	"strconv"
	"sync"
	"sync/atomic"
)

// A Job is a number of tasks that may run in any order, or at once.
type Job interface{ Run(task int) }

var limit atomic.Int64

func init() {
	value := os.Getenv("GOFLAME_THREADS")
	if n, err := strconv.Atoi(value); err == nil && n >= 0 {
		SetLimit(n)
	} else if value != "" {
		os.Stderr.WriteString("goflame: ignoring GOFLAME_THREADS=" + value + ": it must be a number, 0 or more\n")
	}
}

// SetLimit caps Threads at n, or lifts the cap if n is 0, and returns the previous cap.
func SetLimit(n int) int { return int(limit.Swap(int64(n))) }

// Threads returns how many goroutines may work on one job, the caller included.
func Threads() int {
	threads := runtime.GOMAXPROCS(0)
	if n := int(limit.Load()); n > 0 {
		return min(threads, n)
	}
	return threads
}

// Share returns how many threads to use on an amount of work, given the least
// amount that pays for a thread. Busy workers do not count, so the answer
// varies, and must not change a result.
func Share(work, grain float64) int {
	if work < 2*grain {
		return 1
	}
	threads := Threads()
	return int(min(work/grain, float64(min(max(threads-int(engaged.Load()), 1), threads))))
}

// Cut returns the bounds of piece i when n is cut into nearly equal pieces at multiples of unit.
func Cut(n, unit, pieces, i int) (lo, hi int) {
	units := (n + unit - 1) / unit
	bound := func(i int) int { return min(n, (units/pieces*i+min(i, units%pieces))*unit) }
	return bound(i), bound(i + 1)
}

// Do runs tasks 0 to tasks−1 of job and waits for them. If a task panics, Do
// drops those that have not started and panics with the same value.
func Do[J Job](tasks int, job J) {
	if tasks == 1 {
		job.Run(0)
		return
	}
	b, pool := borrow[independent[J]]()
	b.job = job
	run(tasks, b)
	*b = independent[J]{}
	pool.Put(b)
}

// A box is a job on the heap, where other goroutines can reach it.
type box interface {
	// A task that has to wait passes the job's age to await.
	run(task int, age int64)
}

type independent[J Job] struct{ job J }

func (b *independent[J]) run(task int, _ int64) { b.job.Run(task) }

var boxes sync.Map // from a nil pointer of a box type to a *sync.Pool of them

// borrow recycles boxes, so that a call allocates nothing.
func borrow[B any, P interface {
	*B
	box
}]() (P, *sync.Pool) {
	entry, ok := boxes.Load(P(nil))
	if !ok {
		entry, _ = boxes.LoadOrStore(P(nil), new(sync.Pool))
	}
	pool := entry.(*sync.Pool)
	if b, ok := pool.Get().(P); ok {
		return b, pool
	}
	return new(B), pool
}
