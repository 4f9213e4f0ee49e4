package workers

import (
	"iter"
	"sync"
	"sync/atomic"
)

// A Graph says which tasks of a job must wait for which. Of those that are ready,
// the one with the longest chain of work behind it starts first. The zero Graph is empty.
type Graph struct {
	nodes []node
	edges []edge

	ready  []int32 // a heap
	queued atomic.Int64
	mutex  sync.Mutex
}

type node struct {
	chain    float32 // its cost, and once the graph runs that of the longest chain from it on
	waits    int32
	lastEdge int32 // counted from 1, like edge.previous
}

type edge struct{ to, previous int32 }

// Reset empties the graph, and keeps its memory.
func (g *Graph) Reset() { g.nodes, g.edges = g.nodes[:0], g.edges[:0] }

// Add returns the number of a new task. Costs only need to be in proportion to times, roughly.
func (g *Graph) Add(cost float64) int {
	g.nodes = append(g.nodes, node{chain: float32(cost)})
	return len(g.nodes) - 1
}

// After makes the newest task wait for an earlier one.
func (g *Graph) After(earlier int) {
	from, to := &g.nodes[earlier], int32(len(g.nodes)-1)
	if int32(earlier) == to || from.lastEdge > 0 && g.edges[from.lastEdge-1].to == to {
		return
	}
	g.edges = append(g.edges, edge{to, from.lastEdge})
	from.lastEdge = int32(len(g.edges))
	g.nodes[to].waits++
}

// Followers yields the tasks that wait for a task.
func (g *Graph) Followers(task int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for e := g.nodes[task].lastEdge; e > 0 && yield(int(g.edges[e-1].to)); {
			e = g.edges[e-1].previous
		}
	}
}

// Urgency returns, for a graph that has run, the rank by which ready tasks were chosen.
func (g *Graph) Urgency(task int) float64 { return float64(g.nodes[task].chain) }

// Run is [Do] in an order that the graph allows, on a team of more than one. After that the graph can only be reset.
func (g *Graph) Run(team *Team, job Job) {
	for task := len(g.nodes) - 1; task >= 0; task-- {
		var longest float32
		for follower := range g.Followers(task) {
			longest = max(longest, g.nodes[follower].chain)
		}
		if g.nodes[task].chain += longest; g.nodes[task].waits == 0 {
			g.push(int32(task))
		}
	}
	team.run(&posting{job: job, tasks: len(g.nodes), graph: g})
}

// lock tries for some microseconds before it sleeps. The lock is held for well under one,
// unless the holder has lost its processor, and waking up takes far longer.
func (g *Graph) lock() {
	for range 1 << 13 {
		if g.mutex.TryLock() {
			return
		}
	}
	g.mutex.Lock()
}

func (g *Graph) take() (task int, ok bool) {
	if g.queued.Load() == 0 {
		return 0, false
	}
	g.lock()
	if ok = len(g.ready) > 0; ok {
		task = int(g.pop())
	}
	g.mutex.Unlock()
	return task, ok
}

// end reports whether the end of a task has made others ready.
func (g *Graph) end(task int) (released bool) {
	g.lock()
	for follower := range g.Followers(task) {
		if g.nodes[follower].waits--; g.nodes[follower].waits == 0 {
			g.push(int32(follower))
			released = true
		}
	}
	g.mutex.Unlock()
	return released
}

// The heap is written out because container/heap would allocate under the lock.

func (g *Graph) push(task int32) {
	g.ready = append(g.ready, task)
	i := len(g.ready) - 1
	for ; i > 0 && g.nodes[g.ready[(i-1)/2]].chain < g.nodes[task].chain; i = (i - 1) / 2 {
		g.ready[i] = g.ready[(i-1)/2]
	}
	g.ready[i] = task
	g.queued.Store(int64(len(g.ready)))
}

func (g *Graph) pop() int32 {
	n := len(g.ready) - 1
	top, last, i := g.ready[0], g.ready[n], 0
	for child := 1; child < n; i, child = child, 2*child+1 {
		if child+1 < n && g.nodes[g.ready[child+1]].chain > g.nodes[g.ready[child]].chain {
			child++
		}
		if g.nodes[g.ready[child]].chain <= g.nodes[last].chain {
			break
		}
		g.ready[i] = g.ready[child]
	}
	g.ready[i] = last
	g.ready = g.ready[:n]
	g.queued.Store(int64(n))
	return top
}
