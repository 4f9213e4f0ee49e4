package workers

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync"
	"sync/atomic"
)

// staff is the helpers of a team. Only the caller touches its plain fields.
type staff struct {
	wanted, started int
	procs, allowed  int // GOMAXPROCS, and the cap on threads
	tasks           int // that the caller has run while helpers were missing

	dismissed atomic.Bool
	present   atomic.Int64 // the goroutines that were started and have not left
}

// working counts the callers and the helpers of all teams.
var working = struct {
	sync.Mutex
	callers, helpers int
	goroutines       []metrics.Sample
}{goroutines: []metrics.Sample{{Name: "/sched/goroutines/running:goroutines"}, {Name: "/sched/goroutines/runnable:goroutines"}}}

// leastCut is for how many threads a call cuts its work when others hold the processors, in case they finish first.
const leastCut = 4

// Hire returns a team of up to so many threads, the caller included. It starts only as many helpers as
// there are processors free, and the others once they are. The caller must defer [Team.Dismiss].
func Hire(threads int) *Team {
	if threads <= 1 {
		return nil
	}
	if r := recording.Load(); r != nil {
		return r.hire(threads)
	}
	allowed := Threads()
	if threads = min(threads, allowed); threads == 1 {
		return nil
	}
	t := new(Team)
	t.wanted, t.procs, t.allowed, t.awake.L = threads-1, runtime.GOMAXPROCS(0), allowed, &t.mutex
	working.Lock()
	working.callers++
	t.size = max(1+t.vacancies(), min(threads, leastCut))
	working.Unlock()
	t.recruit()
	return t
}

// vacancies returns how many more helpers other calls have left room for. It needs the lock of working.
func (s *staff) vacancies() int {
	return min(s.wanted-s.started, s.allowed-1-working.helpers, s.procs-working.callers-working.helpers)
}

// Insistent makes calls start helpers however busy the program is. Tests that wait for a helper set it.
var Insistent bool

// isSaturated reports whether goroutines are queuing for the processors. A helper would queue
// behind them, and the caller would wait for it, whole time slices. It needs the lock of working.
func isSaturated(procs int) bool {
	metrics.Read(working.goroutines)
	running, runnable := working.goroutines[0].Value, working.goroutines[1].Value
	return running.Kind() == metrics.KindUint64 && runnable.Kind() == metrics.KindUint64 &&
		running.Uint64() >= uint64(procs) && runnable.Uint64() > 0
}

func (t *Team) recruit() {
	working.Lock()
	helpers := t.vacancies()
	if helpers <= 0 || !Insistent && isSaturated(t.procs) {
		working.Unlock()
		return
	}
	working.helpers += helpers
	working.Unlock()

	panicsOnFault := debug.SetPanicOnFault(false) // the only way to read it
	debug.SetPanicOnFault(panicsOnFault)
	t.started += helpers
	t.present.Add(int64(helpers + 1))
	for range helpers {
		go t.serve(panicsOnFault)
	}
	// The scheduler holds the newest goroutine back for its parent's processor,
	// and other processors sleep on it before they take it. Let that be no helper.
	go t.leave()
}

// recruitNowAndThen is for the caller between tasks. It spares the locks that all calls share.
func (t *Team) recruitNowAndThen() {
	const everyTasks = 4
	if t.started < t.wanted {
		if t.tasks++; t.tasks%everyTasks == 1 {
			t.recruit()
		}
	}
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
	t.dismissed.Store(true)
	t.announce()
	// A goroutine that no other processor has taken runs only once the caller sleeps.
	const briefly = idlePolls / 64
	for seen := t.news.Load(); t.present.Load() > 0; seen = t.news.Load() {
		t.await(seen, briefly)
	}
	working.Lock()
	working.callers--
	working.helpers -= t.started
	working.Unlock()
}

func (t *Team) serve(panicsOnFault bool) {
	defer t.leave()
	debug.SetPanicOnFault(panicsOnFault)
	for seen := t.news.Load(); !t.dismissed.Load(); seen = t.news.Load() {
		if !t.help() {
			t.await(seen, idlePolls)
		}
	}
}

func (t *Team) leave() {
	if t.present.Add(-1) == 0 {
		t.announce()
	}
}
