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

// recorder notes the calls on each block.
type recorder struct {
	calls   [][]string
	panicAt int
}

func (r recorder) note(block int, call string, step int) {
	r.calls[block] = append(r.calls[block], fmt.Sprint(call, step))
}

func (r recorder) Current(step int) {
	if step == r.panicAt {
		panic("in a step")
	}
	r.note(step, "current", step)
}

func (r recorder) Later(step, block int) {
	// The step's own block must be finished, and not yet changed by later steps.
	r.note(block, "later after "+r.calls[step][len(r.calls[step])-1]+" ", step)
}

func (r recorder) Earlier(step, block int) { r.note(block, "earlier", step) }

func TestLookAheadKeepsTheOrderOfThePlainLoop(t *testing.T) {
	eachProcs(t, func(t *testing.T, _ int) {
		for _, size := range [][2]int{{1, 1}, {1, 4}, {2, 2}, {7, 7}, {12, 30}} {
			steps, blocks := size[0], size[1]
			got := recorder{make([][]string, blocks), -1}
			LookAhead(steps, blocks, got)
			for block, calls := range got.calls {
				var want []string
				for step := range steps {
					switch {
					case step < block:
						want = append(want, fmt.Sprintf("later after current%d %[1]d", step))
					case step == block:
						want = append(want, fmt.Sprint("current", step))
					default:
						want = append(want, fmt.Sprint("earlier", step))
					}
				}
				if !slices.Equal(calls, want) {
					t.Fatalf("%v: block %d had %q, want %q", size, block, calls, want)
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
			if got := recovered(func() { LookAhead(9, 9, recorder{make([][]string, 9), 4}) }); got != "in a step" {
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
