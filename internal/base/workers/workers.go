// Package workers spreads the tasks of a call over goroutines that belong to that call.
//
// A call hires a [Team], gives it jobs, and dismisses it before it returns. So
// the helpers carry the caller's profiler labels and synctest bubble, serve nobody
// else, and do not outlive the call. Calls share only the count of who is working.
//
// The caller always works on its own job, so a job ends even if no helper comes.
package workers

import (
	"os"
	"runtime"
	"strconv"
	"sync/atomic"

	"github.com/goflame/goflame/internal/base/threshold"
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
	if r := recording.Load(); r != nil {
		return r.threads
	}
	threads := runtime.GOMAXPROCS(0)
	if n := int(limit.Load()); n > 0 {
		return min(threads, n)
	}
	return threads
}

// Eagerness multiplies the work in [Share]. Tests raise it, so that small operands get threads.
var Eagerness = 1.0

// Share returns how many threads an amount of work is worth, given the least amount
// that pays for starting one. The answer must not change a result.
func Share(work, grain float64) int {
	if work *= Eagerness; work < 2*grain {
		return 1
	}
	return int(min(work/grain, float64(Threads())))
}

// Tasks returns into how many tasks to cut so many units of work for so many threads.
func Tasks(threads, units int) int {
	if threads == 1 {
		return 1
	}
	return min(threads*threshold.TasksPerThread, units)
}

// Cut returns the bounds of piece i when n is cut into nearly equal pieces at multiples of unit.
func Cut(n, unit, pieces, i int) (lo, hi int) {
	units := (n + unit - 1) / unit
	bound := func(i int) int { return min(n, (units/pieces*i+min(i, units%pieces))*unit) }
	return bound(i), bound(i + 1)
}

// Do runs tasks 0 to tasks−1 of job on a team, or with a nil team on the caller,
// and waits for them. A task may itself call Do with the team. If a task panics,
// Do drops those that have not started and panics with the same value.
func Do[J Job](team *Team, tasks int, job J) {
	if tasks > 1 && team.Size() > 1 {
		team.run(&posting{job: job, tasks: tasks})
		return
	}
	for task := range tasks {
		job.Run(task)
	}
}

// Spread is [Do] on a team of up to so many threads that is hired for this job alone.
func Spread[J Job](threads, tasks int, job J) {
	team := Hire(min(threads, tasks))
	defer team.Dismiss()
	Do(team, tasks, job)
}
