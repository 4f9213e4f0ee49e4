package workers

import (
	"slices"
	"sync/atomic"
	"time"
)

// A Trace is what one thread does, in order.
type Trace []Step

// A Step is a stretch of work, and the event that ends it, if any.
type Step struct {
	Work time.Duration

	Hires     int // helpers
	Dismisses bool
	Posts     []Trace // the tasks of a job
	Graph     *Graph  // their order, unless they are independent
}

// recording is set while [Record] runs.
var recording atomic.Pointer[recorder]

type recorder struct {
	threads int
	hired   bool
	trace   Trace // of the task that is running
	since   time.Time
}

// Record runs f on this goroutine alone, with its work cut up as for so many threads,
// and returns the times of the pieces. Nothing else may use the library meanwhile.
func Record(threads int, f func()) Trace {
	r := &recorder{threads: threads}
	recording.Store(r)
	defer recording.Store(nil)
	return r.time(f)
}

func (r *recorder) time(task func()) Trace {
	outer := r.trace
	r.trace, r.since = nil, time.Now()
	task()
	r.note(Step{})
	inner := r.trace
	r.trace = outer
	return inner
}

func (r *recorder) note(step Step) {
	step.Work = time.Since(r.since)
	r.trace = append(r.trace, step)
	r.since = time.Now()
}

// hire gives a task no team of its own, as if the outer one had taken every processor.
func (r *recorder) hire(threads int) *Team {
	if r.hired {
		return nil
	}
	r.hired = true
	size := min(threads, r.threads)
	r.note(Step{Hires: size - 1})
	return &Team{size: size, recorder: r}
}

func (r *recorder) dismiss() {
	r.hired = false
	r.note(Step{Dismisses: true})
}

func (r *recorder) run(p *posting) {
	tasks := make([]Trace, p.tasks)
	r.note(Step{Posts: tasks})
	if p.graph != nil {
		r.trace[len(r.trace)-1].Graph = &Graph{nodes: slices.Clone(p.graph.nodes), edges: slices.Clone(p.graph.edges)}
	}
	for task, ok := p.take(); ok; task, ok = p.take() {
		tasks[task] = r.time(func() { p.job.Run(task) })
		if p.graph != nil {
			p.graph.end(task)
		}
	}
	r.since = time.Now()
}
