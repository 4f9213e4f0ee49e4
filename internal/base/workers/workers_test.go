package workers

import (
	"math/rand/v2"
	"runtime"
	"runtime/debug"
	"strconv"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

type jobFunc func(task int)

func (f jobFunc) Run(task int) { f(task) }

func eachProcs(t *testing.T, test func(t *testing.T, procs int)) {
	for _, procs := range []int{1, 3, 64} {
		t.Run(strconv.Itoa(procs), func(t *testing.T) {
			defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(procs))
			insist(t)
			test(t, procs)
			if working.callers != 0 || working.helpers != 0 {
				t.Errorf("%d callers and %d helpers still count as working", working.callers, working.helpers)
			}
		})
	}
}

func TestEveryTaskRunsOnceAtAnyDepth(t *testing.T) {
	eachProcs(t, func(t *testing.T, procs int) {
		team := Hire(procs)
		defer team.Dismiss()
		const fan = 2 * OpenJobs
		var runs [fan][fan][2]int
		Do(team, fan, jobFunc(func(i int) {
			Do(team, fan, jobFunc(func(j int) {
				Spread(2, 2, jobFunc(func(k int) { runs[i][j][k]++ }))
			}))
		}))
		for i := range fan * fan {
			if got := runs[i/fan][i%fan]; got != [2]int{1, 1} {
				t.Fatalf("tasks %d ran %v times", i, got)
			}
		}
	})
}

// Each task waits for all the others, so this ends only if every helper comes, also from its sleep.
func TestTheWholeTeamWorks(t *testing.T) {
	eachProcs(t, func(t *testing.T, procs int) {
		team := Hire(100)
		defer team.Dismiss()
		if team.Size() != procs {
			t.Fatalf("the team has %d threads", team.Size())
		}
		for range 2 {
			var all sync.WaitGroup
			all.Add(procs)
			Do(team, procs, jobFunc(func(int) { all.Done(); all.Wait() }))
			for procs > 1 && team.sleepers.Load() < int64(procs-1) {
				time.Sleep(time.Millisecond)
			}
		}
	})
}

func TestConcurrentCallersShareTheProcessors(t *testing.T) {
	insist(t)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(6))
	first, second, third := Hire(4), Hire(4), Hire(4)
	first.Dismiss()
	fourth := Hire(6)
	if got := [...]int{first.started, second.started, third.started, fourth.started}; got != [...]int{3, 1, 0, 2} {
		t.Errorf("the teams have %v helpers", got)
	}
	second.Dismiss()
	third.Dismiss()
	fourth.Dismiss()

	defer SetLimit(SetLimit(2))
	outer, inner := Hire(6), Hire(6)
	defer outer.Dismiss()
	defer inner.Dismiss()
	if outer.started != 1 || inner.started != 0 {
		t.Errorf("under a cap of 2, nested teams have %d and %d helpers", outer.started, inner.started)
	}
}

func insist(t *testing.T) {
	Insistent = true
	t.Cleanup(func() { Insistent = false })
}

func TestHelpersComeWhenProcessorsAreFreed(t *testing.T) {
	insist(t)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(3))
	first, second := Hire(3), Hire(3)
	defer second.Dismiss()
	before := second.started
	first.Dismiss()
	Do(second, 100, jobFunc(func(int) { time.Sleep(10 * time.Microsecond) }))
	if before != 0 || second.started != 2 {
		t.Errorf("the second call has %d helpers beside the first, and %d after it", before, second.started)
	}
}

func TestNoHelperQueuesBehindOtherGoroutines(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	var stop atomic.Bool
	var strangers sync.WaitGroup
	defer strangers.Wait()
	defer stop.Store(true)
	var begun atomic.Int64
	for range 3 {
		strangers.Go(func() {
			for begun.Add(1); !stop.Load(); {
			}
		})
	}
	for begun.Load() < 3 {
		runtime.Gosched()
	}
	team := Hire(2)
	defer team.Dismiss()
	if Do(team, 20, jobFunc(func(int) {})); team.started != 0 {
		t.Error("a helper was started while goroutines waited for the processors")
	}
}

func TestHelpersPanicOnAFaultIfTheirCallerDoes(t *testing.T) {
	insist(t)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(3))
	for _, want := range []bool{true, false} {
		debug.SetPanicOnFault(want)
		team := Hire(3)
		var all sync.WaitGroup
		all.Add(3)
		Do(team, 3, jobFunc(func(int) {
			if debug.SetPanicOnFault(want) != want {
				t.Errorf("a thread's setting is not %v", want)
			}
			all.Done()
			all.Wait()
		}))
		team.Dismiss()
	}
}

// randomGraph returns a graph, and for each task those that it waits for.
func randomGraph(tasks int) (*Graph, [][]int) {
	g, before, rnd := new(Graph), make([][]int, tasks), rand.New(rand.NewPCG(1, 1))
	for task := range tasks {
		g.Add(rnd.Float64())
		for range min(task, rnd.IntN(4)) {
			earlier := rnd.IntN(task)
			g.After(earlier)
			before[task] = append(before[task], earlier)
		}
	}
	return g, before
}

func TestGraphKeepsItsOrder(t *testing.T) {
	eachProcs(t, func(t *testing.T, procs int) {
		team := Hire(procs)
		defer team.Dismiss()
		if procs == 1 {
			return
		}
		g, before := randomGraph(500)
		runs := make([]atomic.Int64, len(before))
		g.Run(team, jobFunc(func(task int) {
			for _, earlier := range before[task] {
				if runs[earlier].Load() != 2 {
					t.Errorf("task %d started before %d had ended", task, earlier)
				}
			}
			Do(team, 2, jobFunc(func(int) { runs[task].Add(1) }))
		}))
		for task := range runs {
			if runs[task].Load() != 2 {
				t.Fatalf("task %d ran %d halves", task, runs[task].Load())
			}
		}
	})
}

func TestLongestChainStartsFirst(t *testing.T) {
	g, _ := randomGraph(300)
	last := 300.0
	trace := Record(4, func() {
		team := Hire(Threads())
		defer team.Dismiss()
		// A task has a longer chain than its followers, so on one thread the chains only get shorter.
		g.Run(team, jobFunc(func(task int) {
			if g.Urgency(task) > last {
				t.Fatalf("a chain of %g comes after one of %g", g.Urgency(task), last)
			}
			last = g.Urgency(task)
		}))
	})
	if len(trace) != 4 || trace[0].Hires != 3 || len(trace[1].Posts) != 300 || trace[1].Graph.Urgency(7) != g.Urgency(7) || !trace[2].Dismisses {
		t.Errorf("the trace is %v", trace)
	}
}

func recovered(f func()) (value string) {
	defer func() { value, _ = recover().(string) }()
	f()
	return
}

func TestPanicReachesTheCaller(t *testing.T) {
	eachProcs(t, func(t *testing.T, procs int) {
		job := jobFunc(func(task int) {
			if task == 13 {
				panic("in a task")
			}
		})
		if got := recovered(func() { Spread(procs, 20, job) }); got != "in a task" {
			t.Fatalf("Spread panicked with %q", got)
		}
		team := Hire(procs)
		defer team.Dismiss()
		g, _ := randomGraph(40)
		if procs > 1 && recovered(func() { g.Run(team, jobFunc(func(task int) { Do(team, task, job) })) }) != "in a task" {
			t.Fatal("the panic of an inner job was lost")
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
