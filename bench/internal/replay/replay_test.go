package replay

import (
	"slices"
	"testing"
	"time"

	"github.com/goflame/goflame/internal/base/workers"
)

func tasks(times ...time.Duration) (all []workers.Trace) {
	for _, d := range times {
		all = append(all, workers.Trace{{Work: d}})
	}
	return all
}

func call(helpers int, steps ...workers.Step) workers.Trace {
	return slices.Concat(workers.Trace{{Hires: helpers}}, steps, workers.Trace{{Dismisses: true}})
}

func TestSchedulesWorkedOutByHand(t *testing.T) {
	// Task 2 waits for task 1, and task 0 for nothing.
	var chain workers.Graph
	chain.Add(1)
	chain.Add(1)
	chain.Add(1)
	chain.After(1)
	free := Costs{Patience: time.Hour}
	for name, c := range map[string]struct {
		trace workers.Trace
		costs Costs
		want  time.Duration
	}{
		"alone":            {call(0, workers.Step{Work: 5, Posts: tasks(10, 10)}), free, 25},
		"a long task":      {call(1, workers.Step{Posts: tasks(30, 10, 10, 10, 10)}), free, 40},
		"dependence":       {call(2, workers.Step{Posts: tasks(10, 10, 10), Graph: &chain}), free, 20},
		"inner job":        {call(3, workers.Step{Posts: []workers.Trace{{{Work: 1, Posts: tasks(9, 9, 9)}}, {{Work: 10}}}}), free, 10},
		"wake-ups in turn": {call(2, workers.Step{Posts: tasks(100, 100, 100)}), Costs{WakeUp: 7, Patience: time.Hour}, 100 + 2*7 + 7},
		"hand-overs":       {call(1, workers.Step{Posts: tasks(10, 10, 10, 10)}), Costs{HandOver: 1, Patience: time.Hour}, 22},
		"helper has dozed": {call(1, workers.Step{Work: 500, Posts: tasks(100, 100)}), Costs{WakeUp: 7, Patience: 200}, 500 + 7 + 100 + 7},
		"helper is awake":  {call(1, workers.Step{Work: 50, Posts: tasks(100, 100)}), Costs{WakeUp: 7, Patience: 200}, 50 + 100 + 7},
	} {
		if got := Time(c.trace, c.costs); got != c.want {
			t.Errorf("%s: got %d, want %d", name, got, c.want)
		}
	}
}

func TestLeastAndWork(t *testing.T) {
	trace := call(1, workers.Step{Work: 4, Posts: tasks(1, 90)})
	if Least(trace, call(1, workers.Step{Work: 3, Posts: tasks(70, 2)})); Work(trace) != 6 {
		t.Errorf("the work is %d, want 6", Work(trace))
	}
}
