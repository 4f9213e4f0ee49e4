// Package replay predicts how long a call takes on many cores, from the times
// of its tasks on one. It follows the rules of package workers. It knows nothing
// of caches, nor of the memory bandwidth that real cores share.
package replay

import (
	"iter"
	"slices"
	"time"

	"github.com/goflame/goflame/internal/base/workers"
)

// Costs is what threads lose to one another.
type Costs struct {
	// WakeUp starts one sleeping thread. Go's scheduler wakes them one after another.
	WakeUp time.Duration
	// HandOver is paid for every task.
	HandOver time.Duration
	// Patience is how long a thread with nothing to do stays awake.
	Patience time.Duration
}

// A core runs as a coroutine, which yields whenever its clock has moved.
type core struct {
	now    time.Duration
	idle   bool
	wants  func() bool // ends its idleness
	resume func() (struct{}, bool)
	stop   func()
	yield  func(struct{}) bool
}

type job struct {
	workers.Step
	ready, waits []int
	ended        int
}

type machine struct {
	Costs
	cores    []*core // the caller's first
	open     []*job
	lastWoke time.Duration
}

// Time returns how long the traced call takes.
func Time(trace workers.Trace, costs Costs) time.Duration {
	m := &machine{Costs: costs}
	caller := m.start(0, func(c *core) { m.run(c, trace) })
	for {
		next := caller
		for _, c := range m.cores {
			if !c.idle && (next.idle || c.now < next.now) {
				next = c
			}
		}
		if _, more := next.resume(); !more {
			return caller.now
		}
	}
}

func (m *machine) start(at time.Duration, body func(*core)) *core {
	c := &core{now: at}
	c.resume, c.stop = iter.Pull(func(yield func(struct{}) bool) {
		c.yield = yield
		body(c)
	})
	m.cores = append(m.cores, c)
	return c
}

func (c *core) spend(d time.Duration) {
	c.now += d
	c.yield(struct{}{})
}

// await reports false if the core is dismissed first.
func (c *core) await(condition func() bool) bool {
	if condition() {
		return true
	}
	c.idle, c.wants = true, condition
	return c.yield(struct{}{})
}

func (m *machine) wakeUp(from time.Duration) time.Duration {
	m.lastWoke = max(m.lastWoke, from) + m.WakeUp
	return m.lastWoke
}

// announce has the idle cores look again.
func (m *machine) announce(at time.Duration) {
	for _, c := range m.cores {
		if !c.idle || !c.wants() {
			continue
		}
		if c.idle = false; at-c.now > m.Patience {
			c.now = m.wakeUp(at)
		} else {
			c.now = at
		}
	}
}

func (m *machine) run(c *core, trace workers.Trace) {
	for _, step := range trace {
		c.spend(step.Work)
		for range step.Hires {
			m.start(m.wakeUp(c.now), m.serve)
		}
		if step.Posts != nil {
			m.post(c, step)
		}
		if step.Dismisses {
			for _, helper := range m.cores[1:] {
				helper.stop()
			}
			m.cores, m.lastWoke = m.cores[:1], 0
			c.spend(m.WakeUp)
		}
	}
}

func (m *machine) serve(c *core) {
	for c.await(func() bool { return m.offer() != nil }) {
		m.work(c, m.offer())
	}
}

// offer returns the job that a free core turns to, if any has a task ready. Inner jobs come first.
func (m *machine) offer() *job {
	for i := range min(len(m.open), workers.OpenJobs) {
		if j := m.open[(i+1)%min(len(m.open), workers.OpenJobs)]; len(j.ready) > 0 {
			return j
		}
	}
	return nil
}

func (m *machine) post(c *core, step workers.Step) {
	j := &job{Step: step, waits: make([]int, len(step.Posts))}
	for task := range j.waits {
		for follower := range j.followers(task) {
			j.waits[follower]++
		}
		if j.waits[task] == 0 {
			j.ready = append(j.ready, task)
		}
	}
	m.open = append(m.open, j)
	m.announce(c.now)
	available := func() *job {
		if j == m.open[0] {
			return m.offer()
		}
		return j
	}
	isOver := func() bool { return j.ended == len(j.Posts) }
	for !isOver() {
		c.await(func() bool { return isOver() || available() != nil && len(available().ready) > 0 })
		m.work(c, available())
	}
	m.open = slices.DeleteFunc(m.open, func(other *job) bool { return other == j })
}

func (j *job) followers(task int) iter.Seq[int] {
	if j.Graph == nil {
		return slices.Values([]int(nil))
	}
	return j.Graph.Followers(task)
}

// work runs a task of j, unless other cores have been quicker.
func (m *machine) work(c *core, j *job) {
	if j == nil || len(j.ready) == 0 {
		return
	}
	best := 0
	for i, task := range j.ready {
		if j.Graph != nil && j.Graph.Urgency(task) > j.Graph.Urgency(j.ready[best]) {
			best = i
		}
	}
	task := j.ready[best]
	j.ready = slices.Delete(j.ready, best, best+1)
	c.spend(m.HandOver)
	m.run(c, j.Posts[task])
	j.ended++
	for follower := range j.followers(task) {
		if j.waits[follower]--; j.waits[follower] == 0 {
			j.ready = append(j.ready, follower)
		}
	}
	m.announce(c.now)
}

// Least lowers each time in trace to that in another recording of the same call. That
// leaves out the moments at which the system took the processor away.
func Least(trace, other workers.Trace) {
	for i := range trace {
		trace[i].Work = min(trace[i].Work, other[i].Work)
		for task := range trace[i].Posts {
			Least(trace[i].Posts[task], other[i].Posts[task])
		}
	}
}

// Work returns the sum of all the times.
func Work(trace workers.Trace) (sum time.Duration) {
	for _, step := range trace {
		sum += step.Work
		for _, task := range step.Posts {
			sum += Work(task)
		}
	}
	return sum
}
