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

	// open has the jobs under way. The first is the caller's, and its tasks posted the others.
	open      [OpenJobs]atomic.Pointer[posting]
	dismissed atomic.Bool
	present   atomic.Int64 // the goroutines that were started and have not left

	// Whoever waits watches news, which counts the events that may end a wait.
	news, sleepers atomic.Int64
	mutex          sync.Mutex
	awake          sync.Cond
}

// OpenJobs is the most jobs that a team shares at once. More would mean that everyone is busy anyway.
const OpenJobs = 16

// idleRounds is how long a goroutine with nothing to do watches for news before it sleeps:
// about 0.2 ms. A factorization would otherwise pay for a wake-up at every step.
const idleRounds, pollsPerRound = 256, 1024

// working counts the callers and the helpers of all teams.
var working struct {
	sync.Mutex
	callers, helpers int
}

// alone stands for every caller who found no processor free, and counts as working all the same.
var alone = &Team{size: 1}

// Hire returns a team of up to so many threads, the caller included. It starts only
// as many helpers as other calls have left processors for. The caller must defer [Team.Dismiss].
func Hire(threads int) *Team {
	if threads <= 1 {
		return nil
	}
	if r := recording.Load(); r != nil {
		return r.hire(threads)
	}
	procs, allowed := runtime.GOMAXPROCS(0), Threads()
	working.Lock()
	working.callers++
	helpers := max(0, min(threads-1, allowed-1-working.helpers, procs-working.callers-working.helpers))
	working.helpers += helpers
	working.Unlock()
	if helpers == 0 {
		return alone
	}
	t := &Team{size: 1 + helpers}
	t.awake.L = &t.mutex
	t.present.Store(int64(helpers + 1))
	for range helpers {
		go t.serve()
	}
	// The scheduler holds the newest goroutine back for its parent's processor,
	// and other processors sleep on it before they take it. Let that be no helper.
	go t.leave()
	return t
}

// Size returns the number of threads, the caller included.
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

// Dismiss returns when the helpers have left.
func (t *Team) Dismiss() {
	if t != nil {
		t.dismiss()
	}
}

func (t *Team) dismiss() {
	if t.recorder != nil {
		t.recorder.dismiss()
		return
	}
	if t != alone {
		t.dismissed.Store(true)
		t.announce()
		// A goroutine that no other processor has taken runs only once the caller sleeps.
		const briefly = idleRounds / 32
		for seen := t.news.Load(); t.present.Load() > 0; seen = t.news.Load() {
			t.await(seen, briefly)
		}
	}
	working.Lock()
	working.callers--
	working.helpers -= t.size - 1
	working.Unlock()
}

func (t *Team) serve() {
	defer t.leave()
	for seen := t.news.Load(); !t.dismissed.Load(); seen = t.news.Load() {
		if !t.help() {
			t.await(seen, idleRounds)
		}
	}
}

func (t *Team) leave() {
	if t.present.Add(-1) == 0 {
		t.announce()
	}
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
			t.await(seen, idleRounds)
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
func (t *Team) await(seen int64, rounds int) {
	for range rounds {
		for range pollsPerRound {
			if t.news.Load() != seen {
				return
			}
		}
		yieldProcessor()
	}
	t.mutex.Lock()
	t.sleepers.Add(1)
	for t.news.Load() == seen {
		t.awake.Wait()
	}
	t.sleepers.Add(-1)
	t.mutex.Unlock()
}
