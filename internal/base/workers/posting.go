package workers

import "sync/atomic"

// A posting offers the tasks of a job to a team. Whoever is free takes the next, so
// a fast core does more of them than a slow one.
type posting struct {
	job          Job
	tasks        int
	graph        *Graph // nil if the tasks are independent
	taken, ended atomic.Int64
	rethrow      atomic.Pointer[func()]
}

func (p *posting) isOver() bool { return p.ended.Load() == int64(p.tasks) }

// take returns a task that may start.
func (p *posting) take() (task int, ok bool) {
	if p.graph != nil {
		return p.graph.take()
	}
	if p.taken.Load() >= int64(p.tasks) {
		return 0, false
	}
	task = int(p.taken.Add(1) - 1)
	return task, task < p.tasks
}

// work runs one task, and reports false if none can start.
func (p *posting) work(t *Team) (worked bool) {
	task, worked := p.take()
	if !worked {
		return false
	}
	defer func() {
		if value := recover(); value != nil {
			rethrow := func() { panic(value) }
			p.rethrow.CompareAndSwap(nil, &rethrow)
		}
		released := p.graph != nil && p.graph.end(task)
		if p.ended.Add(1) == int64(p.tasks) || released {
			t.announce()
		}
	}()
	if p.rethrow.Load() == nil {
		p.job.Run(task)
	}
	return true
}
