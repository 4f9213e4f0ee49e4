package workers

import (
	"math"
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

const (
	// Waking a goroutine takes tens of microseconds, which a factorization
	// would pay at every step, so an idle one first polls for work, for about
	// half a millisecond. Counting polls, not time, keeps a thread that is
	// waiting for a processor awake until the system moves it to a free one.
	idlePolls     = 1 << 16
	pollsPerYield = 1 << 9
	// More jobs than this at once mean that the processors are busy anyway.
	openJobs = 8
)

// A slot offers the tasks of one job. Whoever claims a task may read job and
// tasks, because the slot is not reused until that task has ended.
type slot struct {
	taken      atomic.Bool
	age        atomic.Int64 // later jobs have larger values
	unclaimed  atomic.Int64 // in its low half; the high half tells one job from the next
	unfinished atomic.Int64
	job        box
	tasks      int
	done       chan struct{}
	rethrow    atomic.Pointer[func()]
	_          [64]byte // keeps slots on cache lines of their own
}

type worker struct {
	asleep atomic.Bool
	wake   chan int // the processor of the caller that wakes it
}

var (
	slots   [openJobs]slot
	clock   atomic.Int64
	allowed atomic.Int64 // workers that may take tasks
	// engaged counts the workers in a task, less the goroutines that wait in one.
	engaged atomic.Int64
	crew    atomic.Pointer[[]*worker]
	hiring  sync.Mutex
)

func run(tasks int, job box) {
	var s *slot
	helpers := Threads() - 1
	if helpers > 0 && tasks > 1 {
		s = freeSlot()
	}
	if s == nil {
		for task := range tasks {
			job.run(task, math.MaxInt64)
		}
		return
	}
	age := clock.Add(1)
	s.job, s.tasks = job, tasks
	s.age.Store(age)
	s.unfinished.Store(int64(tasks))
	if allowed.Load() != int64(helpers) {
		allowed.Store(int64(helpers))
	}
	s.unclaimed.Store(age<<32 | int64(tasks-1))
	call(helpers, tasks-1)
	s.runTask(0)
	for s.work(noRank) {
	}
	// Helping only later jobs means that waits never form a cycle.
	engaged.Add(-1)
	spin(age, noRank, func() bool { return s.unfinished.Load() == 0 })
	engaged.Add(1)
	<-s.done
	rethrow := s.rethrow.Swap(nil)
	s.job = nil
	s.taken.Store(false)
	if rethrow != nil {
		(*rethrow)()
	}
}

func freeSlot() *slot {
	for i := range slots {
		if s := &slots[i]; s.taken.CompareAndSwap(false, true) {
			if s.done == nil {
				s.done = make(chan struct{}, 1)
			}
			return s
		}
	}
	return nil
}

// noRank stands for a goroutine that is not an idle worker, and is always allowed.
const noRank = -1

// work runs one task, and reports false if none is left for a worker of this rank.
func (s *slot) work(rank int64) bool {
	for left := s.unclaimed.Load(); int32(left) > 0 && rank < allowed.Load(); left = s.unclaimed.Load() {
		if s.unclaimed.CompareAndSwap(left, left-1) {
			s.runTask(s.tasks - int(int32(left)))
			return true
		}
	}
	return false
}

func (s *slot) runTask(task int) {
	defer func() {
		if value := recover(); value != nil {
			rethrow := func() { panic(value) }
			s.rethrow.CompareAndSwap(nil, &rethrow)
		}
		if s.unfinished.Add(-1) == 0 {
			s.done <- struct{}{}
		}
	}()
	if s.rethrow.Load() == nil {
		s.job.run(task, s.age.Load())
	}
}

// await helps with jobs later than age until ready holds. What it waits for
// must be work that another goroutine has begun.
func await(age int64, ready func() bool) {
	engaged.Add(-1)
	defer engaged.Add(1)
	for spin(age, noRank, ready); !ready(); spin(age, noRank, ready) {
		time.Sleep(50 * time.Microsecond) // that goroutine may need this processor
	}
}

// help runs one task of a job later than age, and reports whether it found one.
func help(age, rank int64) bool {
	for i := range slots {
		if s := &slots[i]; int32(s.unclaimed.Load()) > 0 && s.age.Load() > age {
			engaged.Add(1)
			s.work(rank)
			engaged.Add(-1)
			return true
		}
	}
	return false
}

// spin helps with jobs later than age until stop holds or it has long been idle.
func spin(age, rank int64, stop func() bool) {
	for idle := 1; idle < idlePolls && !stop(); idle++ {
		switch {
		case help(age, rank):
			idle = 0
		case idle%(8*pollsPerYield) == 0:
			runtime.Gosched()
		case idle%pollsPerYield == 0:
			if yieldProcessor() && rank != noRank { // only a worker moves, and only between jobs
				leave(currentProcessor())
			}
		}
	}
}

// call wakes up to wanted of the first helpers workers.
func call(helpers, wanted int) {
	for _, w := range hire(helpers) {
		if wanted > 0 && w.asleep.Load() && w.asleep.CompareAndSwap(true, false) {
			w.wake <- currentProcessor()
			wanted--
		}
	}
}

// hire returns the first n workers, and starts those that are missing.
func hire(n int) []*worker {
	if hired := crew.Load(); hired != nil && len(*hired) >= n {
		return (*hired)[:n]
	}
	hiring.Lock()
	defer hiring.Unlock()
	var hired []*worker
	if old := crew.Load(); old != nil {
		hired = append(hired, *old...)
	}
	for len(hired) < n {
		w := &worker{wake: make(chan int, 1)}
		w.asleep.Store(true)
		go w.serve(int64(len(hired)))
		hired = append(hired, w)
	}
	crew.Store(&hired)
	return hired[:n]
}

// serve may miss a job that is posted just as it falls asleep. That costs only
// time, since the job's caller runs what nobody else claims.
func (w *worker) serve(rank int64) {
	for processor := range w.wake {
		leave(processor)
		spin(0, rank, func() bool { return rank >= allowed.Load() })
		w.asleep.Store(true)
	}
}
