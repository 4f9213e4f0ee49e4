package workers

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// A Team is a caller and its helpers. The nil Team is a caller who works alone.
type Team struct {
	size     int
	recorder *recorder
	staff

	// open has the jobs under way. The first is the caller's, and its tasks posted the others.
	open [OpenJobs]atomic.Pointer[posting]

	// Whoever waits watches news, which counts the events that may end a wait.
	news, sleepers atomic.Int64
	mutex          sync.Mutex
	awake          sync.Cond
}

// OpenJobs is the most jobs that a team shares at once. More would mean that everyone is busy anyway.
const OpenJobs = 16

// A goroutine with nothing to do watches for news for about 0.2 ms before it sleeps, or a factorization
// would pay for a wake-up at every step. It yields its processor after about 10 µs, and then
// ever more rarely, because on a busy machine each yield may lose it a time slice.
const idlePolls, firstYield = 1 << 19, 1 << 15

// Size returns the number of threads to cut work for, the caller included. Fewer may come, or more.
func (t *Team) Size() int {
	if t == nil {
		return 1
	}
	return t.size
}

// Share is like the function [Share], for threads that are running already.
func (t *Team) Share(work, grain float64) int {
	if t == nil {
		return 1
	}
	return int(max(1, min(work/grain, float64(t.size))))
}

// help runs one task, if there is any. Inner jobs come first, since a task is waiting for each.
func (t *Team) help() bool {
	for i := range t.open {
		if p := t.open[(i+1)%OpenJobs].Load(); p != nil && p.work(t) {
			return true
		}
	}
	return false
}

// run posts a job, works on it, and waits for its end.
func (t *Team) run(p *posting) {
	if t.recorder != nil {
		t.recorder.run(p)
		return
	}
	slot := 0
	for slot < OpenJobs && !t.open[slot].CompareAndSwap(nil, p) {
		slot++
	}
	t.announce()
	for seen := t.news.Load(); !p.isOver(); seen = t.news.Load() {
		// The owner of an inner job takes up nothing else, which might keep its own task waiting.
		if worked := slot == 0 && t.help() || p.work(t); !worked {
			t.await(seen, idlePolls)
		} else if slot == 0 && !p.isOver() {
			t.recruitNowAndThen()
		}
	}
	if slot < OpenJobs {
		t.open[slot].Store(nil)
	}
	if rethrow := p.rethrow.Load(); rethrow != nil {
		(*rethrow)()
	}
}

func (t *Team) announce() {
	t.news.Add(1)
	if t.sleepers.Load() > 0 {
		t.mutex.Lock()
		t.awake.Broadcast()
		t.mutex.Unlock()
	}
}

// await returns once there has been news since seen.
func (t *Team) await(seen int64, polls int) {
	if t.procs > runtime.NumCPU() {
		polls = 0 // they would take a processor from the thread that is waited for
	}
	for done := range polls {
		if t.news.Load() != seen {
			return
		}
		if done >= firstYield && done&(done-1) == 0 {
			yieldProcessor()
		}
	}
	t.mutex.Lock()
	t.sleepers.Add(1)
	for t.news.Load() == seen {
		t.awake.Wait()
	}
	t.sleepers.Add(-1)
	t.mutex.Unlock()
}
