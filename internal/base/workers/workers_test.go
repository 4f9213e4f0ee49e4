package workers

import (
	"fmt"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

type jobFunc func(task int)

func (f jobFunc) Run(task int) { f(task) }

func eachProcs(t *testing.T, test func(t *testing.T, procs int)) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, procs := range []int{1, 2, 5, 64} {
		runtime.GOMAXPROCS(procs)
		t.Run(fmt.Sprint(procs), func(t *testing.T) { test(t, procs) })
	}
}

func TestNestedJobsOfManyCallers(t *testing.T) {
	eachProcs(t, func(t *testing.T, _ int) {
		var callers sync.WaitGroup
		for range 16 {
			callers.Go(func() {
				for range 20 {
					var runs [7][9]int
					Do(len(runs), jobFunc(func(i int) { Do(len(runs[i]), jobFunc(func(j int) { runs[i][j]++ })) }))
					for _, row := range runs {
						if slices.Min(row[:]) != 1 || slices.Max(row[:]) != 1 {
							t.Errorf("tasks ran %v times", row)
						}
					}
				}
			})
		}
		callers.Wait()
	})
}

func TestLimit(t *testing.T) {
	defer SetLimit(SetLimit(3))
	eachProcs(t, func(t *testing.T, procs int) {
		var running atomic.Int64
		Do(100, jobFunc(func(int) {
			if n := running.Add(1); n > int64(min(procs, 3)) {
				t.Errorf("%d tasks at once", n)
			}
			time.Sleep(50 * time.Microsecond)
			running.Add(-1)
		}))
	})
}

func TestWorkersTakePartSurvivePanicsAndSleep(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	asleep := func() bool {
		return !slices.ContainsFunc(hire(3), func(w *worker) bool { return !w.asleep.Load() })
	}
	settle := func() {
		for !asleep() {
			time.Sleep(time.Millisecond)
		}
	}
	// The tasks can end only if all run at once. A failure is a timeout.
	together := func(onWorker func()) {
		var all sync.WaitGroup
		all.Add(4)
		settle()
		Do(4, jobFunc(func(task int) {
			all.Done()
			if all.Wait(); task > 0 {
				onWorker()
			}
		}))
	}
	if got := recovered(func() { together(func() { panic("in every worker") }) }); got != "in every worker" {
		t.Errorf("Do panicked with %q", got)
	}
	together(func() {})
	settle()
	if n := engaged.Load(); n != 0 {
		t.Errorf("%d workers count as engaged in an idle pool", n)
	}
}

// A recorder notes the calls that each block gets, and whether they came too early.
type recorder struct {
	Shape
	calls         [][]string
	begun, owed   []atomic.Int64 // by step: whether Current has ended, and the calls of Later to come
	panickingStep int
}

func newRecorder(shape Shape, panickingStep int) *recorder {
	r := &recorder{shape, make([][]string, shape.Blocks), make([]atomic.Int64, shape.Steps), make([]atomic.Int64, shape.Steps), panickingStep}
	for step := range r.owed {
		r.owed[step].Store(int64(shape.Blocks - step/shape.StepsInBlock))
	}
	return r
}

func (r *recorder) Current(step int) {
	if step == r.panickingStep {
		panic("in a step")
	}
	block := step / r.StepsInBlock
	r.calls[block] = append(r.calls[block], fmt.Sprint("current ", step, step < r.Open || r.owed[step-r.Open].Load() == 0))
	r.begun[step].Store(1)
}

func (r *recorder) Later(step, block int) {
	r.calls[block] = append(r.calls[block], fmt.Sprint("later ", step, r.begun[step].Load() == 1))
	runtime.Gosched()
	r.owed[step].Add(-1)
}

func TestLookAheadKeepsTheOrderOfThePlainLoop(t *testing.T) {
	eachProcs(t, func(t *testing.T, _ int) {
		for _, shape := range []Shape{{1, 1, 1, 1}, {1, 4, 1, 1}, {2, 2, 1, 2}, {7, 7, 1, 7}, {12, 30, 1, 12}, {14, 6, 4, 2}} {
			got := newRecorder(shape, -1)
			LookAhead(shape, got)
			for block, calls := range got.calls {
				var want []string
				for step := range min(shape.Steps, (block+1)*shape.StepsInBlock) {
					if step/shape.StepsInBlock == block {
						want = append(want, fmt.Sprint("current ", step, true))
					}
					want = append(want, fmt.Sprint("later ", step, true))
				}
				if !slices.Equal(calls, want) {
					t.Fatalf("%v: block %d had %q, want %q", shape, block, calls, want)
				}
			}
		}
	})
}

func recovered(f func()) (value string) {
	defer func() { value, _ = recover().(string) }()
	f()
	return
}

func TestPanicReachesTheCaller(t *testing.T) {
	eachProcs(t, func(t *testing.T, _ int) {
		for range 2 * openJobs {
			job := jobFunc(func(task int) {
				if task == 13 {
					panic("in a task")
				}
			})
			if got := recovered(func() { Do(20, job) }); got != "in a task" {
				t.Fatalf("Do panicked with %q", got)
			}
			if got := recovered(func() { LookAhead(Shape{9, 9, 1, 9}, newRecorder(Shape{9, 9, 1, 9}, 4)) }); got != "in a step" {
				t.Fatalf("LookAhead panicked with %q", got)
			}
		}
		for i := range slots {
			if slots[i].taken.Load() {
				t.Errorf("slot %d was never given back", i)
			}
		}
	})
}

func TestCutCoversEverythingOnce(t *testing.T) {
	for n := range 100 {
		for pieces := 1; pieces < 9; pieces++ {
			end := 0
			for i := range pieces {
				lo, hi := Cut(n, 6, pieces, i)
				if lo != end || hi < lo || hi < n && hi%6 != 0 || hi-lo > n/pieces+6 {
					t.Fatalf("piece %d of %d in %d is [%d, %d)", i, pieces, n, lo, hi)
				}
				end = hi
			}
			if end != n {
				t.Fatalf("%d pieces of %d end at %d", pieces, n, end)
			}
		}
	}
}
